"""Margins under largest remainders, where every quota moves with one entry's votes.

More votes can cost a seat here, or leave no result, so no one bisection finds a margin. The
changes are cut into stretches in which the same entries pass and the same are held at a bound.
In a stretch, the seats come from one of three contests, as in the engine: the unbounded one if
it fits the bounds, else that of the entries that are not held, else the same with Hare's quota
where Droop's cannot fill the seats. Each is a route to the margin, with conditions that say how
far ahead they can first be met.
"""

from __future__ import annotations

import math
from bisect import bisect_left
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from evencut.engine.problem import Quota
from evencut.errors import EvencutError, InputError
from evencut.inputs.numbers import MAX_COUNT
from evencut.inputs.weights import Counts
from evencut.seats.margins.crossings import Crossings
from evencut.seats.problem import SeatProblem, fill, spread

MAX_ENTRIES = 1000

_Mask: TypeAlias = NDArray[np.bool_]
# Conditions that must all be met, in the form of a Contest's questions.
_Route: TypeAlias = list[Callable[[int], float]]


def remainder_margins(
    posed: SeatProblem, counts: Counts, crossings: Crossings
) -> tuple[tuple[int | None, ...], ...]:
    """Each entry's gain, and each entry's loss."""
    if counts.size > MAX_ENTRIES:
        raise InputError(
            f"margins by {posed.method.name} are offered for up to {MAX_ENTRIES:,} entries",
            "use a divisor method for more",
            option="method",
        )
    race, entries = _Race(posed, counts, crossings), range(counts.size)
    return tuple(map(race.gain, entries)), tuple(map(race.lose, entries))


