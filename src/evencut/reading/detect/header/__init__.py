"""The rules by which a header is found. ``find`` applies them, the surest first."""
