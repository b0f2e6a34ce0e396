"""One sharing by largest remainders, followed while one entry's votes change.

An entry's claim to seat m + 1 is its votes less m quotas, and the strongest claims win. So every
comparison is linear in the change and the quota, and the change that reverses it is one division.
Droop's quota is a staircase, whose steps are called runs. The others are linear in the change too.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from evencut.engine.problem import Quota


class Field(NamedTuple):
    """The entries that share some seats. The first is the one whose votes change."""

    votes: NDArray[Any]  # integers, before the change
    low: NDArray[Any]
    high: NDArray[Any]
    seats: int
    unit: int  # how many of those integers make a vote
    sign: int  # 1 where votes are gained, -1 where they are lost
    is_fractional: bool

    def after(self, change: int) -> NDArray[Any]:
        """Everybody's votes after a change."""
        votes = self.votes.copy()
        votes[0] += self.sign * self.unit * change
        return votes


class _Line(NamedTuple):
    """The comparison ``rest + slope * change + quotas * quota >= 0``, in integers."""

    rest: int
    slope: int
    quotas: int


class Contest:
    """A field under one quota, asked about the changes up to ``stop``.

    Each question gives back the change that it was asked about if the answer there is yes.
    Otherwise it gives a later change, before which the answer stays no.
    """

    def __init__(self, field: Field, quota: Quota, stop: int) -> None:
        self._field, self._stop = field, stop
        self._is_whole, self._most_excess = quota is Quota.DROOP, quota.most_excess
        self._total = int(field.votes.sum())
        # Where the quota is a fraction, the votes are multiplied by its denominator.
        parts = field.seats + quota.added_to_k
        self._scale, self._run = (1, parts) if self._is_whole else (parts, 1)
        self._votes = field.votes * self._scale
        self._step = field.sign * field.unit * self._scale

    def changes_seats(self, held: int, start: int) -> int:
        """Whether the first entry's claims win more seats than ``held``, or fewer, outright."""
        field, own, rivals = self._field, int(self._votes[0]), self._votes[1:]
        low, high, gains = field.low[1:], field.high[1:], field.sign > 0

        def changed(change: int) -> bool:
            # The rivals' claims that stand before its own. A tie counts against the change.
            lead = rivals - (own + self._step * change + (not gains))
            ahead = np.minimum(np.maximum(lead // self._quota(change) + (held + gains), low), high)
            return (int(ahead.sum()) + held + gains <= field.seats) == gains

        # That is monotone within a run, and along the runs' ends.
        first_end, run = self._run_end(start), self._run
        runs = max(0, (self._stop - first_end) // run + 1)
        end = first_end + run * _least(lambda n: changed(first_end + n * run), runs)
        begin = max(start, end - run + 1)
        return begin + _least(lambda n: changed(begin + n), min(end, self._stop) - begin + 1)

    def fills(self, wanted: bool, change: int) -> float:
        """Whether Droop's quota fills the seats, or if that is not ``wanted``, fails to."""
        field, quota = self._field, self._quota(change)
        whole = field.after(change) // quota
        fewest, most = (np.clip(whole + more, field.low, field.high) for more in (0, 1))
        spare, short = (field.seats - int(seats.sum()) for seats in (fewest, most))
        too_small = field.is_fractional and quota == field.unit
        if (short <= 0 <= spare and not too_small) == wanted:
            return change
        # The answer stands until a rival's whole quotas change, or its own reach either limit.
        lines = [self._has(0, int(fewest[0]) + spare + 1), self._has(0, int(most[0]) + short - 1)]
        lines += [_Line(-2 * field.unit, 0, 1)] * field.is_fractional
        for j, quotas in enumerate(whole[1:].tolist(), 1):
            lines.append(self._has(j, quotas + (field.sign < 0)))
        return min(self._reversal(line, change) for line in lines)

    def fits(self, low: NDArray[Any], high: NDArray[Any], wanted: bool, change: int) -> float:
        """Whether the seats fit these bounds however a tie falls, or if not ``wanted``, fail to.

        Ask only about a change at which the seats can be filled.
        """
        votes, quota = self._field.after(change) * self._scale, self._quota(change)
        whole = votes // quota
        # An entry that is this far out of bounds is so whatever the remainders do.
        most = high + self._most_excess
        far = [self._has(j, int(most[j]) + 1) for j in np.flatnonzero(whole > most).tolist()]
        far += [self._has(j, int(low[j]) - 1) for j in np.flatnonzero(whole < low - 1).tolist()]
        if far:
            return max(self._reversal(line, change) for line in far) if wanted else change
        last, before = self._last_claim(whole, votes % quota)
        lead = votes - (int(votes[last]) - before * quota)
        counts = np.maximum(lead // quota + 1, 0)
        tied = (counts > 0) & (lead % quota == 0) & (int(counts.sum()) > self._field.seats)
        if bool(((counts - tied >= low) & (counts <= high)).all()) == wanted:
            return change
        return self._reordering(counts.tolist(), self._has(last, before), change)

    def _last_claim(self, whole: NDArray[Any], remainders: NDArray[Any]) -> tuple[int, int]:
        """Who has the weakest claim that wins, and how many seats it holds before that one."""
        order = np.argsort(remainders)
        # If the whole quotas fill the seats, each entry's last one is a claim like a remainder.
        while (left := self._field.seats - int(np.maximum(whole, 0).sum())) <= 0:
            whole = whole - 1
        last = int(order[whole[order] >= 0][-left])
        return last, int(whole[last])

    def _reordering(self, counts: list[int], bar: _Line, change: int) -> float:
        """The first change at which a claim meets the bar, or leaves it."""
        lines = []
        for j, count in enumerate(counts):
            rest, slope, quotas = (a - b for a, b in zip(self._has(j, count), bar, strict=True))
            lines.append(_Line(rest, slope, quotas))
            if count:
                lines += [_Line(rest, slope, quotas + 1), _Line(rest - 1, slope, quotas + 1)]
        return min(self._reversal(line, change) for line in lines)

    def _has(self, j: int, quotas: int) -> _Line:
        """Whether entry j has so many quotas. The line's value is its claim to the next seat."""
        return _Line(self._votes.item(j), 0 if j else self._step, -quotas)

    def _reversal(self, line: _Line, start: int) -> float:
        """The first change after ``start`` at which a comparison comes out the other way."""
        rest, slope, quotas = line
        if rest + slope * start + quotas * self._quota(start) >= 0:
            rest, slope, quotas = -rest - 1, -slope, -quotas
        # In each run the value peaks at one end, and the peaks lie on a straight line.
        peak = self._run_end(start) + (slope <= 0)
        value = rest + slope * peak + quotas * self._quota(peak)
        if value < 0:
            rise = slope * self._run + quotas * self._field.sign * self._field.unit
            if rise <= 0:
                return math.inf
            peak, value = peak - value // rise * self._run, value % rise
        return peak if slope <= 0 else peak - min(value // slope, self._run - 1)

    def _quota(self, change: int) -> int:
        unit = self._field.unit
        total = self._total + self._field.sign * unit * change
        return (total // (unit * self._run) + 1) * unit if self._is_whole else total

    def _run_end(self, change: int) -> int:
        """The last change with the same quota as this one."""
        votes = self._total // self._field.unit
        return change + ((-1 - votes if self._field.sign > 0 else votes) - change) % self._run


def _least(holds: Callable[[int], bool], size: int) -> int:
    """The least n below ``size`` for which a monotone test holds, else ``size``; by doubling."""
    low, high = 0, 0
    while high < size and not holds(high):
        low, high = high + 1, size if high == size - 1 else min(8 * high + 1, size - 1)
    while low < high:
        middle = (low + high) // 2
        low, high = (low, middle) if holds(middle) else (middle + 1, high)
    return low
