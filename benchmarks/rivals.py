"""How many times faster evencut is than plain C++ versions of two known algorithms."""

from __future__ import annotations

import math
from collections.abc import Iterator
from functools import partial

import inputs
from baselines import COMPILED
from inputs import TYPES, N
from timing import aim_at_least, best_times, on_threads, print_table, speedup

import evencut


def race(values: inputs.Array, k: int, method: str | None = None) -> list[float]:
    """Each rival's time over ours on two threads, and then over ours on one."""
    if method:
        ours, b = partial(evencut.apportion, values, k, method), 0.001
        result = ours()
        inputs.check_seats(values, k, method, result.seats)
        answer = result.divisor_range[1]
    else:
        ours, b = partial(evencut.cut_length, values, k), 1
        inputs.check_length(values, k, answer := ours())

    def rival(name: str) -> None:
        assert math.isclose(COMPILED[name](values, k, b), answer, rel_tol=1e-12), name

    theirs = best_times({name: partial(rival, name) for name in COMPILED}, rounds=3, budget=1)
    own = best_times({str(count): partial(on_threads, count, ours) for count in (2, 1)}, rounds=5)
    return [time / base for base in own.values() for time in theirs.values()]


def row(label: str, races: list[list[float]], target: float) -> list[object]:
    worst = [min(column) for column in zip(*races, strict=True)]
    for rival, ratio in zip(COMPILED, worst[: len(COMPILED)], strict=True):
        aim_at_least(target, ratio, f"{label}, against {rival}")
    return [label, *map(speedup, worst)]


def rows() -> Iterator[list[object]]:
    for name in [*inputs.SMOOTH, *inputs.TIED, inputs.FOOLING]:
        arrays = (inputs.make(name, dtype) for dtype in TYPES)
        races = [race(values, k) for values in arrays for k in inputs.piece_counts(N).values()]
        yield row(name, races, 10 if name in inputs.SMOOTH else 1)
    arrays = (inputs.make("integers 1 to 1,000", dtype) for dtype in TYPES)
    yield row("every quotient ties", [race(values, int(values.sum())) for values in arrays], 1)
    for n in (10**5, 10**6, 10**7):
        races = [race(inputs.make("Pareto 3", n=n), 2 * n, "j+0.001")]
        yield row(f"`apportion`, Pareto 3, k = 2n, d(j) = j + 0.001, n = {n:,}", races, 1)


if __name__ == "__main__":
    headings = [
        f"{threads}, against {rival}"
        for threads in ("Two threads", "One thread")
        for rival in ("the paper's algorithm", "jump-and-step")
    ]
    print_table(["Data", *headings], rows())
