"""The engine's front door."""

from evencut.engine import rational
from evencut.engine.weights import exact_values


def total(values):
    return rational.total(exact_values(values))


def snapshot(a):
    return a.copy()


def untied_counts(*a):
    return None


def is_dask(a):
    return False
tally = rational.tally
select = rational.solve
