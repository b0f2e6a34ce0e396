"""One list of votes under every method, beside the exact quotas."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Mapping, Sequence
from fractions import Fraction
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import DTypeLike, NDArray

from evencut.engine.compiled import snapshot
from evencut.engine.quotients import total
from evencut.errors import EvencutError, InputError, TieError, within
from evencut.inputs.containers import computed_together, is_single
from evencut.inputs.labels import Labels, unknown_name
from evencut.inputs.numbers import to_whole
from evencut.inputs.totals import read_weights
from evencut.inputs.weights import Counts, Weights
from evencut.messages import Option
from evencut.result import ByLabel, as_array, frozen, report
from evencut.seats.apportionment import Apportionment, count_unseated, problem_of, result_of
from evencut.seats.gaps import FEW, Group, as_fractions, floors_and_ceilings, grouped, indices
from evencut.seats.methods import COMPARED, Method, find_method
from evencut.seats.problem import SeatProblem, fill_seats
from evencut.seats.rules import SEATS, read_rules
from evencut.subnormals import with_subnormals
from evencut.text import listing
from evencut.typing import BlankVotes, Exempt, FilePath, Number, Numbers, PerEntry, TieRule

if TYPE_CHECKING:
    from matplotlib.figure import Figure


class Comparison(ByLabel[Apportionment]):
    """The seats of the same entries under several methods.

    It is a mapping from each method's name to its ``Apportionment``, and
    ``numpy.asarray(comparison)`` is ``seats``.

    Attributes:
        methods: The methods' names.
        seats: A read-only int64 array with a row for each method and a column for each entry.
        seed: The seed of the lots under ``ties="random"``, and otherwise None.
        notes: What a reader should be told, such as why a method is left out.
    """

    methods: tuple[str, ...]
    seats: Counts
    seed: int | None
    notes: tuple[str, ...]
    _results: tuple[Apportionment, ...]

    def __init__(
        self, results: Mapping[str, Apportionment], seed: int | None, notes: list[str]
    ) -> None:
        if short := [name for name, result in results.items() if count_unseated(result)]:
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
    def _labels(self) -> Labels:
        return Labels.named(self.methods)

    @property
    def _items(self) -> tuple[Apportionment, ...]:
        return self._results

    def __array__(self, dtype: DTypeLike | None = None, copy: bool | None = None) -> NDArray[Any]:
        return as_array(self.seats, dtype, copy)

    @property
    def names(self) -> Sequence[Hashable] | None:
        """The entries' names, or None if they have none."""
        return self._results[0].names

    def method(self, name: str) -> Apportionment:
        """One method's whole result.

        Args:
            name: Any spelling of the method's name.

        Returns:
            What ``apportion`` gives under that method.

        Raises:
            InputError: The method is not among those compared.
        """
        key = name if name in self.methods else find_method(name).name
        if key not in self.methods:
            raise unknown_name(name, self._labels, "method")
        return self[key]

    @property
    def _house(self) -> int:
        return problem_of(self._results[0]).seats

    @cached_property
    def _votes(self) -> list[Group]:
        """Each entry's votes, with none for a blank one."""
        posed = problem_of(self._results[0])
        votes, blank = posed.weights.values, posed.rules.blank.entries
        return grouped(votes if blank is None else np.where(blank, 0, votes))

    @cached_property
    def _quota_terms(self) -> tuple[NDArray[Any], Fraction]:
        posed = problem_of(self._results[0])
        votes = posed.for_engine().values
        return votes, Fraction(posed.seats, total(Weights(votes)) or 1)

    @cached_property
    def quotas(self) -> tuple[Fraction, ...]:
        """Each entry's exact share of the seats, among those that reach the threshold."""
        quotas, which = distinct_quotas(self)
        return tuple(quotas if which is None else map(quotas.__getitem__, which.tolist()))

    @cached_property
    def _violated(self) -> NDArray[np.bool_]:
        votes, passed = self._votes, problem_of(self._results[0]).passed
        if passed is not None:
            votes = [Group(rows, each * passed[rows], unit) for rows, each, unit in votes]
        lower, upper = floors_and_ceilings(votes, self._quota_terms[1])
        return np.asarray((self.seats < lower) | (self.seats > upper))

    @property
    def violations(self) -> dict[str, tuple[int, ...]]:
        """By method, the positions of the entries that are a seat or more from their quota."""
        rows = zip(self.methods, self._violated, strict=True)
        return {method: tuple(np.flatnonzero(row).tolist()) for method, row in rows}

    @cached_property
    def _indices(self) -> list[tuple[float, float]]:
        return indices(self._votes, self.seats, self._house)

    @property
    def gallagher(self) -> dict[str, float]:
        """By method, the root of half the squared gaps between vote and seat percentages."""
        return {m: index for m, (index, _) in zip(self.methods, self._indices, strict=True)}

    @property
    def loosemore_hanby(self) -> dict[str, float]:
        """By method, half the sum of the gaps between vote and seat percentages."""
        return {m: index for m, (_, index) in zip(self.methods, self._indices, strict=True)}

    def plot(self, path: FilePath | None = None) -> Figure:
        """Draw how far each method puts each entry from its quota.

        Args:
            path: A .svg, .png or .pdf file to save the picture in.

        Returns:
            The Matplotlib figure.

        Raises:
            InputError: The path cannot be used.
            MissingExtraError: Matplotlib is not installed.
        """
        figure: Figure = report(self).plot(path)
        return figure


