"""Electoral thresholds: who takes part."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from fractions import Fraction
from typing import Any, NamedTuple, TypeAlias, TypeVar

import numpy as np
from numpy.typing import NDArray

from evencut.engine import quotients
from evencut.engine.problem import Bound
from evencut.errors import InputError, bad_value
from evencut.inputs.arrays import at_least, nearest_floats, usable_array
from evencut.inputs.containers import Picked, Values, is_single
from evencut.inputs.labels import Labels, read_each
from evencut.inputs.numbers import Exact, from_float, nearest_float, to_exact
from evencut.inputs.options import chosen_entries, for_each
from evencut.inputs.weights import Counts, Weights, exact_values
from evencut.messages import Option
from evencut.seats.blank import refuse_blank_entries
from evencut.text import quote

_THRESHOLD, _DISTRICT_THRESHOLD = Option("threshold"), Option("district_threshold")
_EXEMPT = Option("exempt")
_LARGEST_ROUGH = 1e300
_Rough = TypeVar("_Rough", float, NDArray[np.float64])
_OPEN, _CLOSED = 0, 2  # shares that everybody, and that nobody, reaches


class Shares(NamedTuple):
    """The share of all votes that an entry needs, unless it is exempt."""

    needed: Fraction | NDArray[Any]  # by all entries, or by each as Weights holds numbers
    exempt: NDArray[np.bool_] | None = None

    def at(self, position: int) -> Fraction:
        """One entry's share."""
        if self.exempt is not None and self.exempt[position]:
            return Fraction(_OPEN)
        needed = self.needed
        return needed if isinstance(needed, Fraction) else Fraction(Weights(needed).at(position))

    def sparing(self, entries: NDArray[np.bool_]) -> Shares:
        """The same shares, from which these entries are exempt too."""
        return self._replace(exempt=entries if self.exempt is None else self.exempt | entries)

    def take(self, entries: Counts) -> Shares:
        """The shares of some entries."""
        needed = self.needed if isinstance(self.needed, Fraction) else self.needed[entries]
        return Shares(needed, None if self.exempt is None else self.exempt[entries])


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
        return self.shares.at(position)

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


# One share for all, or one for each entry with _NONE where it has none.
_GivenShares: TypeAlias = Fraction | NDArray[Any] | None
_NONE = -1


def _read_shares(given: object, entries: Labels, what: str) -> _GivenShares:
    if given is None:
        return None
    if is_single(given):
        return to_share(given, what)
    return _each_share(for_each(given, entries, what), entries, what)


def _each_share(values: Values, entries: Labels, what: str) -> NDArray[Any]:
    if type(values) is Picked:
        with suppress(InputError):  # the loop below names the first entry at fault
            return values.spread(_each_share(values.given, Labels(len(values.given)), what), _NONE)
    elif (floats := usable_array(values)) is not None and floats.max(initial=0) < 1:
        return floats.astype(float)
    known: dict[object, float | Fraction] = {}

    def read(share: object, place: str) -> float | Fraction:
        if type(share) not in (float, str, Fraction):
            return _NONE if share is None else _as_held(to_share(share, place))
        if (type(share), share) not in known:
            known[type(share), share] = _as_held(to_share(share, place))
        return known[type(share), share]

    shares = read_each(read, values, entries, what)
    if Fraction not in set(map(type, shares)):
        return np.array(shares, float)
    return np.array([from_float(s) if isinstance(s, float) else s for s in shares], object)


def _as_held(share: Fraction) -> float | Fraction:
    """A float, if one prints as this share."""
    return float(share) if from_float(float(share)) == share else share


def _complete(
    shares: _GivenShares, other: _GivenShares, spared: NDArray[np.bool_] | None
) -> Shares | None:
    """A share for everyone. An entry without one of its own must pass the other, if it has that."""
    if isinstance(shares, np.ndarray) and (missing := shares == _NONE).any():
        has_other = other != _NONE if isinstance(other, np.ndarray) else other is not None
        shares = np.where(missing, np.where(has_other, _CLOSED, _OPEN), shares)
    return None if shares is None else Shares(shares, spared)


def distinct_shares(
    shares: Shares | None, size: int, blank: NDArray[np.bool_] | None
) -> tuple[list[Fraction], Bound]:
    """The shares that occur, and which of them each entry needs. A blank one's is out of reach."""
    if shares is None and blank is None:
        return [], 0
    needed, exempt = shares or Shares(Fraction(_OPEN))
    if isinstance(needed, Fraction) and exempt is None and blank is None:
        return [needed], 0
    if isinstance(needed, Fraction):
        distinct, which = [needed], np.zeros(size, np.int64)
    else:
        values, which = np.unique(needed, return_inverse=True)
        distinct = list(map(Fraction, exact_values(values)))
    for entries, share in ((exempt, _OPEN), (blank, _CLOSED)):
        if entries is not None:
            which[entries] = len(distinct)
            distinct.append(Fraction(share))
    return distinct, which.astype(np.int64, copy=False)


def passing(thresholds: Sequence[Threshold]) -> NDArray[np.bool_]:
    """Which entries reach at least one of the thresholds."""
    passed = _reaching(thresholds[0])
    for threshold in thresholds[1:]:
        passed |= _reaching(threshold)
    return passed


def _reaching(threshold: Threshold) -> NDArray[np.bool_]:
    needed, exempt = threshold.shares
    total = quotients.rough_total(threshold.votes)
    if threshold.total is not None:
        total = nearest_float(threshold.total)
    total += nearest_float(threshold.blank)
    if isinstance(needed, Fraction) and threshold.votes.values.dtype.kind != "O":
        passed = _reaching_one(threshold, needed, total)
    else:
        passed = _reaching_each(threshold, total)
    if exempt is not None:
        passed |= exempt
    return passed


def _limits(shares: _Rough, total: float) -> tuple[_Rough, _Rough]:
    """Floats on either side of the votes needed. Only a vote between them takes the exact sum."""
    # Far more than the rounding of the sum, and than anything lost to underflow.
    slack = 1e-289 * (1 + total)
    return shares * (total * (1 - 1e-12)) - slack, shares * (total * (1 + 1e-12)) + slack


def _reaching_one(threshold: Threshold, share: Fraction, total: float) -> NDArray[np.bool_]:
    if total < _LARGEST_ROUGH:
        least, most = map(Fraction, _limits(float(share), total))
        passed, is_close = quotients.reaching(threshold.votes, least, most)
        if not is_close:
            return passed
    needed = share * threshold.exact_total()
    return quotients.reaching(threshold.votes, needed, needed)[0]


def _reaching_each(threshold: Threshold, total: float) -> NDArray[np.bool_]:
    votes = threshold.votes.values
    needed = np.broadcast_to(np.asarray(threshold.shares.needed), votes.shape)
    passed, entries = np.zeros(votes.size, bool), np.arange(votes.size)
    if total < _LARGEST_ROUGH:
        with np.errstate(under="ignore"):
            least, most = _limits(np.asarray(threshold.shares.needed, float), total)
        rough = nearest_floats(votes)
        passed = rough > most
        entries = np.flatnonzero((rough >= least) ^ passed)
    if entries.size:
        entries = entries[np.argsort(needed[entries], kind="stable")]
        shares, exact = needed[entries], threshold.exact_total()
        for alike in np.split(entries, np.flatnonzero(shares[1:] != shares[:-1]) + 1):
            passed[alike] = at_least(votes[alike], Weights(needed).at(alike[0]) * exact)
    return passed
