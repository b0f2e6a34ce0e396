"""A division of cake as tables, rows, JSON and a picture."""
