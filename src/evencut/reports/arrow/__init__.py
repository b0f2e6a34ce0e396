"""Long columns as text through PyArrow, to the byte as ``reports/spelling.py`` writes them."""
