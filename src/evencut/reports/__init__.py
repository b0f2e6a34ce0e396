"""For each result its table, rows, JSON and picture."""
