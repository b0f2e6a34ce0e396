"""Lines at a table's end that give the mean, the median or the extremes of those above.

A last board is often the longest by chance, so it takes a second sign: a label, a gap, or several
such lines together.
"""

from __future__ import annotations

from itertools import filterfalse, takewhile
from typing import Any

import numpy as np
from numpy.typing import NDArray

from evencut.inputs import vocabulary
from evencut.inputs.lines import SHORT, Finding, Lines, doubt_at
from evencut.inputs.vocabulary import MAYBE_TOTAL

SUMS_UP = "sums up the others"
_MOST = 8  # lines at the end
_MOST_LABELS = 200


def summaries(lines: Lines) -> list[Finding]:
    """The longest stretch at the end whose every line sums up the lines above that stretch."""
    for start in range(max(2, len(lines) - _MOST), len(lines)):
        if finding := _as_summaries(lines, list(range(start, len(lines)))):
            return [finding]
    return []


def _as_summaries(lines: Lines, tail: list[int]) -> Finding | None:
    start, labels = tail[0], list(filterfalse(vocabulary.total_kind, map(lines.label, tail)))
    # A word vouches for no line above it, which may be a last board that is also the longest.
    worded = list(takewhile(vocabulary.may_be_summary, labels))
    has_gap = start > 2 and lines.follows_the_gap(start)
    is_short = 2 < start <= SHORT and not lines.is_typed
    kinds = _kinds(lines, start, bool(worded)) if worded or has_gap or is_short else []
    if not any(some - {"sum", "count", "spread"} for some in kinds):
        return None
    if worded and any(map(vocabulary.is_summary, labels)):
        return Finding(tail, "total", SUMS_UP, "sum up the others")
    if lines.is_typed or not np.ptp(lines.rough[:start], axis=0).any():
        return None
    claims = "is a mean, a median or an extreme of those above", "sum up those above"
    are_several = (is_short or worded[1:]) and len(tail) > 1 and _differ(lines, tail, kinds)
    odds = _odds(lines, start, kinds)
    # Max may be somebody, who has the median as well as anybody.
    is_telling = odds >= 20 and len(worded) == len(labels) and kinds != [{"median"}]
    is_worded = worded and (is_telling or (worded[1:] and are_several))
    if has_gap or is_worded or (are_several and odds >= 300):
        return Finding(tail, "likely", *claims)
    is_lone_mean = kinds == [{"mean"}] and odds >= (15 if lines.is_wide else 100)
    return doubt_at(tail, *claims) if is_lone_mean or (are_several and odds >= 100) else None


def unexplained_summaries(lines: Lines, gone: list[int]) -> Finding:
    """Lines with a summary's label, which may sum up only some lines or other figures."""
    looked_at = set() if lines.is_typed else set(range(len(lines))[-_MOST_LABELS:]) - set(gone)
    worded = sorted(i for i in looked_at if vocabulary.is_summary(lines.label(i)))
    return doubt_at(worded, "sounds like a summary", "sound like summaries")


def _kinds(lines: Lines, start: int, with_spread: bool) -> list[set[str]]:
    """What each line from ``start`` on could be, to its last digit; or nothing if one is none."""
    totals = [i for i, line in lines.labelled.items() if i < start and line.kind > MAYBE_TOTAL]
    body, whole = np.delete(lines.rough[:start], totals, axis=0), lines.rough.sum(axis=0)
    if len(body) < 2 or any(_is_within(2 * lines.rough[i], whole, 0) for i in totals):
        return []  # a total above has counted these lines
    exact = {"least": body.min(0), "greatest": body.max(0), "sum": body.sum(0), "count": len(body)}
    rounded = [("mean", body.mean(0)), ("median", np.median(body, 0))]
    if with_spread and np.abs(body).max() < 1e150:  # whose squares a float holds
        spreads = np.ptp(body, 0), body.std(0), body.std(0, ddof=1)
        rounded += [("spread", spread) for spread in spreads]
    kinds = []
    for figures in lines.rough[start:]:
        slack = min(0.5 * _last_digit(figures), 0.05 * np.abs(figures).max())
        found = {kind for kind, value in exact.items() if _is_within(figures, value, 0)}
        kinds.append(found | {kind for kind, value in rounded if _is_within(figures, value, slack)})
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
