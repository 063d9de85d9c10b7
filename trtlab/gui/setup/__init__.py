"""The page that describes a test and starts it."""
