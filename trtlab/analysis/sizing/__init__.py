"""From a field file, and perhaps a test, to the length that must be drilled."""
