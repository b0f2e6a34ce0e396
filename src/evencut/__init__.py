"""Cut sticks, apportion seats and divide cake: exactly, in linear time."""

from __future__ import annotations

import importlib
from typing import TYPE_CHECKING

from evencut.errors import (
    EvencutError,
    InfeasibleError,
    InputError,
    MissingExtraError,
    TieError,
    UnknownNameError,
)

__version__ = "0.1.0"

__all__ = [
    "Apportionment",
    "Batch",
    "BiproportionalApportionment",
    "Comparison",
    "Cutting",
    "DaskApportionment",
    "DistrictApportionment",
    "Election",
    "ElectionTie",
    "EvencutError",
    "Forecast",
    "InfeasibleError",
    "InputError",
    "LabelledApportionment",
    "LabelledCutting",
    "LabelledVoteTable",
    "LengthList",
    "Margins",
    "Method",
    "MissingExtraError",
    "System",
    "Tie",
    "TieError",
    "UnknownNameError",
    "ValuationTable",
    "VoteTable",
    "apportion",
    "apportion_districts",
    "apportion_groups",
    "apportion_many",
    "biproportional",
    "cake",
    "compare",
    "custom_method",
    "cut",
    "cut_at",
    "cut_length",
    "elect",
    "elect_many",
    "linear_method",
    "read_lengths",
    "read_valuations",
    "read_votes",
    "reference",
    "round_table",
    "round_to_sum",
    "split",
    "systems",
]

if TYPE_CHECKING:
    from evencut import cake, reference
    from evencut import typing as typing
    from evencut.amounts.groups import apportion_groups
    from evencut.amounts.split import split
    from evencut.amounts.sums import round_to_sum
    from evencut.amounts.tables import round_table
    from evencut.elections.apportion import apportion
    from evencut.elections.elect import apportion_districts, biproportional, elect
    from evencut.elections.election import (
        BiproportionalApportionment,
        DistrictApportionment,
        Election,
    )
    from evencut.elections.forecast import Forecast, elect_many
    from evencut.elections.known_systems import systems
    from evencut.elections.system import System
    from evencut.reading.read import read_lengths, read_valuations, read_votes
    from evencut.reading.results import LabelledVoteTable, LengthList, ValuationTable, VoteTable
    from evencut.seats.apportionment import Apportionment, LabelledApportionment
    from evencut.seats.batches import Batch, apportion_many
    from evencut.seats.cluster_result import DaskApportionment
    from evencut.seats.comparison import Comparison, compare
    from evencut.seats.margins.result import Margins
    from evencut.seats.methods import Method, custom_method, linear_method
    from evencut.seats.ties import ElectionTie, Tie
    from evencut.sticks.cutting import Cutting, LabelledCutting
    from evencut.sticks.length import cut_length
    from evencut.sticks.plan import cut, cut_at
else:
    # Names load on first use, so that a command starts with only the modules it needs.
    _HOMES = {
        "amounts.groups": ["apportion_groups"],
        "amounts.split": ["split"],
        "amounts.sums": ["round_to_sum"],
        "amounts.tables": ["round_table"],
        "elections.apportion": ["apportion"],
        "elections.elect": ["apportion_districts", "biproportional", "elect"],
        "elections.election": ["BiproportionalApportionment", "DistrictApportionment", "Election"],
        "elections.forecast": ["Forecast", "elect_many"],
        "elections.known_systems": ["systems"],
        "elections.system": ["System"],
        "reading.read": ["read_lengths", "read_valuations", "read_votes"],
        "reading.results": ["LabelledVoteTable", "LengthList", "ValuationTable", "VoteTable"],
        "seats.apportionment": ["Apportionment", "LabelledApportionment"],
        "seats.batches": ["Batch", "apportion_many"],
        "seats.cluster_result": ["DaskApportionment"],
        "seats.comparison": ["Comparison", "compare"],
        "seats.margins.result": ["Margins"],
        "seats.methods": ["Method", "custom_method", "linear_method"],
        "seats.ties": ["ElectionTie", "Tie"],
        "sticks.cutting": ["Cutting", "LabelledCutting"],
        "sticks.length": ["cut_length"],
        "sticks.plan": ["cut", "cut_at"],
    }

    def __getattr__(name: str) -> object:
        if name in ("cake", "reference", "typing"):
            return importlib.import_module(f"evencut.{name}")
        for home, names in _HOMES.items():
            if name in names:
                globals()[name] = getattr(importlib.import_module(f"evencut.{home}"), name)
                return globals()[name]
        raise AttributeError(f"module 'evencut' has no attribute {name!r}")

    def __dir__() -> list[str]:
        return [*__all__, "__version__"]
