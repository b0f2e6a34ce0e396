"""Bytes to cells: each kind of file becomes a grid of text."""
