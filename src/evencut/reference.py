"""The algorithms of Reitzig and Wild's "Building Fences Straight and High", step by step.

This module is for reading beside the paper and for checking the engine, with which it shares
only the conversion of input. For real work, ``evencut.cut_length`` is far faster.

Every function takes the sticks as plain numbers of zero or more, in a list, mapping, array or
Series. Their labels play no part: a stick is known by its position, counting from 0.
"""

from __future__ import annotations

import math
from bisect import bisect_left
from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import Literal, TypeAlias, get_args

from evencut.errors import InputError, bad_value
from evencut.inputs.numbers import Exact, to_exact, to_whole
from evencut.inputs.weights import as_weights
from evencut.messages import Message, Option
from evencut.typing import Number, Numbers

__all__ = [
    "BOUNDS",
    "CandidateBounds",
    "Restriction",
    "all_pieces",
    "candidates",
    "canonical_cutting",
    "cutoff_length",
    "cuts",
    "feasible",
    "is_admissible",
    "is_optimal",
    "maximal_pieces",
    "restriction",
    "search_lstar",
    "select_lstar",
]

CandidateBounds: TypeAlias = Literal["quadratic", "harmonic", "sandwich", "tight"]
"""The name of one of the paper's four sets of candidates, which ``BOUNDS`` lists."""

Restriction: TypeAlias = dict[int, tuple[int, int]]
"""The paper's (f_l(i), f_u(i)) by a stick's position i. Its keys are the index set I."""

BOUNDS: tuple[CandidateBounds, ...] = get_args(CandidateBounds)
_MAX_CANDIDATES = 2_000_000
_BOUNDS, _K, _LENGTH = Option("bounds"), Option("k"), Option("length")

_Sticks = dict[int, Exact]  # i -> L_i


def maximal_pieces(lengths: Numbers, length: Number) -> int:
    """The paper's m(l): how many pieces of this length the sticks give.

    Args:
        lengths: The sticks' lengths, the paper's L_i. Those of length 0 are passed over.
        length: The length of a piece, the paper's l. It is above zero.

    Returns:
        The sum of floor(L_i / l).

    Raises:
        InputError: A number is out of its range, or no stick is longer than 0.

    >>> maximal_pieces([5.5, 4.8, 4.5, 4, 3.5], 1)
    20
    """
    return _m(_sticks(lengths), _length(length))


def all_pieces(lengths: Numbers, length: Number) -> int:
    """The paper's p(l): how many pieces there are once none is longer than this length.

    Args:
        lengths: The sticks' lengths, the paper's L_i. Those of length 0 are passed over.
        length: The length of a piece, the paper's l. It is above zero.

    Returns:
        The sum of ceil(L_i / l), which counts the offcuts too.

    Raises:
        InputError: A number is out of its range, or no stick is longer than 0.

    >>> all_pieces([5.5, 4.8, 4.5, 4, 3.5], 1)
    24
    """
    sticks, length = _sticks(lengths), _length(length)
    return sum(_p(stick, length) for stick in sticks.values())


def cuts(lengths: Numbers, length: Number) -> int:
    """The paper's c(l): how many cuts leave no piece longer than this length.

    Args:
        lengths: The sticks' lengths, the paper's L_i. Those of length 0 are passed over.
        length: The length of a piece, the paper's l. It is above zero.

    Returns:
        The sum of ceil(L_i / l) - 1.

    Raises:
        InputError: A number is out of its range, or no stick is longer than 0.

    >>> cuts([5.5, 4.8, 4.5, 4, 3.5], 1)
    19
    """
    return _c(_sticks(lengths), _length(length))


def feasible(lengths: Numbers, k: int, length: Number) -> bool:
    """Whether the sticks give k pieces of this length.

    Args:
        lengths: The sticks' lengths, the paper's L_i. Those of length 0 are passed over.
        k: How many pieces are wanted, from 1 to 2**63 - 1.
        length: The length of a piece, the paper's l. It is above zero.

    Returns:
        Whether m(l) is at least k.

    Raises:
        InputError: A number is out of its range, or no stick is longer than 0.

    >>> feasible([8, 7, 6], 9, 2), feasible([8, 7, 6], 9, 2.1)
    (True, False)
    """
    return _m(_sticks(lengths), _length(length)) >= _k(k)


