"""Seats that are shared out in several stages, for one election or for many draws at once."""
