"""Large arrays, as multiples of the time that numpy.sum takes on the same array."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import partial

import inputs
import numpy as np
from inputs import TYPES, Array, N
from timing import aim_at_most, best_times, on_threads, print_table

import evencut

Job = Callable[[], object]
Case = tuple[Array, list[Job]]
THREADS = (2, 1)


def cutting(names: list[str], dtype: str, ordered: bool = False) -> Iterator[Case]:
    for name in names:
        values = inputs.make(name, dtype)
        if ordered:
            values.sort()
        counts = inputs.piece_counts(N).values()
        for k in counts:
            inputs.check_length(values, k, evencut.cut_length(values, k))
        yield values, [partial(evencut.cut_length, values, k) for k in counts]


def all_ties(dtype: str) -> Iterator[Case]:
    values = inputs.make("integers 1 to 1,000", dtype)
    k = int(values.sum())
    assert evencut.cut_length(values, k) == 1
    yield values, [partial(evencut.cut_length, values, k)]


def seats(dtype: str, bounded: bool = False) -> Iterator[Case]:
    values, jobs = inputs.make("1 + exponential", dtype), []
    low = np.random.default_rng(2).integers(0, 3, N)
    bounds = {"min_seats": low, "max_seats": low + 4 + np.arange(N) % 8} if bounded else {}
    for method in inputs.METHODS:
        jobs.append(partial(evencut.apportion, values, 5 * N, method, **bounds))
        inputs.check_seats(values, 5 * N, method, jobs[-1]().seats, *bounds.values())
    yield values, jobs


def batch(dtype: str) -> Iterator[Case]:
    matrix = inputs.make("1 + exponential", dtype, 8 * 10**6).reshape(-1, 8)
    found = evencut.apportion_many(matrix, 150).seats
    assert (found.sum(axis=1) == 150).all()
    assert (((found - 0.5) / matrix).max(axis=1) <= ((found + 0.5) / matrix).min(axis=1)).all()
    yield matrix, [partial(evencut.apportion_many, matrix, 150)]


def copying(dtype: str) -> Iterator[Case]:
    values = inputs.make("1 + exponential", dtype)
    yield values, [values.copy]


def measure(cases: Iterator[Case]) -> list[list[float]]:
    """The ratio of every job, for each number of threads."""
    ratios: list[list[float]] = [[] for _ in THREADS]
    for values, jobs in cases:
        for job in jobs:
            for found, threads in zip(ratios, THREADS, strict=True):
                timed = {"sum": values.sum, "job": partial(on_threads, threads, job)}
                times = best_times(timed, rounds=25)
                found.append(times["job"] / times["sum"])
    return ratios


def cell(ratios: list[float]) -> str:
    least, most = f"{min(ratios):.1f}", f"{max(ratios):.1f}"
    return most if least == most else f"{least} to {most}"


# Each kind of work, the most that it should take on two threads, and its cases.
WORK: list[tuple[str, float | None, Callable[[str], Iterator[Case]]]] = [
    *[(f"`cut_length`, {name}", 2, partial(cutting, [name])) for name in inputs.SMOOTH],
    ("`cut_length`, those four sorted", 2, partial(cutting, list(inputs.SMOOTH), ordered=True)),
    *[(f"`cut_length`, {name}", 6, partial(cutting, [name])) for name in inputs.TIED],
    ("`cut_length`, every quotient ties", 15, all_ties),
    (f"`cut_length`, {inputs.FOOLING}", None, partial(cutting, [inputs.FOOLING])),
    ("`apportion`, eight methods", 5, seats),
    ("`apportion`, with bounds for each entry", 12, partial(seats, bounded=True)),
    ("`apportion_many`, 10⁶ rows of 8", 12, batch),
    ("For scale: NumPy's own copy of the array", None, copying),
]


def rows() -> Iterator[list[str]]:
    for label, target, cases in WORK:
        two, one = zip(*(measure(cases(dtype)) for dtype in TYPES), strict=True)
        if target:
            for dtype, ratios in zip(TYPES, two, strict=True):
                aim_at_most(target, max(ratios), f"{label}, {dtype}")
        yield [label, *map(cell, two + one)]


def main() -> None:
    sums = best_times({dtype: np.ones(N, dtype).sum for dtype in TYPES}, rounds=30)
    print(
        "`numpy.sum` takes",
        " and ".join(f"{t * 1e3:.1f} ms on {d}" for d, t in sums.items()),
        end=".\n\n",
    )
    headings = [f"{d}, {threads}" for threads in ("two threads", "one thread") for d in TYPES]
    print_table(["Work", *headings], rows())


if __name__ == "__main__":
    main()
