"""Scanning, calibration curves, the run file, and reading other people's logs."""
