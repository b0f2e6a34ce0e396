"""Apportionment: methods, ties, thresholds, margins and whole elections."""
