"""The result of apportioning one list of weights."""

from __future__ import annotations

from collections.abc import Hashable, Iterator, Mapping, Sequence
from fractions import Fraction
from functools import cached_property
from typing import TYPE_CHECKING, Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import DTypeLike, NDArray

from evencut.engine.problem import Marked
from evencut.errors import InputError
from evencut.inputs.labels import Labels
from evencut.inputs.weights import Counts, as_weights
from evencut.result import ByLabel, Listed, as_array, frozen, report
from evencut.seats.bounds import sum_of
from evencut.seats.claims import Edge, divisors_between, edge
from evencut.seats.margins.result import Margins, find_margins
from evencut.seats.methods import Method
from evencut.seats.order import turns_of
from evencut.seats.problem import SeatProblem, largest_remainders, unseated
from evencut.seats.rules import read_rules
from evencut.seats.ties import ElectionTie, Tie, name_tie
from evencut.text import plural
from evencut.typing import Colors, FilePath

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from evencut.seats.alliances import Alliances

# The weights, their names, the seats, the method, the threshold and the tie rule, as given.
ShortCall: TypeAlias = tuple[Any, tuple[Hashable, ...] | None, int, Method, object, str]


class Stages(NamedTuple):
    """What a count in several stages adds to a result."""

    ties: tuple[ElectionTie, ...]
    breakdown: Mapping[str, Counts]
    alliances: Alliances | None
    obstacle: str  # the stage after which no single list of claims decides the seats, if any


class Apportionment(Listed[int]):
    """The seats of each entry, and how close the decision was.

    ``result["A"]`` is one entry's seats, by its label or else by its position. ``len(result)``
    counts the entries, and ``numpy.asarray(result)`` is ``seats``.

    Attributes:
        seats: Each entry's seats in input order, as a read-only int64 array.
        method: The method's name.
        tie: The tie that decided a seat, or None.
        seed: The seed of the lot under ``ties="random"``, and otherwise None.
        system: The name of the electoral system that was asked for, or None.
    """

    seats: Counts
    method: str
    tie: Tie | None
    seed: int | None = None
    system: str | None = None
    _source: SeatProblem | ShortCall
    _stages: Stages | None = None
    _notes: tuple[str, ...] = ()

    def __init__(
        self,
        source: SeatProblem | ShortCall,
        seats: Counts,
        tie: Tie | None,
        stages: Stages | None = None,
        system: str | None = None,
        notes: tuple[str, ...] = (),
    ) -> None:
        if not isinstance(source, SeatProblem):  # a short call, which has none of the rest
            self.__dict__.update(_source=source, seats=seats, method=source[3].name, tie=tie)
            return
        method, seed = source.method.name, source.rules.tie_break.seed
        self.__dict__.update(seats=seats, method=method, tie=tie, seed=seed, system=system)
        self.__dict__.update(_source=source, _stages=stages, _notes=notes)

    @cached_property
    def _given(self) -> SeatProblem:
        """The problem, whose weights may be narrow. A short call is read only now."""
        if isinstance(self._source, SeatProblem):
            return self._source
        items, names, k, method, threshold, ties = self._source
        weights = as_weights(items, names=names)
        rules = read_rules(weights.labels, method, threshold=threshold, ties=ties)
        return SeatProblem.of(weights, k, rules)

    @cached_property
    def _posed(self) -> SeatProblem:
        return self._given.widened()

    @property
    def _labels(self) -> Labels:
        if isinstance(self._source, SeatProblem):
            return self._source.weights.labels
        return Labels(self.seats.size, self._source[1])

    @property
    def _obstacle(self) -> str:
        return self._stages.obstacle if self._stages else ""

    def _need_one_stage(self, subject: str, option: str) -> None:
        if self._obstacle:
            cause = f"{subject} not available with {self._obstacle}"
            raise InputError(cause, "leave out the one or the other", option=option)

    @property
    def breakdown(self) -> Mapping[str, Counts]:
        """How the seats came: the columns that the CSV has after ``seats``, such as ``"won"``."""
        return self._stages.breakdown if self._stages else {}

    @property
    def _items(self) -> Counts:
        return self.seats

    @property
    def _counts(self) -> Counts:
        """The seats that the method gave."""
        return self.seats - self._posed.bounds.base

    def __array__(self, dtype: DTypeLike | None = None, copy: bool | None = None) -> NDArray[Any]:
        return as_array(self.seats, dtype, copy)

    @cached_property
    def names(self) -> Sequence[Hashable] | None:
        """The entries' names, or None if they have none."""
        return self._labels.public_names()

    @cached_property
    def passed(self) -> NDArray[np.bool_]:
        """Which entries reach their threshold or are exempt. A blank entry never does."""
        passed = self._given.passed
        return frozen(np.ones(self.seats.size, bool) if passed is None else passed)

    @cached_property
    def ties(self) -> tuple[ElectionTie, ...]:
        """Every tie that decided a seat, by name. With alliances there may be several."""
        if self._stages:
            return self._stages.ties
        return (name_tie("list", self.tie, None, self._labels.keys),) if self.tie else ()

    def to_dict(self) -> dict[Hashable, int]:
        """The seats by name, or by position if there are no names.

        Raises:
            InputError: Some entries have the same name.
        """
        seats = dict(zip(self._labels.keys, self.seats.tolist(), strict=True))
        if len(seats) < self.seats.size:
            raise InputError("some names are repeated, so a dict would lose seats", "use .seats")
        return seats

    @cached_property
    def _edges(self) -> tuple[Edge | None, Edge | None]:
        problem, counts = self._posed.for_engine(), self._counts
        return edge(problem, counts, won=True), edge(problem, counts, won=False)

    @cached_property
    def _in_line(self) -> tuple[tuple[int, ...], ...]:
        posed = self._posed
        if self._obstacle:
            return (), ()
        if posed.method.divisors:
            return tuple(tuple(side.holders.tolist()) if side else () for side in self._edges)
        if posed.open_seats == sum_of(posed.bounds.low, self.seats.size):
            return (), ()
        counts, last, total = largest_remainders(posed, Marked.LAST)
        if total > posed.open_seats:
            sides = last & (counts == self._counts), counts > self._counts
        else:
            sides = last, largest_remainders(posed, Marked.NEXT).tied
        return tuple(tuple(np.flatnonzero(side).tolist()) for side in sides)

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
        divisors = self._posed.method.divisors
        if divisors is None or self._obstacle:
            return None
        last, following = (side.claim if side else None for side in self._edges)
        return divisors_between(last, following, divisors)

    @cached_property
    def notes(self) -> tuple[str, ...]:
        """What a reader of this result should be told."""
        posed, unseated = self._given, unseated_note(self.method, count_unseated(self))
        notes = posed.rules.blank.notes + self._notes + unseated
        return tuple(dict.fromkeys(notes))

    @cached_property
    def _margins(self) -> Margins:
        return find_margins(self._posed, self._counts)

    def margins(self) -> Margins:
        """How many votes each entry is from gaining a seat, and from losing one.

        Returns:
            The margins, which respect the bounds and the thresholds.

        Raises:
            InputError: The method is one of largest remainders, with over 1,000 entries; or
                several stages decide the seats, as with alliances.

        >>> from evencut import apportion
        >>> apportion([5300, 3100, 1600], 7, "dhondt").margins().gain
        (2451, 876, 1051)
        """
        self._need_one_stage("margins are", "margins")
        return self._margins

    def order(self) -> Iterator[int]:
        """Who wins each seat in turn, from the strongest claim down.

        Base and minimum seats come first, and go round the entries in input order. Equal claims
        follow the tie rule. The order is worked out as you go, so the seats may be any number.

        Returns:
            An iterator over positions, with one for each seat.

        Raises:
            InputError: The method is one of largest remainders, which have no order; or several
                stages decide the seats.
            TieError: The iterator comes to equal claims, and ``ties`` is ``"error"``.

        >>> from evencut import apportion
        >>> list(apportion([53, 31, 16], 5, "dhondt").order())
        [0, 1, 0, 0, 2]
        """
        self._need_one_stage("the order of the seats is", "order")
        return (turn.position for turn in turns_of(self._posed))

    def plot(self, path: FilePath | None = None, *, colors: Colors | None = None) -> Figure:
        """Draw the hemicycle above each entry's share of the votes and of the seats.

        Args:
            path: A .svg, .png or .pdf file to save the picture in.
            colors: The entries' colours, by label or one for each entry.

        Returns:
            The Matplotlib figure.

        Raises:
            InputError: There are over 10,000 seats, or the path or a colour cannot be used.
            MissingExtraError: Matplotlib is not installed.
        """
        figure: Figure = report(self, colors=colors).plot(path)
        return figure

    def __getstate__(self) -> dict[str, Any]:
        if self.method != "custom":
            return self.__dict__
        # The caller's function may be a lambda, so what depends on it is worked out now.
        for name in ("divisor_range", "_in_line", "notes", "_margins"):
            getattr(self, name)
        rules = self._posed.rules._replace(method=Method("custom", None))
        posed = self._posed._replace(rules=rules)
        return self.__dict__ | {"_source": posed, "_given": posed, "_posed": posed}


