"""What a site's models say before anything is measured: for `simulate` and `plan`."""
