"""Open-ended logging of a borehole in service."""
