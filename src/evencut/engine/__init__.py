"""Divisor sequences, and the selection that every other part calls."""
