"""Electoral thresholds: who takes part."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from evencut.engine import quotients
from evencut.errors import bad_value
from evencut.inputs.containers import is_single
from evencut.inputs.labels import Labels, read_each
from evencut.inputs.numbers import Exact, to_exact
from evencut.inputs.options import chosen_entries, for_each
from evencut.inputs.weights import Weights
from evencut.messages import Option
from evencut.seats.blank import refuse_blank_entries
from evencut.text import quote

Shares: TypeAlias = Fraction | list[Fraction]  # of all votes, for all entries or for each

_THRESHOLD, _DISTRICT_THRESHOLD = Option("threshold"), Option("district_threshold")
_EXEMPT = Option("exempt")
_OPEN, _CLOSED = Fraction(0), Fraction(2)  # shares that everybody, and that nobody, reaches


class Threshold(NamedTuple):
    """Entry i passes if ``votes[i] >= shares[i] * (total + blank)``.

    The votes need not be those that are apportioned (national votes, say), but a vote that an
    entry gains or loses counts in both, and in the total unless that is fixed.
    """

    votes: Weights
    total: Exact | None  # None for the sum of the votes
    shares: Shares
    blank: Exact = 0
    is_fixed: bool = False

    @classmethod
    def of(cls, votes: Weights, shares: Shares, blank: Exact) -> Threshold:
        """The threshold on one list. Percentages meet it as written, whatever they add up to."""
        if votes.whole is None:
            return cls(votes, None, shares, blank)
        return cls(votes, votes.whole, shares, is_fixed=True)

    def share(self, position: int) -> Fraction:
        """One entry's share."""
        return self.shares if isinstance(self.shares, Fraction) else self.shares[position]

    def exact_total(self) -> Exact:
        """The votes of which the threshold is a share."""
        return (quotients.total(self.votes) if self.total is None else self.total) + self.blank


def to_share(given: object, what: str) -> Fraction:
    """A share of all votes, from ``0.05``, ``"5%"`` or ``"1/20"``."""
    if isinstance(given, str) and given.rstrip().endswith("%"):
        share = Fraction(to_exact(given.rstrip()[:-1], what), 100)
        if share > 1:
            raise bad_value(what, given, "give 100% at most")
        return share
    share = Fraction(to_exact(given, what))
    if share >= 1:
        hint = f"'{quote(share)}%' or {quote(share / 100)}" if share <= 100 else "'5%' or 0.05"
        raise bad_value(what, given, f"it is a share of all votes, so write {hint}")
    return share


def read_thresholds(
    entries: Labels,
    threshold: object,
    district_threshold: object,
    exempt: object,
    blank: NDArray[np.bool_] | None = None,
) -> tuple[Shares | None, Shares | None]:
    """The shares of all votes and of a district's votes, of which an entry must reach one."""
    spared = chosen_entries(exempt, entries, _EXEMPT)
    if spared is not None:
        refuse_blank_entries(blank, spared, entries, _EXEMPT)
    if threshold is None and district_threshold is None:
        return None, None
    national = _read_shares(threshold, entries, _THRESHOLD)
    local = _read_shares(district_threshold, entries, _DISTRICT_THRESHOLD)
    return _complete(national, local, spared), _complete(local, national, spared)


_GivenShares: TypeAlias = Fraction | list[Fraction | None] | None


def _read_shares(given: object, entries: Labels, what: str) -> _GivenShares:
    if given is None:
        return None
    if is_single(given):
        return to_share(given, what)
    return read_each(_share_if_any, for_each(given, entries, what), entries, what)


def _share_if_any(given: object, what: str) -> Fraction | None:
    return None if given is None else to_share(given, what)


def _complete(
    own: _GivenShares, other: _GivenShares, spared: NDArray[np.bool_] | None
) -> Shares | None:
    """A share for everyone. An entry without one of its own must pass the other, if it has that."""
    if own is None or (isinstance(own, Fraction) and spared is None):
        return own
    if isinstance(own, Fraction):
        shares = [own] * (0 if spared is None else spared.size)
    else:
        others = other if isinstance(other, list) else [other] * len(own)
        shares = [
            (_OPEN if instead is None else _CLOSED) if share is None else share
            for share, instead in zip(own, others, strict=True)
        ]
    for position in () if spared is None else np.flatnonzero(spared).tolist():
        shares[position] = _OPEN
    return shares


def shares_for_each(
    shares: Shares | None, size: int, blank: NDArray[np.bool_] | None
) -> list[Fraction] | None:
    """Each entry's share, which is out of reach for a blank one; None if nobody needs any."""
    if shares is None and blank is None:
        return None
    each = shares if isinstance(shares, list) else [shares or _OPEN] * size
    if blank is None:
        return each
    return [_CLOSED if is_blank else share for share, is_blank in zip(each, blank, strict=True)]


def passing(thresholds: Sequence[Threshold]) -> NDArray[np.bool_]:
    """Which entries reach at least one of the thresholds."""
    passed = _reaching(thresholds[0])
    for threshold in thresholds[1:]:
        passed |= _reaching(threshold)
    return passed


def _reaching(threshold: Threshold) -> NDArray[np.bool_]:
    threshold.votes.check()
    passed, doubtful = _filter(threshold)
    if doubtful.any():
        total = threshold.exact_total()
        known: dict[tuple[object, Fraction], bool] = {}
        for position in np.flatnonzero(doubtful).tolist():
            key = threshold.votes.values.item(position), threshold.share(position)
            if key not in known:
                known[key] = threshold.votes.at(position) >= key[1] * total
            passed[position] = known[key]
    return passed


def _filter(threshold: Threshold) -> tuple[NDArray[np.bool_], NDArray[np.bool_]]:
    """Who surely passes, and who is too close for floats, which spares most exact sums."""
    size = threshold.votes.values.size
    try:
        with np.errstate(all="ignore"):
            votes = threshold.votes.values.astype(float, copy=False)
            total = votes.sum() if threshold.total is None else float(threshold.total)
            total += float(threshold.blank)
            limit = np.asarray(threshold.shares, float) * total
            # Far more than the rounding of a pairwise sum, and than anything lost to underflow.
            doubt = limit * 1e-12 + 1e-290 * (1 + total)
            return votes > limit, ~(np.abs(votes - limit) > doubt)
    except OverflowError:
        return np.zeros(size, bool), np.ones(size, bool)
