"""Files and typed text to names and exact numbers; results to CSV and JSON."""
