"""Forms over site and rig files."""