def quota_terms(comparison: Comparison) -> tuple[NDArray[Any], Fraction]:
    """The votes that count toward the quotas, and the seats that one vote is worth."""
    return comparison._quota_terms


def distinct_quotas(comparison: Comparison) -> tuple[list[Fraction], NDArray[np.intp] | None]:
    """The quotas that occur, and which each entry has. With None, they are one for each entry."""
    (votes, share), which = comparison._quota_terms, None
    if votes.size > FEW and votes.dtype.kind != "O":
        votes, which = np.unique(votes, return_inverse=True)
    return as_fractions(grouped(votes), share), which


def violated(comparison: Comparison) -> NDArray[np.bool_]:
    """Which of ``seats`` are a seat or more from their quota."""
    return comparison._violated


@with_subnormals
def compare(
    weights: Numbers,
    seats: Number,
    methods: str | Method | Iterable[str | Method] | None = None,
    *,
    min_seats: PerEntry | None = 0,
    max_seats: PerEntry | None = None,
    base_seats: PerEntry | None = 0,
    threshold: PerEntry | None = None,
    exempt: Exempt | None = (),
    blank: BlankVotes | None = 0,
    ties: TieRule = "first",
    seed: int | None = None,
) -> Comparison:
    """Apportion the same votes by several methods.

    The options are those of ``apportion``, and are matched to the entries in the same way.

    Args:
        weights: The votes or other weights, each zero or more: a list, mapping, array or Series.
        seats: How many seats there are in all, one or more.
        methods: The methods to compare. The default is all that apply to these weights, except
            the Hagenbach-Bischoff and Imperiali quotas.
        min_seats: The fewest seats that an entry may get.
        max_seats: The most seats that an entry may get.
        base_seats: Seats that an entry gets before the method shares out the rest.
        threshold: The share of all votes that an entry needs, such as ``0.05`` or ``"5%"``.
        exempt: The entries that need not reach the threshold: labels, or True or False for each.
        blank: Votes that count only toward the threshold's total: a number, a label or a list of
            these. They are in no quota and in neither index.
        ties: The rule for a tie: ``"first"``, ``"largest"``, ``"random"`` or ``"error"``.
        seed: The seed of the lots. Without it, one is drawn and kept in the result.

    Returns:
        Each method's seats, with the exact quotas and two indices of disproportionality.

    Raises:
        InputError: A weight, a method or an option cannot be used.
        InfeasibleError: The bounds or the threshold leave no way to fill exactly these seats.
        TieError: A tie decides a seat under some method, and ``ties`` is ``"error"``.

    >>> compare({"A": 740, "B": 190, "C": 70}, 5, ["dhondt", "adams"]).seats.tolist()
    [[4, 1, 0], [3, 1, 1]]
    """
    chosen = _read_methods(COMPARED if methods is None else methods)
    weights, min_seats, max_seats, base_seats, threshold, exempt, blank = computed_together(
        weights, min_seats, max_seats, base_seats, threshold, exempt, blank
    )
    given, house = read_weights(weights), to_whole(seats, SEATS, 1)
    votes = given.holding(snapshot(given.values), given.floats)
    rules = read_rules(
        votes.labels,
        chosen[0],
        min_seats=min_seats,
        max_seats=max_seats,
        base_seats=base_seats,
        threshold=threshold,
        exempt=exempt,
        blank=blank,
        ties=ties,
        seed=seed,
        weights=votes,
    )
    posed = SeatProblem.of(rules.blank.counted(votes), house, rules)
    results: dict[str, Apportionment] = {}
    notes = [*votes.notes, *rules.blank.notes]
    for number, method in enumerate(chosen, 1):
        name = f"{method.name} ({number})" if method.name in results else method.name
        try:
            problem = posed._replace(rules=rules._replace(method=method))
            results[name] = result_of(problem, *fill_seats(problem))
        except TieError as fault:
            raise within(f"under {name}", fault, ", ") from None
        except EvencutError as fault:
            # The first method took this input, so the fault lies with this one: Droop's quota.
            if methods is not None or not results:
                raise
            notes.append(f"{name} is left out: {fault}")
    return Comparison(results, rules.tie_break.seed, notes)


def _read_methods(given: Any) -> list[Method]:
    listed = [given] if is_single(given) or isinstance(given, Method) else given
    chosen = list(dict.fromkeys(map(find_method, listed)))
    if not chosen:
        fix = "name at least one, or leave it out for the usual ones"
        raise InputError("is empty", fix, place=Option("methods"))
    return chosen
