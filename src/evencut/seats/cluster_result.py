"""The result of apportioning a Dask collection. Importing it does not need Dask."""

from __future__ import annotations

from collections.abc import Hashable
from fractions import Fraction
from functools import cached_property
from typing import TYPE_CHECKING, Any, NamedTuple, NoReturn

import numpy as np
from numpy.typing import DTypeLike, NDArray

from evencut.engine.problem import Problem
from evencut.errors import InputError
from evencut.inputs.labels import Labels
from evencut.inputs.weights import Counts
from evencut.seats.apportionment import LabelledApportionment, unseated_note
from evencut.seats.claims import Claim, divisors_between, edge
from evencut.seats.problem import SeatProblem, unseated
from evencut.seats.rules import Rules
from evencut.seats.ties import Tie

if TYPE_CHECKING:
    from evencut.engine.partitions import Partitions


class Rounds(NamedTuple):
    """What the rounds have found, and what a further round needs."""

    problems: Partitions
    counts: Partitions
    rules: Rules
    seats: int
    open_seats: int
    last: Claim | None


def needs_memory(what: str) -> NoReturn:
    """Refuse what Dask collections are not offered."""
    raise InputError(f"{what} needs the weights in memory", "call .compute() on them first")


class DaskApportionment(LabelledApportionment):
    """An Apportionment whose ``seats`` is a Dask array or Series, partitioned like the weights.

    Dask's ``assign`` joins ``seats`` to a frame by the index, which must then be unique.
    Whatever needs every entry in memory, such as ``to_dict()``, raises InputError.
    """

    _rounds: Rounds

    def __init__(self, seats: Any, tie: Tie | None, rounds: Rounds) -> None:
        self.__dict__.update(
            seats=seats,
            method=rounds.rules.method.name,
            tie=tie,
            seed=rounds.rules.tie_break.seed,
            _rounds=rounds,
        )

    @property
    def _labels(self) -> Labels:
        return self._given.weights.labels

    @cached_property
    def _given(self) -> SeatProblem:
        raise InputError(
            "this needs the weights in memory",
            "use .seats, which is a Dask collection, or call .compute() on the weights first",
        )

    def __len__(self) -> int:
        return self._rounds.problems.size

    def __array__(self, dtype: DTypeLike | None = None, copy: bool | None = None) -> NDArray[Any]:
        seats: Any = self.seats
        return np.array(seats.compute(), dtype)

    @cached_property
    def names(self) -> None:
        """None, since the labels stay with ``seats``."""
        return None

    def to_dict(self) -> dict[Hashable, int]:
        """Not offered on Dask.

        Raises:
            InputError: Always.
        """
        needs_memory("to_dict")

    @cached_property
    def divisor_range(self) -> tuple[Fraction, Fraction | float] | None:
        """The least and the greatest divisor that give these seats. It takes one more round."""
        problems, counts, rules, *_, last = self._rounds
        assert rules.method.divisors
        claims = filter(None, problems.map(_next_claim, counts.tasks).compute())
        return divisors_between(last, max(claims, default=None), rules.method.divisors)

    @cached_property
    def notes(self) -> tuple[str, ...]:
        """What a reader of this result should be told. It may take one more round."""
        problems, counts, rules, _, open_seats, _ = self._rounds
        assert rules.method.divisors
        if not (rules.method.divisors.first_positive and open_seats):
            return rules.blank.notes
        missed = sum(problems.map(unseated, counts.tasks).compute())
        return rules.blank.notes + unseated_note(self.method, missed)

    def __getstate__(self) -> dict[str, Any]:
        return self.__dict__


def _next_claim(problem: Problem, counts: Counts) -> Claim | None:
    following = edge(problem, counts, won=False) if counts.size else None
    return following and following.claim


def rounds_of(result: DaskApportionment) -> Rounds:
    """What a result was found from."""
    return result._rounds
