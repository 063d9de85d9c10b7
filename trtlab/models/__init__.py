"""Physics: arrays in, arrays out. No files, no devices."""
