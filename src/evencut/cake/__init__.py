"""Envy-free cake cutting with free disposal, after Segal-Halevi, Hassidim and Aumann.

The cake is a line, which each agent values in her own way. ``divide`` gives each a share such that
nobody prefers another's. Part of the cake is usually left over.
"""

from evencut.cake.agents import Progress, Span, SupportsQueries, ValuationLike, Valuations
from evencut.cake.division import Division
from evencut.cake.protocols import (
    divide,
    equalize,
    four_connected,
    four_disconnected,
    n_connected,
    n_disconnected,
    three_connected,
)
from evencut.cake.valuation import Valuation

__all__ = [
    "Division",
    "Progress",
    "Span",
    "SupportsQueries",
    "Valuation",
    "ValuationLike",
    "Valuations",
    "divide",
    "equalize",
    "four_connected",
    "four_disconnected",
    "n_connected",
    "n_disconnected",
    "three_connected",
]
