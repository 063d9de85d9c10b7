"""Joins files, real or simulated instruments and a procedure into a run, for any front end."""
