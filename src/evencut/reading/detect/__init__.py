"""What the cells mean: the header, the columns, the totals and the number format."""