class LabelledApportionment(ByLabel[int], Apportionment):
    """The Apportionment of a mapping or a pandas Series: also a mapping from label to seats."""


def result_of(
    posed: SeatProblem,
    seats: Counts,
    tie: Tie | None,
    stages: Stages | None = None,
    system: str | None = None,
    notes: tuple[str, ...] = (),
) -> Apportionment:
    """The result of a problem that has been solved. It keeps the problem's arrays."""
    is_labelled = posed.weights.names is not None or posed.weights.default_index
    kind = LabelledApportionment if is_labelled else Apportionment
    return kind(posed, frozen(seats), tie, stages, system, notes)


def stages_of(result: Apportionment) -> Stages | None:
    """What a result owes to rules beyond the method, its bounds and its threshold."""
    return result._stages


def problem_of(result: Apportionment) -> SeatProblem:
    """What a result is the answer to."""
    return result._posed


def count_unseated(result: Apportionment) -> int:
    """How many entries miss the first seat that the method promises them."""
    posed = result._posed
    divisors = posed.method.divisors
    if not (divisors and divisors.first_positive and posed.open_seats):
        return 0
    return unseated(posed.for_engine(), result._counts)


def unseated_note(method: str, count: int) -> tuple[str, ...]:
    """The note on entries that miss the first seat that the method promises them."""
    if not count:
        return ()
    return (
        f"{method} gives every entry a first seat, but there are fewer seats than entries: "
        f"the largest were seated first, and {plural(count, 'entry', 'entries')} got none",
    )
