"""Tie and transfer: shift the factors until a path of cells ties, then move seats along it.

A path starts at a district that lacks seats or a party with too many, gains and loses in turn,
and ends at a node in the opposite state. So each transfer mends two totals and spoils none.
Large faults are mended many seats at a time, which makes the work grow only with the logarithm
of the number of seats.
"""

from __future__ import annotations

from itertools import pairwise

import numpy as np

from evencut.elections.biproportional.scaling import Array, Scaling, edges, in_float_range


def transfer(scaling: Scaling) -> bool:
    """Move seats until no path is left, and say whether the totals are met."""
    step = None
    while step != 1:
        if scaling.digits is None and not floats_hold(scaling):
            return False
        gain, loss = scaling.closeness()
        strayed = np.maximum(gain, loss) > 1 + 16 * scaling.error
        if strayed.any():
            scaling.round_again(strayed)
            gain, loss = scaling.closeness()
        needs = scaling.needs()
        wanted = max(1, max(map(abs, needs)) // max(gain.shape))
        step = wanted if step is None else min(wanted, step // 2)
        if step > 1:
            gain, loss = scaling.closeness(step)
        while _transfer_once(scaling, gain, loss, needs, step) and any(needs):
            gain, loss = scaling.closeness(step)
    return not any(needs)


def floats_hold(scaling: Scaling) -> bool:
    """Whether the factors are still in the range where the error bound is true."""
    return in_float_range(np.concatenate((scaling.rows, scaling.columns)))


def _transfer_once(scaling: Scaling, gain: Array, loss: Array, needs: list[int], step: int) -> bool:
    """Tie the best path to every node that can take seats, and use as many as fit."""
    sources = [node for node, need in enumerate(needs) if need >= step]
    sinks = [node for node, need in enumerate(needs) if need <= -step]
    if not (sources and sinks):
        return False
    # Rounding may put a closeness just past 1, and a cycle of those would never settle.
    one = scaling.number(1)
    gain, loss = np.minimum(gain, one), np.minimum(loss, one)
    best = np.full(len(needs), scaling.number(0))
    best[sources] = one
    by_row, by_column = best[: len(gain)], best[len(gain) :]
    _spread(by_row, by_column, gain, loss)
    farthest = min(filter(None, best[sinks].tolist()), default=0)
    if not farthest > 0:
        return False
    np.maximum(best, farthest, out=best)
    scaling.rows = scaling.rows * by_row
    scaling.columns = scaling.columns / by_column
    shift, tied = by_row[:, None] / by_column, 1 - scaling.error
    successors = edges(gain * shift >= tied, loss / shift >= tied)
    return sum(_drain(scaling.seats, successors, needs, source, step) for source in sources) > 0


def _spread(by_row: Array, by_column: Array, gain: Array, loss: Array) -> None:
    """Raise each node to the largest product of closenesses on a path to it (Bellman-Ford)."""
    loss, column = loss.T.copy(), by_column[:, None]
    row, before = by_row[:, None], None
    for _ in range(min(gain.shape) + 2):
        np.maximum(by_column, np.maximum.reduce(gain * row), out=by_column)
        if before == (before := by_column.tolist()):
            return
        np.maximum(by_row, np.maximum.reduce(loss * column), out=by_row)


def _drain(
    seats: Array, successors: list[list[int]], needs: list[int], source: int, step: int
) -> int:
    """Transfer along paths from one source, using each edge once; count the paths."""
    districts, paths, path = len(seats), 0, [source]
    while path and needs[source] >= step:
        node = path[-1]
        if needs[node] <= -step:
            for tail, head in pairwise(path):
                if tail < districts:
                    seats[tail, head - districts] += step
                else:
                    seats[head, tail - districts] -= step
            needs[source] -= step
            needs[node] += step
            paths, path = paths + 1, [source]
        elif successors[node]:
            path.append(successors[node].pop())
        else:
            path.pop()
    return paths