def canonical_cutting(lengths: Numbers, k: int, length: Number) -> int | float:
    """CanonicalCutting: the number of cuts for this length, or infinity if it is not feasible.

    Args:
        lengths: The sticks' lengths, the paper's L_i. Those of length 0 are passed over.
        k: How many pieces are wanted, from 1 to 2**63 - 1.
        length: The length of a piece, the paper's l. It is above zero.

    Returns:
        c(l) if m(l) is at least k, and otherwise ``math.inf``.

    Raises:
        InputError: A number is out of its range, or no stick is longer than 0.

    >>> canonical_cutting([8, 7, 6], 9, 2), canonical_cutting([8, 7, 6], 9, 3)
    (8, inf)
    """
    sticks, length = _sticks(lengths), _length(length)
    return _c(sticks, length) if _m(sticks, length) >= _k(k) else math.inf


def cutoff_length(lengths: Numbers, k: int) -> Fraction:
    """The k-th longest stick, or 0 if there are fewer; no shorter stick is ever cut.

    Args:
        lengths: The sticks' lengths, the paper's L_i. Those of length 0 are passed over.
        k: How many pieces are wanted, from 1 to 2**63 - 1.

    Returns:
        The paper's L_co.

    Raises:
        InputError: A number is out of its range, or no stick is longer than 0.

    >>> cutoff_length([8, 7, 6], 2), cutoff_length([8, 7, 6], 9)
    (Fraction(7, 1), Fraction(0, 1))
    """
    return _cutoff(_sticks(lengths), _k(k))


def is_optimal(lengths: Numbers, k: int, length: Number) -> bool:
    """Whether this length is feasible and no longer one is.

    Args:
        lengths: The sticks' lengths, the paper's L_i. Those of length 0 are passed over.
        k: How many pieces are wanted, from 1 to 2**63 - 1.
        length: The length to test, of zero or more.

    Returns:
        Whether it is the paper's l*. This takes linear time, since l* itself is not sought.

    Raises:
        InputError: A number is out of its range, or no stick is longer than 0.

    >>> is_optimal([8, 7, 6], 9, 2), is_optimal([8, 7, 6], 9, 1.75)
    (True, False)
    """
    return _optimal(_sticks(lengths), _k(k), Fraction(to_exact(length, _LENGTH)))


def restriction(lengths: Numbers, k: int, bounds: CandidateBounds) -> Restriction | None:
    """The first and last j to try for each stick that matters, by the stick's position.

    Args:
        lengths: The sticks' lengths, the paper's L_i. Those of length 0 are passed over.
        k: How many pieces are wanted, from 1 to 2**63 - 1.
        bounds: Which set of candidates: ``"quadratic"``, ``"harmonic"``, ``"sandwich"`` or
            ``"tight"``. The last two have at most three for each stick, whatever k is.

    Returns:
        ``{position: (first j, last j)}`` for the sticks longer than the cut-off length. None where
        that length is optimal, since the paper defines no index set then.

    Raises:
        InputError: A number is out of its range, no stick is longer than 0, or the bounds are
            unknown.

    >>> restriction([8, 7, 6, 1], 9, "sandwich")
    {0: (4, 5), 1: (3, 5), 2: (3, 4), 3: (1, 1)}
    """
    return _restrict(_sticks(lengths), _k(k), bounds)[1]


def is_admissible(lengths: Numbers, k: int, restriction: Mapping[int, tuple[int, int]]) -> bool:
    """Whether a restriction meets the paper's three conditions, and so holds the optimum.

    Args:
        lengths: The sticks' lengths, the paper's L_i. Those of length 0 are passed over.
        k: How many pieces are wanted, from 1 to 2**63 - 1.
        restriction: The first and the last j to try for each stick of the index set, by position.

    Returns:
        Whether every L_i / j skipped before a first j is infeasible, every one at a last j is
        feasible, and every stick left out has a length that is feasible but not optimal.

    Raises:
        InputError: A number is out of its range, no stick is longer than 0, or a key of the
            restriction is not the position of a stick longer than 0.

    >>> is_admissible([8, 7, 6], 9, {0: (4, 5), 1: (3, 4), 2: (3, 4)})
    True
    """
    sticks, k = _sticks(lengths), _k(k)
    if not isinstance(restriction, Mapping) or not restriction.keys() <= sticks.keys():
        raise bad_value(
            Option("restriction"),
            restriction,
            "map positions of sticks longer than 0 to (first, last)",
        )
    skipped, reached = [], []
    for i, (first, last) in restriction.items():
        if to_whole(first, f"restriction[{i}][0]", least=1) > 1:
            skipped.append(Fraction(sticks[i], first - 1))
        if to_whole(last, f"restriction[{i}][1]") == 0:
            return False
        reached.append(Fraction(sticks[i], last))
    left_out = [Fraction(stick) for i, stick in sticks.items() if i not in restriction]
    # Feasibility is monotone, so each condition need only hold for its most extreme length.
    return (
        (not skipped or _m(sticks, min(skipped)) < k)
        and _m(sticks, max(reached + left_out)) >= k
        and not (left_out and _optimal(sticks, k, max(left_out)))
    )


