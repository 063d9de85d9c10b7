"""The read-only monitoring page and the sizing form."""
