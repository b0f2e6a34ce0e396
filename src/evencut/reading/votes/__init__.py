"""Votes: one list or by district, in a long table or a wide one."""
