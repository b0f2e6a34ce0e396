"""Lists of sticks, as a workshop or a timber yard writes them."""
