"""What a monitor's run says, at a cost that does not grow with it."""
