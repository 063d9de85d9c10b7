"""The page for calibration, curing and the disc meter."""
