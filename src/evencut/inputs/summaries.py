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
        worded = [i for i in tail if vocabulary.is_summary(lines.label(i))]
        has_gap = start > 2 and lines.follows_the_gap(start)
        are_several = 2 < start <= SHORT and len(tail) > 1 and not lines.is_typed
        if not (worded or has_gap or are_several):
            continue
        kinds = _kinds(lines, start)
        if not all(kinds) or not any(some - {"sum", "count"} for some in kinds):
            continue
        odds = _odds(lines, start)
        are_named = any(not vocabulary.may_be_a_name(lines.label(i)) for i in worded)
        if are_named:
            return [Finding(tail, "total", SUMS_UP, "sum up the others")]
        if lines.is_typed or odds == 1:
            continue
        claims = "is a mean, a median or an extreme of those above", "sum up those above"
        are_several = are_several and _differ(lines, tail)
        is_new = any(some <= {"mean", "median", "sum"} for some in kinds)
        # Boards come in few lengths, which repeat.
        is_proven = are_several and odds >= 100 and (is_new or not lines.are_round)
        if has_gap or is_proven or (worded and (are_several or odds >= 20 or lines.are_round)):
            return [Finding(tail, "likely", *claims)]
        if are_several and len(tail) > 2:
            return [doubt_at(tail, *claims)]
    return []


def _kinds(lines: Lines, start: int) -> list[set[str]]:
    """What each line from ``start`` on could be, as far as the digits that it shows."""
    body = np.delete(lines.rough[:start], [i for i in lines.labelled if i < start], axis=0)
    if len(body) < 2:
        return []
    exact = {"least": body.min(0), "greatest": body.max(0), "sum": body.sum(0), "count": len(body)}
    rounded = {"mean": body.mean(0), "median": np.median(body, 0)}
    kinds = []
    for figures in lines.rough[start:]:
        slack = min(0.5 * _last_digit(figures), 0.05 * np.abs(figures).max())
        found = {kind for kind, value in exact.items() if _is_within(figures, value, 0)}
        kinds.append(
            found | {k for k, value in rounded.items() if _is_within(figures, value, slack)}
        )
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


def _odds(lines: Lines, start: int) -> float:
    """Roughly one in how many lists would end so by chance."""
    body = lines.rough[: min(start, SHORT)]
    wholes = np.round(np.abs(body) % 1e9 / _last_digit(np.abs(body))).astype(np.int64)
    steps = np.ptp(wholes, axis=0).max() // max(1, np.gcd.reduce(wholes.ravel())) + 1
    return float(steps) ** (len(lines) - start)


def _differ(lines: Lines, tail: list[int]) -> bool:
    """Whether each of the lines has a label and figures of its own, as summaries have."""
    labels = list(map(lines.label, range(max(0, tail[0] - SHORT), len(lines))))
    have_labels = all(labels.count(lines.label(i)) == 1 for i in tail)
    return have_labels and len(np.unique(lines.rough[tail], axis=0)) >= max(2, len(tail) - 1)
