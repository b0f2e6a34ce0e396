"""Envy-free cake cutting with free disposal, after Segal-Halevi, Hassidim and Aumann."""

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
    "Valuation",
    "divide",
    "equalize",
    "four_connected",
    "four_disconnected",
    "n_connected",
    "n_disconnected",
    "three_connected",
]
