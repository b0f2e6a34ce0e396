"""The reports of whole elections."""
