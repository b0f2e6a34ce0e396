"""One list of votes under every method, beside the exact quotas."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from fractions import Fraction
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from evencut.errors import EvencutError, InputError, TieError
from evencut.inputs.numbers import to_whole
from evencut.inputs.weights import Counts, as_weights
from evencut.reports.table import Table
from evencut.result import Result, frozen
from evencut.seats.apportion import apportion
from evencut.seats.apportionment import Apportionment
from evencut.seats.entries import is_single, unknown_name
from evencut.seats.methods import METHODS, Method, find_method
from evencut.seats.ties import describe_tie, read_rule
from evencut.text import listing, plural, rounded
from evencut.typing import Number

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from evencut.typing import FilePath

_MOST_ROWS = 200
_HEADINGS = {
    "sainte-lague": "s-lague",
    "modified-sainte-lague": "modified",
    "huntington-hill": "hill",
    "largest-remainder": "hare",
}


class Comparison(Result):
    """``seats`` has a row for each of ``methods`` and a column for each entry."""

    methods: tuple[str, ...]
    seats: Counts
    seed: int | None
    notes: tuple[str, ...]
    _results: tuple[Apportionment, ...]

    def __init__(
        self, results: Mapping[str, Apportionment], seed: int | None, notes: list[str]
    ) -> None:
        if short := [name for name, result in results.items() if result.notes]:
            lack = "there are fewer seats than entries"
            notes.append(f"{lack}, so under {listing(short)} the largest were seated first")
        seats = frozen(np.array([result.seats for result in results.values()]))
        self.__dict__.update(
            methods=tuple(results),
            _results=tuple(results.values()),
            seats=seats,
            seed=seed,
            notes=tuple(notes),
        )

    @property
    def names(self) -> Sequence[Hashable] | None:
        """The entries' names, or None if they have none."""
        return self._results[0].names

    def method(self, name: str) -> Apportionment:
        """One method's whole result."""
        key = name if name in self.methods else find_method(name).name
        if key not in self.methods:
            raise unknown_name(name, self.methods, "method")
        return self._results[self.methods.index(key)]

    @property
    def _house(self) -> int:
        return self._results[0]._contest.seats

    @cached_property
    def _votes(self) -> NDArray[Any]:
        return np.array(self._results[0]._weights.exact(), object)

    @cached_property
    def quotas(self) -> tuple[Fraction, ...]:
        """Each entry's exact share of the seats, among those that reach the threshold."""
        votes = (self._votes * self._results[0].passed).tolist()
        house, whole = self._house, sum(votes) or 1
        return tuple(Fraction(house * value, whole) for value in votes)

    @cached_property
    def _violated(self) -> NDArray[np.bool_]:
        lower, upper = (np.array([*map(to, self.quotas)]) for to in (math.floor, math.ceil))
        violated: NDArray[np.bool_] = (self.seats < lower) | (self.seats > upper)
        return violated

    @property
    def violations(self) -> dict[str, tuple[int, ...]]:
        """By method, the positions of the entries that are a seat or more from their quota."""
        rows = zip(self.methods, self._violated, strict=True)
        return {method: tuple(np.flatnonzero(row).tolist()) for method, row in rows}

    @cached_property
    def _indices(self) -> list[tuple[float, float]]:
        whole, house = self._votes.sum(), self._house
        scale = Fraction(100, whole * house)
        indices = []
        for seats in self.seats:
            gaps = seats.astype(object) * whole - self._votes * house
            squares, sizes = (gaps * gaps).sum() * scale**2, np.abs(gaps).sum() * scale
            indices.append((math.sqrt(squares / 2), float(sizes / 2)))
        return indices

    @property
    def gallagher(self) -> dict[str, float]:
        """By method, the root of half the squared gaps between vote and seat percentages."""
        return {m: index for m, (index, _) in zip(self.methods, self._indices, strict=True)}

    @property
    def loosemore_hanby(self) -> dict[str, float]:
        """By method, half the sum of the gaps between vote and seat percentages."""
        return {m: index for m, (_, index) in zip(self.methods, self._indices, strict=True)}

    def plot(self, path: FilePath | None = None) -> Figure:
        """Draw how far each method puts each entry from its quota; save it if given a path."""
        from evencut.reports.plots.comparison import plot_comparison

        return plot_comparison(self, path)

    def _name(self, position: int) -> str:
        return str(position if self.names is None else self.names[position])

    def _worth_showing(self, most: int) -> list[int]:
        """All entries if there is room, else the largest, with those that differ first."""
        differs = (self.seats != self.seats[0]).any(axis=0)
        return sorted(np.lexsort((-self.seats.max(axis=0), ~differs))[:most].tolist())

    def _row(self, i: int) -> list[str]:
        seats, quota = self.seats[:, i].tolist(), self.quotas[i]
        counts = Counter(seats)
        usual = max(counts, key=lambda n: (counts[n], -abs(n - quota)))
        cells = [
            "!" * violated + str(n) + " +-"[(n > usual) - (n < usual)]
            for n, violated in zip(seats, self._violated[:, i].tolist(), strict=True)
        ]
        digits = len(str(math.floor(quota))) + 3 if quota >= 1 else 3
        return [self._name(i), rounded(quota, digits), *cells]

    def _table(self) -> Table:
        size = self.seats.shape[1]
        shown = self._worth_showing(size if size <= _MOST_ROWS else _MOST_ROWS // 5)
        rows = [
            *map(self._row, shown),
            [""] * (len(self.methods) + 2),
            ["violations", "", *(f"{count} " for count in self._violated.sum(axis=1))],
            ["Gallagher", "", *(f"{index:.2f} " for index in self.gallagher.values())],
            ["Loosemore-Hanby", "", *(f"{index:.2f} " for index in self.loosemore_hanby.values())],
        ]
        below = [
            "+ more and - fewer seats than most methods give; ! violates the quota.",
            "Both indices are in percentage points; less is more proportional.",
        ]
        if cut := [f"{_HEADINGS[name]} is {name}" for name in self.methods if name in _HEADINGS]:
            below.append(f"{listing(cut)}.")
        if len(shown) < size:
            below.append(
                f"{size - len(shown):,} more entries are not shown; CSV and JSON hold all."
            )
        below += [f"Tie: {tie}." for tie in self._ties()]
        below += [f"Note: {note}." for note in self.notes]
        headings = ["name", "quota", *(_HEADINGS.get(name, name) for name in self.methods)]
        title = f"{plural(self._house, 'seat')} by {plural(len(self.methods), 'method')}"
        return Table([title], headings, rows, "l" + "r" * (len(headings) - 1), below)

    def _ties(self) -> list[str]:
        """Each tie once, with the methods under which it arises."""
        found: dict[str, list[str]] = {}
        for name, result in zip(self.methods, self._results, strict=True):
            if result.tie:
                found.setdefault(describe_tie(result.tie, self.names), []).append(name)
        return [f"{tie} under {listing(methods, 12)}" for tie, methods in found.items()]


def compare(
    weights: object,
    seats: Number,
    methods: Iterable[str | Method] | None = None,
    *,
    min_seats: object = 0,
    max_seats: object = None,
    base_seats: object = 0,
    threshold: object = None,
    exempt: object = (),
    ties: str = "first",
    seed: int | None = None,
) -> Comparison:
    """Apportion the same votes by several methods; by default, by all.

    >>> compare({"A": 740, "B": 190, "C": 70}, 5, ["dhondt", "adams"]).seats.tolist()
    [[4, 1, 0], [3, 1, 1]]
    """
    listed: Any = METHODS if methods is None else methods
    one = is_single(listed) or isinstance(listed, Method)
    chosen = list(dict.fromkeys(map(find_method, [listed] if one else listed)))
    if not chosen:
        raise InputError("methods is empty: name at least one, or leave it out for all")
    votes, house, rule = as_weights(weights), to_whole(seats, "seats", 1), read_rule(ties, seed)
    given = {
        "min_seats": min_seats,
        "max_seats": max_seats,
        "base_seats": base_seats,
        "threshold": threshold,
        "exempt": exempt,
    }
    # A generator would be used up by the first method.
    options: dict[str, Any] = {
        k: list(v) if isinstance(v, Iterator) else v for k, v in given.items()
    }
    results: dict[str, Apportionment] = {}
    notes = []
    for number, method in enumerate(chosen, 1):
        name = f"{method.name} ({number})" if method.name in results else method.name
        try:
            results[name] = apportion(votes, house, method, ties=ties, seed=rule.seed, **options)
        except TieError as fault:
            raise TieError(f"under {name}, {fault}") from None
        except EvencutError as fault:
            # The first method took this input, so the fault lies with this one: Droop's quota.
            if methods is not None or not results:
                raise
            notes.append(f"{name} is left out: {fault}")
    return Comparison(results, rule.seed, notes)
