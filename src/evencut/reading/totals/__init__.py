"""Rows and columns that are no entries: totals under any name, and counts of turnout."""