def candidates(lengths: Numbers, k: int, bounds: CandidateBounds) -> list[Fraction]:
    """The multiset of lengths L_i / j that these bounds leave; the optimum is always among them.

    Args:
        lengths: The sticks' lengths, the paper's L_i. Those of length 0 are passed over.
        k: How many pieces are wanted, from 1 to 2**63 - 1.
        bounds: Which set of candidates: ``"quadratic"``, ``"harmonic"``, ``"sandwich"`` or
            ``"tight"``. The last two have at most three for each stick, whatever k is.

    Returns:
        The candidates, unsorted and with repeats. Where the cut-off length is already optimal, it
        is the only one.

    Raises:
        InputError: A number is out of its range, no stick is longer than 0, or the bounds are
            unknown or leave more than 2,000,000 candidates and more than three for each stick.

    >>> [str(length) for length in candidates([8, 7, 6], 9, "tight")]
    ['2', '7/3', '7/4', '2']
    """
    sticks = _sticks(lengths)
    cutoff, limits = _restrict(sticks, _k(k), bounds)
    return [cutoff] if limits is None else _candidates(sticks, limits)


def search_lstar(lengths: Numbers, k: int, bounds: CandidateBounds = "sandwich") -> Fraction:
    """SearchLstar: the optimum, by binary search in the sorted candidates.

    Args:
        lengths: The sticks' lengths, the paper's L_i. Those of length 0 are passed over.
        k: How many pieces are wanted, from 1 to 2**63 - 1.
        bounds: Which set of candidates: ``"quadratic"``, ``"harmonic"``, ``"sandwich"`` or
            ``"tight"``. The last two have at most three for each stick, whatever k is.

    Returns:
        l*, the longest length that can be cut k times.

    Raises:
        InputError: A number is out of its range, no stick is longer than 0, or the bounds are
            unknown or leave more than 2,000,000 candidates and more than three for each stick.

    >>> search_lstar([8, 7, 6], 8)
    Fraction(7, 3)
    """
    sticks, k = _sticks(lengths), _k(k)
    cutoff, limits = _restrict(sticks, k, bounds)
    if limits is None:
        return cutoff
    longer = {i: sticks[i] for i in limits}

    def is_feasible(length: Fraction) -> bool:
        return length <= cutoff or _m(longer, length) >= k

    longest_first = sorted(_candidates(sticks, limits), reverse=True)
    return longest_first[bisect_left(longest_first, True, key=is_feasible)]


def select_lstar(lengths: Numbers, k: int, bounds: CandidateBounds = "sandwich") -> Fraction:
    """SelectLstar: the optimum, by one selection from the unsorted candidates.

    Args:
        lengths: The sticks' lengths, the paper's L_i. Those of length 0 are passed over.
        k: How many pieces are wanted, from 1 to 2**63 - 1.
        bounds: Which set of candidates: ``"quadratic"``, ``"harmonic"``, ``"sandwich"`` or
            ``"tight"``. The last two have at most three for each stick, whatever k is.

    Returns:
        l*, the longest length that can be cut k times.

    Raises:
        InputError: A number is out of its range, no stick is longer than 0, or the bounds are
            unknown or leave more than 2,000,000 candidates and more than three for each stick.

    >>> select_lstar([8, 7, 6], 8)
    Fraction(7, 3)
    """
    sticks, k = _sticks(lengths), _k(k)
    cutoff, limits = _restrict(sticks, k, bounds)
    if limits is None:
        return cutoff
    # The optimum is the k-th largest of all L_i / j, and every skipped one is larger.
    rank = k - sum(first - 1 for first, _ in limits.values())
    return Fraction(_kth_largest(_candidates(sticks, limits), rank))


