"""Power regulation, interlocks, procedures, the run engine and its guardian."""
