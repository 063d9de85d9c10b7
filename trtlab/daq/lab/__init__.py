"""What the laboratory's procedures measure while they run."""