def _m(sticks: _Sticks, length: Fraction) -> int:
    return sum(stick // length for stick in sticks.values())


def _p(stick: Exact, length: Fraction) -> int:
    return -(-stick // length)


def _c(sticks: _Sticks, length: Fraction) -> int:
    return sum(_p(stick, length) - 1 for stick in sticks.values())


def _cutoff(sticks: _Sticks, k: int) -> Fraction:
    return Fraction(_kth_largest(list(sticks.values()), k) if k <= len(sticks) else 0)


def _optimal(sticks: _Sticks, k: int, length: Fraction) -> bool:
    if not length:
        return False
    # Any longer length loses a piece from each stick that this one divides evenly.
    pieces = _m(sticks, length)
    even = sum(stick % length == 0 for stick in sticks.values())
    return pieces - even < k <= pieces


def _restrict(
    sticks: _Sticks, k: int, bounds: CandidateBounds
) -> tuple[Fraction, Restriction | None]:
    """The steps that both algorithms share: the cut-off length, and bounds for longer sticks."""
    if bounds not in BOUNDS:
        raise bad_value(_BOUNDS, bounds, f"choose one of {', '.join(BOUNDS)}", BOUNDS)
    cutoff = _cutoff(sticks, k)
    if _optimal(sticks, k, cutoff):
        return cutoff, None
    longer = {i: stick for i, stick in sticks.items() if stick > cutoff}
    if bounds == "quadratic":
        return cutoff, dict.fromkeys(longer, (1, k))
    if bounds == "harmonic":
        # If the r-th longest stick gives j pieces, so does each of the r longest.
        ranked = enumerate(sorted(longer, key=longer.__getitem__, reverse=True), 1)
        return cutoff, {i: (1, math.ceil(Fraction(k, rank))) for rank, i in ranked}
    # At best nothing is wasted; at worst nearly one piece on every stick.
    total = sum(longer.values())
    upper = Fraction(total, k)
    lower = max(cutoff, Fraction(total, k + len(longer)))
    if bounds == "sandwich":
        return cutoff, {i: (_p(stick, upper), _p(stick, lower)) for i, stick in longer.items()}
    return cutoff, {i: (_p(stick, upper), stick // lower) for i, stick in longer.items()}


def _candidates(sticks: _Sticks, limits: Restriction) -> list[Fraction]:
    size = sum(last - first + 1 for first, last in limits.values())
    if size > max(_MAX_CANDIDATES, 3 * len(limits)):
        raise InputError(
            f"these bounds leave {size:,} candidates, over the limit of {_MAX_CANDIDATES:,}",
            Message("use ", _BOUNDS, '="sandwich", which leaves at most three for each stick'),
            choices=("sandwich", "tight"),
        )
    return [
        Fraction(sticks[i], j)
        for i, (first, last) in limits.items()
        for j in range(first, last + 1)
    ]


def _kth_largest(items: Sequence[Exact], k: int) -> Exact:
    """Selection in worst-case linear time, by the median of medians."""
    while len(items) > 5:
        groups = [sorted(items[start : start + 5]) for start in range(0, len(items), 5)]
        medians = [group[len(group) // 2] for group in groups]
        pivot = _kth_largest(medians, (len(medians) + 1) // 2)
        larger = [item for item in items if item > pivot]
        if k <= len(larger):
            items = larger
            continue
        smaller = [item for item in items if item < pivot]
        k -= len(items) - len(smaller)
        if k <= 0:
            return pivot
        items = smaller
    return sorted(items)[-k]


def _sticks(lengths: Numbers) -> _Sticks:
    """The sticks by position. The paper has none of length 0, so those are left out."""
    weights = as_weights(lengths, "lengths")
    sticks = {i: stick for i, stick in enumerate(weights.exact()) if stick}
    if not sticks:
        raise weights.nothing_positive()
    return sticks


def _k(k: int) -> int:
    return to_whole(k, _K, least=1)


def _length(length: Number) -> Fraction:
    exact = Fraction(to_exact(length, _LENGTH))
    if not exact:
        raise bad_value(_LENGTH, 0, "give a length above zero")
    return exact
