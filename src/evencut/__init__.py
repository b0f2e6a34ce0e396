"""Cut sticks, apportion seats and divide cake: exactly, in linear time."""

from __future__ import annotations

import importlib
from typing import TYPE_CHECKING

from evencut.errors import EvencutError, InfeasibleError, InputError, TieError

__version__ = "0.1.0"

__all__ = [
    "Apportionment",
    "Batch",
    "BiproportionalApportionment",
    "Comparison",
    "Cutting",
    "DistrictApportionment",
    "ElectionTie",
    "EvencutError",
    "InfeasibleError",
    "InputError",
    "TieError",
    "apportion",
    "apportion_districts",
    "apportion_many",
    "biproportional",
    "cake",
    "compare",
    "custom_method",
    "cut",
    "cut_at",
    "cut_length",
    "linear_method",
    "reference",
]

if TYPE_CHECKING:
    from evencut import cake, reference
    from evencut.elections.biproportional.apportion import (
        BiproportionalApportionment,
        biproportional,
    )
    from evencut.elections.districts import DistrictApportionment, apportion_districts
    from evencut.elections.election import ElectionTie
    from evencut.seats.apportion import apportion
    from evencut.seats.apportionment import Apportionment
    from evencut.seats.batches import Batch, apportion_many
    from evencut.seats.comparison import Comparison, compare
    from evencut.seats.methods import custom_method, linear_method
    from evencut.sticks.cutting import Cutting
    from evencut.sticks.length import cut_length
    from evencut.sticks.plan import cut, cut_at
else:
    # Names load on first use, so that a command starts with only the modules it needs.
    _HOMES = {
        "seats.apportion": ["apportion"],
        "seats.apportionment": ["Apportionment"],
        "seats.batches": ["Batch", "apportion_many"],
        "elections.biproportional.apportion": ["BiproportionalApportionment", "biproportional"],
        "seats.comparison": ["Comparison", "compare"],
        "elections.districts": ["DistrictApportionment", "apportion_districts"],
        "elections.election": ["ElectionTie"],
        "seats.methods": ["custom_method", "linear_method"],
        "sticks.cutting": ["Cutting"],
        "sticks.length": ["cut_length"],
        "sticks.plan": ["cut", "cut_at"],
    }

    def __getattr__(name: str) -> object:
        if name in ("cake", "reference"):
            return importlib.import_module(f"evencut.{name}")
        for home, names in _HOMES.items():
            if name in names:
                globals()[name] = getattr(importlib.import_module(f"evencut.{home}"), name)
                return globals()[name]
        raise AttributeError(f"module 'evencut' has no attribute {name!r}")

    def __dir__() -> list[str]:
        return [*__all__, "__version__"]
