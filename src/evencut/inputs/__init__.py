"""What a caller gives, as labels and exact numbers."""
