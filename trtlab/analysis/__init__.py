"""From a record to estimates, checks, reports and field sizes."""
