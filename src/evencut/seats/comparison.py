"""One list of votes under every method, beside the exact quotas."""

from __future__ import annotations

import math
import operator
from collections.abc import Hashable, Iterable, Mapping, Sequence
from fractions import Fraction
from functools import cached_property
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.typing import DTypeLike, NDArray

from evencut.engine.compiled import snapshot
from evencut.engine.quotients import decimals, total
from evencut.errors import EvencutError, InputError, TieError, within
from evencut.inputs.containers import computed_together, is_single
from evencut.inputs.labels import Labels, unknown_name
from evencut.inputs.numbers import MAX_COUNT, Exact, printed_ratio, to_whole
from evencut.inputs.totals import read_weights
from evencut.inputs.weights import Counts, Weights
from evencut.messages import Option
from evencut.result import ByLabel, as_array, frozen, report
from evencut.seats.apportionment import Apportionment, count_unseated, problem_of, result_of
from evencut.seats.methods import COMPARED, Method, find_method
from evencut.seats.problem import SeatProblem, fill_seats
from evencut.seats.rules import SEATS, read_rules
from evencut.subnormals import with_subnormals
from evencut.text import listing
from evencut.typing import BlankVotes, Exempt, FilePath, Number, Numbers, PerEntry, TieRule

if TYPE_CHECKING:
    from matplotlib.figure import Figure

FEW = 100  # entries, for which Python's numbers are quicker than NumPy's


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
    keep_others: bool = False,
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
        keep_others: Whether an entry such as ``"Others"`` may win seats, as one party.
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
        keep_others=keep_others,
        ties=ties,
        seed=seed,
        weights=votes,
    )
    posed = SeatProblem.of(rules.blank.counted(votes), house, rules)
    results: dict[str, Apportionment] = {}
    notes = list(rules.blank.notes)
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


class Group(NamedTuple):
    """Some entries' votes, as multiples of one unit."""

    rows: NDArray[np.intp] | slice
    multiples: NDArray[Any]
    unit: Exact


def grouped(votes: NDArray[Any]) -> list[Group]:
    """The votes exactly. Many floats are grouped by the exponent of their last digit."""
    if votes.dtype.kind != "f":
        return [Group(slice(None), votes.astype(object) if votes.size <= FEW else votes, 1)]
    if votes.size <= FEW:
        ratios = list(map(printed_ratio, votes.tolist()))
        common = math.lcm(*(bottom for _, bottom in ratios))
        tops = np.array([top * (common // bottom) for top, bottom in ratios], object)
        return [Group(slice(None), tops, Fraction(1, common))]
    digits, exponents = decimals(votes)
    order = np.argsort(exponents, kind="stable")
    alike = np.split(order, np.flatnonzero(np.diff(exponents[order])) + 1)
    return [Group(rows, digits[rows], Fraction(10) ** int(exponents[rows[0]])) for rows in alike]


def as_fractions(votes: list[Group], share: Fraction) -> list[Fraction]:
    """Each entry's votes times a share."""
    found = np.empty(sum(group.multiples.size for group in votes), object)
    for rows, multiples, unit in votes:
        top, bottom = (share * unit).as_integer_ratio()
        each = (Fraction(multiple * top, bottom) for multiple in multiples.tolist())
        found[rows] = np.fromiter(each, object, multiples.size)
    return list(found)


def indices(votes: list[Group], rows: Counts, house: int) -> list[tuple[float, float]]:
    """The indices of Gallagher, and of Loosemore and Hanby, for each row of seats."""
    whole = _weighted(votes, np.ones(rows.shape[1], bool))
    squared = sum(_dot(each, each) * unit**2 for _, each, unit in votes)
    floors = floors_and_ceilings(votes, Fraction(house, whole))[0]
    found = []
    # Each gap is seats * whole - votes * house. They add up to 0, so half is above it.
    for seats, over in zip(rows, rows > floors, strict=True):
        squares = _dot(seats, seats) * whole**2 + squared * house**2
        squares -= 2 * house * whole * _weighted(votes, seats)
        excess = _dot(seats, over) * whole - _weighted(votes, over) * house
        gallagher = math.sqrt(5000 * squares / (whole * house) ** 2)
        found.append((gallagher, float(100 * excess / (whole * house))))
    return found


def floors_and_ceilings(votes: list[Group], share: Fraction) -> Counts:
    """The votes times a share, rounded down in one row and up in another."""
    ends = np.empty((2, sum(group.multiples.size for group in votes)), np.int64)
    for rows, multiples, unit in votes:
        ends[0, rows], ends[1, rows] = _rounded(multiples, share * unit)
    return ends


def _rounded(multiples: NDArray[Any], size: Fraction) -> tuple[NDArray[Any], NDArray[Any]]:
    """Products that fit int64, rounded down and up. Floats settle all but the nearly whole."""
    if multiples.dtype.kind == "O":
        tops = multiples * size.numerator
        return tops // size.denominator, -(-tops // size.denominator)
    # A size past the upper limit meets only zeros, and one below the lower rounds as that does.
    rough = multiples * max(float(min(size, Fraction(MAX_COUNT))), 2.0**-64)
    # Three roundings err by less than 2**-51 of the product.
    doubtful = np.flatnonzero(abs(rough - np.rint(rough)) < rough * 2.0**-50)
    rough[doubtful] = 0
    lower, upper = np.floor(rough).astype(np.int64), np.ceil(rough).astype(np.int64)
    lower[doubtful], upper[doubtful] = _rounded(multiples[doubtful].astype(object), size)
    return lower, upper


def _weighted(votes: list[Group], counts: NDArray[Any]) -> Exact:
    """The sum of each entry's votes times its count."""
    return sum(_dot(multiples, counts[rows]) * unit for rows, multiples, unit in votes)


def _dot(left: NDArray[Any], right: NDArray[Any]) -> Exact:
    """The exact sum of products of zero or more. Factors too long for int64 are split."""
    if left.size <= FEW or left.dtype.kind == "O":
        found: Exact = sum(map(operator.mul, left.tolist(), right.tolist()))
        return found
    most, other = int(left.max()), int(right.max())
    if other > most:
        return _dot(right, left)
    if most * other * left.size <= MAX_COUNT:
        return int(np.einsum("i,i", left, right, dtype=np.int64))
    half = most.bit_length() // 2
    return _dot(left >> half, right) * (1 << half) + _dot(left & ((1 << half) - 1), right)
