"""Workbooks to grids. Calamine reads the values, and a scan for each format finds the rest."""
