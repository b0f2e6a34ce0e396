"""Electoral thresholds: who takes part."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from evencut.engine import quotients
from evencut.errors import InputError
from evencut.inputs.numbers import Exact, to_exact
from evencut.inputs.weights import Weights
from evencut.seats.entries import for_each, is_single, positions
from evencut.text import quote


class Hurdle(NamedTuple):
    """Entry i passes if ``votes[i] >= shares[i] * total``. A share of 0 exempts it.

    The votes need not be those that are apportioned (national votes, say), but a vote that an
    entry gains or loses counts in both, and in the total.
    """

    votes: Weights
    total: Exact | None  # None for the sum of the votes
    shares: Fraction | Sequence[Fraction]

    def share(self, position: int) -> Fraction:
        """One entry's threshold."""
        return self.shares if isinstance(self.shares, Fraction) else self.shares[position]

    def exact_total(self) -> Exact:
        """The votes of which the threshold is a share."""
        return quotients.total(self.votes) if self.total is None else self.total


def to_share(given: object, what: str = "threshold") -> Fraction:
    """A share of all votes, from ``0.05``, ``"5%"`` or ``"1/20"``."""
    if isinstance(given, str) and given.rstrip().endswith("%"):
        share = Fraction(to_exact(given.rstrip()[:-1], what), 100)
        if share > 1:
            raise InputError(f"{what} is {quote(given)}: give 100% at most")
        return share
    share = Fraction(to_exact(given, what))
    if share >= 1:
        hint = f"'{quote(share)}%' or {quote(share / 100)}" if share <= 100 else "'5%' or 0.05"
        raise InputError(f"{what} is {quote(given)}, but it is a share of all votes: write {hint}")
    return share


def read_shares(
    weights: Weights, threshold: object, exempt: Any = (), what: str = "threshold"
) -> Fraction | list[Fraction] | None:
    """The threshold of all entries or of each, with 0 for the exempt; None if there is none."""
    names = [] if exempt is None else [exempt] if is_single(exempt) else list(exempt)
    spared = positions(names, weights, "exempt") if names else []
    if threshold is None:
        return None
    if not is_single(threshold):
        place = weights._replace(what=what).place
        shares = [
            Fraction(0) if share is None else to_share(share, place(position))
            for position, share in enumerate(for_each(threshold, weights, what))
        ]
    elif spared:
        shares = [to_share(threshold, what)] * weights.values.size
    else:
        return to_share(threshold, what)
    for places in spared:
        for position in places:
            shares[position] = Fraction(0)
    return shares


def passing(hurdles: Sequence[Hurdle]) -> NDArray[np.bool_]:
    """Which entries clear at least one of the hurdles."""
    passed = _clears(hurdles[0])
    for hurdle in hurdles[1:]:
        passed |= _clears(hurdle)
    return passed


def _clears(hurdle: Hurdle) -> NDArray[np.bool_]:
    hurdle.votes.check()
    passed, doubtful = _filter(hurdle)
    if doubtful.any():
        total = hurdle.exact_total()
        known: dict[tuple[object, Fraction], bool] = {}
        for position in np.flatnonzero(doubtful).tolist():
            key = hurdle.votes.values.item(position), hurdle.share(position)
            if key not in known:
                known[key] = hurdle.votes.at(position) >= key[1] * total
            passed[position] = known[key]
    return passed


def _filter(hurdle: Hurdle) -> tuple[NDArray[np.bool_], NDArray[np.bool_]]:
    """Who surely passes, and who is too close for floats, which spares most exact sums."""
    size = hurdle.votes.values.size
    try:
        with np.errstate(all="ignore"):
            votes = hurdle.votes.values.astype(float, copy=False)
            total = votes.sum() if hurdle.total is None else float(hurdle.total)
            limit = np.asarray(hurdle.shares, float) * total
            # Far more than the rounding of a pairwise sum, and than anything lost to underflow.
            doubt = limit * 1e-12 + 1e-290 * (1 + total)
            return votes > limit, ~(np.abs(votes - limit) > doubt)
    except OverflowError:
        return np.zeros(size, bool), np.ones(size, bool)
