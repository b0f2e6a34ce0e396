"""Cutting plans and saw allowances."""
