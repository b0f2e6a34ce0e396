"""Files and typed text to names and exact numbers."""
