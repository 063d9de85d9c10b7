"""Validated descriptions of a borehole, its ground, sensors, schedule and instruments."""
