"""Results and reports of the laboratory's procedures."""