class _Race:
    """One result's margins, with its votes as integers on one scale."""

    def __init__(self, posed: SeatProblem, counts: Counts, crossings: Crossings) -> None:
        self._posed, self._crossings, self._k = posed, crossings, posed.open_seats
        assert posed.method.quota is not None
        self._held, self._quota = counts.tolist(), posed.method.quota
        problem, votes = posed.for_engine(), posed.weights.exact()
        self._unit = math.lcm(*{v.denominator for v in votes})
        scaled = [v.numerator * (self._unit // v.denominator) for v in votes]
        self._votes, self._total = np.array(scaled, object), sum(scaled)
        self._has_votes = self._votes > 0
        self._is_fractional = np.array([v.denominator > 1 for v in votes])
        self._bounded = problem.bounded
        self._low = spread(problem.low, problem).astype(object)
        self._high = np.minimum(spread(problem.high, problem).astype(object), self._k + 1)
        self._contested = self._k - self._low.sum()

    def gain(self, i: int) -> int | None:
        """The fewest extra votes that win entry i another seat outright."""
        if self._held[i] >= min(self._high[i], self._low[i] + self._contested):
            return None
        moves = _with_entry(self._crossings.exits, i, self._crossings.to_pass[i])
        # With this many more votes, the others together are far short of one quota, and so is
        # what the rounding of Droop's quota adds up to.
        plenty = 4 * (self._k + 2) * (self._total // self._unit + self._k + 2)
        for start, stop, passed in self._stretches(moves, plenty + max(moves, default=(0,))[0]):
            if passed[i] and (found := self._search(i, 1, passed, start, stop)):
                return found
        return None

    def lose(self, i: int) -> int | None:
        """The fewest votes whose loss costs entry i a seat outright."""
        if self._held[i] <= self._low[i]:
            return None
        votes, unit = self._votes[i], self._unit
        out = min(self._crossings.to_fail[i], -(-votes // unit))
        moves = _with_entry(self._crossings.entries, i, out)
        for start, stop, passed in self._stretches(moves, votes // unit):
            if not passed[i] and _has_result(self._posed._replace(passed=passed)):
                return start
            if passed[i] and (found := self._search(i, -1, passed, start, stop)):
                return found
        return None

    def _stretches(
        self, moves: list[tuple[int, int]], end: int
    ) -> Iterator[tuple[int, int, _Mask]]:
        """The first and last change of each stretch in which the same entries take part."""
        now = self._posed.passed
        passed, start = np.ones(len(self._held), bool) if now is None else now.copy(), 1
        for at, entry in moves:
            if at > end:
                break
            if at > start:
                yield start, at - 1, passed.copy()
            passed[entry], start = not passed[entry], at
        if start <= end:
            yield start, end, passed

    def _search(self, i: int, sign: int, passed: _Mask, start: int, stop: int) -> int | None:
        """The first change that works while these entries take part, entry i among them."""
        rivals = np.flatnonzero(passed & self._has_votes)
        field = self._field(np.append(i, rivals[rivals != i]), sign, stop)
        if field.high.sum() < field.seats:
            return None
        held = self._held[i]
        while start <= stop:
            bounded = held_from(field, start, stop) if self._bounded else None
            last = bounded.stop if bounded else stop
            if found := _earliest(self._routes(field, bounded, held, last), start, last):
                return found
            start = last + 1
        return None

    def _field(self, entries: Counts, sign: int, stop: int) -> Field:
        """These entries, with the seats that the others' minimums leave."""
        largest = (self._total + self._unit * (stop + self._k + 2)) * (self._k + 2)
        kind = np.int64 if 4 * largest * entries.size <= MAX_COUNT else object
        votes, low, high = (a[entries].astype(kind) for a in (self._votes, self._low, self._high))
        is_fractional = bool(self._is_fractional[entries].any())
        seats = self._contested + int(low.sum())
        return Field(votes, low, high, seats, self._unit, sign, is_fractional)

    def _routes(self, field: Field, bounded: Held | None, held: int, stop: int) -> list[_Route]:
        """What it takes for each contest to change the entry's seats, and to be the one used."""
        none = np.zeros_like(field.low)
        unbounded = field._replace(low=none, high=none + (self._k + 1), seats=self._k)
        first = Contest(unbounded, self._quota, stop)
        exists: _Route = [partial(first.fills, True)] if self._quota is Quota.DROOP else []
        direct: _Route = [partial(first.changes_seats, held), *exists]
        if bounded is None:
            return [direct]
        others = _within_bounds(bounded, field.sign, held, self._quota)
        if field.seats < self._k:  # an entry that takes no part has a minimum, so nothing fits
            return [route + exists for route in others]
        fits = partial(first.fits, field.low, field.high)
        unfit: _Route = [*exists, partial(fits, False)]
        return [[*direct, partial(fits, True)], *(route + unfit for route in others)]


def _within_bounds(bounded: Held, sign: int, held: int, quota: Quota) -> list[_Route]:
    """The routes where the unbounded seats do not fit."""
    if bounded.free is None:
        return [[]] if (bounded.bound - held) * sign > 0 else []
    contest = Contest(bounded.free, quota, bounded.stop)
    if quota is not Quota.DROOP:
        return [[partial(contest.changes_seats, held)]]
    by_hare = partial(Contest(bounded.free, Quota.HARE, bounded.stop).changes_seats, held)
    return [
        [partial(contest.changes_seats, held), partial(contest.fills, True)],
        [by_hare, partial(contest.fills, False)],
    ]


def _earliest(routes: list[_Route], start: int, stop: int) -> int | None:
    """The first change that meets a whole route. The hindmost moves, so none runs on in vain."""
    reached: list[float] = [start] * len(routes)
    while (least := min(reached, default=math.inf)) <= stop:
        number, change = reached.index(least), int(least)
        answers = (condition(change) for condition in routes[number])
        reached[number] = next((later for later in answers if later > change), change)
        if reached[number] == change:
            return change
    return None


def _with_entry(moves: list[tuple[int, int]], i: int, change: float) -> list[tuple[int, int]]:
    """The rivals' crossings and entry i's own, in order."""
    rivals = [move for move in moves if move[1] != i]
    return sorted([*rivals, (int(change), i)]) if 0 < change < math.inf else rivals


def _has_result(posed: SeatProblem) -> bool:
    try:
        fill(posed)
    except EvencutError:
        return False
    return True


# One sharing by largest remainders, followed while one entry's votes change. An entry's claim to
# seat m + 1 is its votes less m quotas, and the strongest claims win. So every comparison is linear
# in the change and the quota, and the change that reverses it is one division. Droop's quota is a
# staircase, whose steps are called runs. The others are linear in the change too.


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
        field, votes, rivals = self._field, int(self._votes[0]), self._votes[1:]
        low, high, gains = field.low[1:], field.high[1:], field.sign > 0

        def changed(change: int) -> bool:
            # The rivals' claims that stand before its own. A tie counts against the change.
            lead = rivals - (votes + self._step * change + (not gains))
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
        if field.is_fractional:
            lines.append(_Line(-2 * field.unit, 0, 1))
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


class Held(NamedTuple):
    """What the held entries leave to the others."""

    free: Field | None  # None where the entry whose votes change is held itself
    bound: int  # the seats at which it is held then
    stop: int  # the last change for which this is so


def held_from(field: Field, start: int, stop: int) -> Held:
    """An entry is held where its proportional share breaks a bound."""
    votes, low, high = field.after(start), field.low, field.high
    seats, total = _level(votes, field)
    under, over = votes * seats < low * total, votes * seats > high * total
    free, bounds = ~(under | over), np.where(under, low, high)
    seats, total = field.seats - int(bounds[~free].sum()), int(votes[free].sum())
    # Each share's distance from each of its bounds is linear in the change.
    step = field.sign * field.unit
    gain, growth = np.zeros_like(votes), step if free[0] else 0
    gain[0] = step * seats
    gaps = np.concatenate([votes * seats - low * total, high * total - votes * seats])
    slopes = np.concatenate([gain - low * growth, high * growth - gain])
    closing = np.where(gaps < 0, slopes > 0, slopes < 0)
    room = np.where(gaps < 0, -gaps - 1, gaps)[closing] // abs(slopes[closing])
    rest = field._replace(votes=field.votes[free], low=low[free], high=high[free], seats=seats)
    last = start + int(room.min(initial=stop - start))
    return Held(rest if free[0] else None, int(bounds[0]), last)


def _level(votes: NDArray[Any], field: Field) -> tuple[int, int]:
    """The fewest seats per vote, as a ratio, at which shares within their bounds fill the seats."""
    low, high = field.low, field.high
    bends = list(zip([*low.tolist(), *high.tolist()], votes.tolist() * 2, strict=True))
    # Unequal ratios differ by at least 1 / (the product of their denominators).
    bits = 2 * int(votes.max()).bit_length()
    bends.sort(key=lambda bend: (bend[0] << bits) // bend[1])

    def fills(bend: tuple[int, int]) -> bool:
        shares = np.minimum(np.maximum(votes * bend[0], low * bend[1]), high * bend[1])
        return int(shares.sum()) >= field.seats * bend[1]

    seats, total = bends[bisect_left(bends, True, key=fills)]
    under, over = votes * seats <= low * total, votes * seats > high * total
    held = int(low[under].sum()) + int(high[over].sum())
    return field.seats - held, int(votes[~(under | over)].sum())
