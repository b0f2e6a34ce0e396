"""How many votes each entry is from gaining or losing a seat."""
