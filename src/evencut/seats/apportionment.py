"""The result of apportioning one list of weights."""

from __future__ import annotations

import math
import os
from collections.abc import Hashable, Mapping, Sequence
from fractions import Fraction
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from evencut.engine.divisors import Divisors
from evencut.errors import InputError
from evencut.inputs.numbers import MAX_COUNT
from evencut.inputs.weights import Counts, Weights, as_weights
from evencut.reports.table import Table
from evencut.result import Result, frozen
from evencut.seats.bounds import Bounds, sum_of
from evencut.seats.methods import Method
from evencut.seats.problem import Claim, Contest, Edge, edge, unseated
from evencut.seats.remainders import largest_remainders
from evencut.seats.ties import Tie, describe_tie
from evencut.text import plural, rounded

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from evencut.seats.margins import Margins

_MOST_ROWS = 60
_ROOT_DIGITS = 20


class Apportionment(Result):
    """The seats of each entry, and how close the decision was."""

    seats: Counts
    method: str
    tie: Tie | None = None
    seed: int | None = None
    _list: tuple[tuple[float, ...], int, Method]

    def __init__(self, contest: Contest, seats: Counts, tie: Tie | None, seed: int | None) -> None:
        self.__dict__.update(
            _contest=contest, seats=frozen(seats), method=contest.method.name, tie=tie, seed=seed
        )

    @classmethod
    def _of_list(cls, weights: list[Any], k: int, method: Method, seats: Counts) -> Apportionment:
        """A result that reads its weights only if it is asked for more than the seats."""
        result = cls.__new__(cls)
        result.__dict__.update(_list=(tuple(weights), k, method), seats=seats, method=method.name)
        return result

    @cached_property
    def _contest(self) -> Contest:
        weights, k, method = self._list
        return Contest(as_weights(weights), k, method, Bounds(0, 0, MAX_COUNT))

    @property
    def _weights(self) -> Weights:
        return self._contest.weights

    @property
    def _counts(self) -> Counts:
        """The seats that the method gave."""
        return self.seats - self._contest.bounds.base

    @property
    def names(self) -> Sequence[Hashable] | None:
        """The entries' names, or None if they have none."""
        return self._weights.labels.public_names()

    @cached_property
    def passed(self) -> NDArray[np.bool_]:
        """Which entries reach their threshold or are exempt."""
        passed = self._contest.passed
        return frozen(np.ones(self.seats.size, bool) if passed is None else passed)

    def to_dict(self) -> dict[Hashable, int]:
        """The seats by name, or by position if there are no names."""
        names = range(self.seats.size) if self.names is None else self.names
        seats = dict(zip(names, self.seats.tolist(), strict=True))
        if len(seats) < self.seats.size:
            raise InputError("some names are repeated, so a dict would lose seats: use .seats")
        return seats

    @cached_property
    def _edges(self) -> tuple[Edge | None, Edge | None]:
        problem, counts = self._contest.problem(), self._counts
        return edge(problem, counts, won=True), edge(problem, counts, won=False)

    @cached_property
    def _in_line(self) -> tuple[tuple[int, ...], ...]:
        contest = self._contest
        if contest.method.divisors:
            return tuple(tuple(side.holders.tolist()) if side else () for side in self._edges)
        if contest.open_seats == sum_of(contest.bounds.low, self.seats.size):
            return (), ()
        floors, claims, _ = largest_remainders(contest.problem(), contest.open_seats, self.method)
        won = self._counts > floors
        waiting = ~won & (claims >= 0) & (self._counts < contest.bounds.high)
        return tuple(
            tuple(np.flatnonzero(side & (claims == pick(claims[side]))).tolist())
            if side.any()
            else ()
            for side, pick in ((won, np.min), (waiting, np.max))
        )

    @property
    def last_seat(self) -> tuple[int, ...]:
        """The position of the entry that got the last seat; several if their claims are equal."""
        return self._in_line[0]

    @property
    def next_seat(self) -> tuple[int, ...]:
        """The position of the entry that is next in line; several if their claims are equal."""
        return self._in_line[1]

    @cached_property
    def divisor_range(self) -> tuple[Fraction, Fraction | float] | None:
        """The least and the greatest divisor that give these seats; None if no divisor does."""
        divisors = self._contest.method.divisors
        if divisors is None:
            return None
        last, following = (side.claim if side else None for side in self._edges)
        return divisors_between(last, following, divisors)

    @cached_property
    def notes(self) -> tuple[str, ...]:
        """What a reader of this result should be told."""
        contest = self._contest
        divisors = contest.method.divisors
        if not (divisors and divisors.first_positive and contest.open_seats):
            return ()
        return unseated_note(self.method, unseated(contest.problem(), self._counts))

    @cached_property
    def _margins(self) -> Margins:
        from evencut.seats.margins import find_margins

        return find_margins(self._contest, self._counts)

    def margins(self) -> Margins:
        """How many votes each entry is from gaining a seat, and from losing one.

        >>> from evencut import apportion
        >>> apportion([5300, 3100, 1600], 7, "dhondt").margins().gain
        (2451, 876, 1051)
        """
        return self._margins

    def plot(
        self, path: str | os.PathLike[str] | None = None, *, colors: Mapping[Any, str] | None = None
    ) -> Figure:
        """Draw the hemicycle beside the vote and seat shares, and save it if given a path."""
        from evencut.reports.plots.seats import plot_apportionment

        return plot_apportionment(self, path, colors=colors)

    def __getstate__(self) -> dict[str, Any]:
        if self.method != "custom":
            return self.__dict__
        # The caller's function may be a lambda, so what depends on it is worked out now.
        for name in ("divisor_range", "_in_line", "notes", "_margins"):
            getattr(self, name)
        return self.__dict__ | {"_contest": self._contest._replace(method=Method("custom", None))}

    def _table(self) -> Table:
        weights, size = self._weights, self.seats.size
        rows = [
            (
                str(i if weights.names is None else weights.names[i]),
                rounded(weights.at(i), 17),
                str(self.seats[i]),
            )
            for i in range(size if size <= _MOST_ROWS else _MOST_ROWS // 3)
        ]
        below = [f"... and {size - len(rows):,} more entries"] if len(rows) < size else []
        if self.tie:
            below.append(f"Tie: {describe_tie(self.tie, weights.names)}.")
        below += [f"Note: {note}." for note in self.notes]
        title = f"{plural(self._contest.seats, 'seat')} by {self.method}"
        return Table([title], ("name", "votes", "seats"), rows, "lrr", below)


def divisors_between(
    last: Claim | None, following: Claim | None, divisors: Divisors
) -> tuple[Fraction, Fraction | float] | None:
    """The divisors that admit the last seat's claim and not the following one."""
    if following and following.first_seat:
        return None
    least = following.strength if following else Fraction(0)
    greatest = last.strength if last and not last.first_seat else None
    if divisors.power == 1:
        return least, math.inf if greatest is None else greatest
    if greatest is None:
        return _root(least, _ROOT_DIGITS, up=True), math.inf
    digits = _ROOT_DIGITS
    while True:
        low, high = _root(least, digits, up=True), _root(greatest, digits, up=False)
        if low < high or least == greatest:
            return min(low, high), high
        digits *= 2


def unseated_note(method: str, count: int) -> tuple[str, ...]:
    """The note on entries that miss the first seat that the method promises them."""
    if not count:
        return ()
    return (
        f"{method} gives every entry a first seat, but there are fewer seats than entries: "
        f"the largest were seated first, and {plural(count, 'entry', 'entries')} got none",
    )


def _root(square: Fraction, digits: int, up: bool) -> Fraction:
    """The root, rounded to about this many decimal digits unless it is rational."""
    top, bottom = square.as_integer_ratio()
    if math.isqrt(top * bottom) ** 2 == top * bottom:
        return Fraction(math.isqrt(top * bottom), bottom)
    unit = Fraction(10) ** (int(math.log10(top) - math.log10(bottom)) // 2 + 1 - digits)
    return (math.isqrt(square // unit**2) + up) * unit
