"""Lines at a table's end that give the mean, the median or the extremes of those above.

A last board is often the longest by chance, so it takes a second sign: a label, a gap, or several
such lines together.
"""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import NDArray

from evencut.inputs import vocabulary
from evencut.inputs.lines import SHORT, Finding, Lines, doubt_at

SUMS_UP = "sums up the others"
_MOST = 8  # lines at the end


def summaries(lines: Lines) -> list[Finding]:
    """The longest stretch at the end whose every line sums up the lines above that stretch."""
    for start in range(max(2, len(lines) - _MOST), len(lines)):
        tail = list(range(start, len(lines)))
        worded = list(filter(vocabulary.is_summary, map(lines.label, tail)))
        has_gap = start > 2 and lines.follows_the_gap(start)
        are_several = 2 < start <= SHORT and len(tail) > 1 and not lines.is_typed
        kinds = _kinds(lines, start) if worded or has_gap or are_several else []
        if not any(some - {"sum", "count"} for some in kinds):
            continue
        if not all(map(vocabulary.may_be_a_name, worded)):
            return [Finding(tail, "total", SUMS_UP, "sum up the others")]
        if lines.is_typed or not np.ptp(lines.rough[:start], axis=0).any():
            continue
        claims = "is a mean, a median or an extreme of those above", "sum up those above"
        are_several = are_several and _differ(lines, tail, kinds)
        odds = _odds(lines, start, kinds)
        is_worded = worded and (are_several or odds >= 20 or lines.are_round)
        if has_gap or is_worded or (are_several and odds >= 300):
            return [Finding(tail, "likely", *claims)]
        if are_several and odds >= 100:
            return [doubt_at(tail, *claims)]
    return []


def _kinds(lines: Lines, start: int) -> list[set[str]]:
    """What each line from ``start`` on could be, to its last digit; or nothing if one is none."""
    totals = [i for i in lines.labelled if i < start]
    body, whole = np.delete(lines.rough[:start], totals, axis=0), lines.rough.sum(axis=0)
    if len(body) < 2 or any(_is_within(2 * lines.rough[i], whole, 0) for i in totals):
        return []  # a total above has counted these lines
    exact = {"least": body.min(0), "greatest": body.max(0), "sum": body.sum(0), "count": len(body)}
    rounded = {"mean": body.mean(0), "median": np.median(body, 0)}
    kinds = []
    for figures in lines.rough[start:]:
        slack = min(0.5 * _last_digit(figures), 0.05 * np.abs(figures).max())
        found = {kind for kind, value in exact.items() if _is_within(figures, value, 0)}
        kinds.append(
            found | {k for k, value in rounded.items() if _is_within(figures, value, slack)}
        )
        if not kinds[-1]:
            return []
    return kinds


def _is_within(figures: NDArray[np.float64], values: Any, slack: float) -> bool:
    return bool((np.abs(figures - values) <= slack + 1e-12 * np.abs(figures)).all())


def _last_digit(figures: NDArray[np.float64]) -> float:
    """1 for whole numbers, 0.1 for those with one decimal, and so on."""
    steps = (
        10.0**-n
        for n in range(9)
        if _is_within(figures, np.round(np.clip(figures, -1e15, 1e15), n), 0)
    )
    return next(steps, 1e-9)


def _odds(lines: Lines, start: int, kinds: list[set[str]]) -> float:
    """Roughly one in how many lists would end so by chance."""
    figures = np.abs(lines.rough[max(0, start - SHORT) :]) % 1e9
    wholes = np.round(figures / _last_digit(figures)).astype(np.int64)
    wholes //= max(1, int(np.gcd.reduce(wholes.ravel())))
    body, odds = wholes[: -len(kinds)], 1.0
    spread, has_twins = np.ptp(body, axis=0).max(), len(np.unique(body, axis=0)) < len(body)
    for n, some in enumerate(kinds, len(body)):
        # Small figures repeat, and so do boards, which come in few lengths.
        steps = int(min(spread, wholes[n].max())) + 1
        repeats = int((wholes[:n] == wholes[n]).all(axis=1).sum())
        if "sum" in some:
            odds *= steps * len(body)
        elif repeats > 1 or (repeats and (lines.are_round or steps < 20)):
            odds *= 2 if has_twins else 4
        else:
            odds *= min(steps, 40) if lines.are_round else steps
    return odds


def _differ(lines: Lines, tail: list[int], kinds: list[set[str]]) -> bool:
    """Whether each of the lines has a label and a kind of its own, as summaries have."""
    labels = list(map(lines.label, range(len(lines))))
    have_labels = all(labels.count(labels[i]) == 1 for i in tail)
    return have_labels and all(kinds.count(some) <= len(some) for some in kinds)
