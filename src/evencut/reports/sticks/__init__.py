"""A cutting plan as a table, rows, JSON and two pictures."""
