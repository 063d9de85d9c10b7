"""The laboratory's procedures (Morchio 2023, section 4.2): calibration, curing, disc meter."""
