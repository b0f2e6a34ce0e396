"""Large arrays, as multiples of the time that numpy.sum takes on the same array."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from fractions import Fraction
from functools import partial

import baselines
import inputs
import numpy as np
from inputs import TYPES, Array, N
from timing import aim_at_most, best_times, on_threads, print_table, span

import evencut

Job = Callable[[], object]
Case = tuple[Array, list[Job]]
THREADS = (2, 1)
SAW = {"kerf": "0.003", "trim": "0.01", "step": "0.001"}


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


def own_bounds() -> dict[str, Array]:
    low = np.random.default_rng(2).integers(0, 3, N)
    return {"min_seats": low, "max_seats": low + 4 + np.arange(N) % 8}


def seats(dtype: str, bounded: bool = False) -> Iterator[Case]:
    values, jobs = inputs.make("1 + exponential", dtype), []
    bounds = own_bounds() if bounded else {}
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


def with_rules(dtype: str) -> Iterator[Case]:
    values, equal = inputs.make("1 + exponential", dtype), inputs.make("all equal", dtype)
    call, share = partial(evencut.apportion, values, 5 * N), Fraction(7, 10 * N)
    inputs.check_seats(
        values * (values >= values.sum() * float(share)),
        5 * N,
        "sainte-lague",
        call(threshold=share).seats,
    )
    yield values, [partial(call, threshold=share), partial(call, threshold=share, exempt=[3])]
    tied = partial(evencut.apportion, equal, 5 * N + N // 3)
    assert tied(threshold=Fraction(1, N), ties="random").tie.seats == N // 3
    yield equal, [partial(tied, threshold=Fraction(1, N)), partial(tied, ties="random", seed=1)]


def remainders(dtype: str, bounds: str = "") -> Iterator[Case]:
    values = inputs.make("1 + exponential", dtype)
    call = partial(evencut.apportion, values, 5 * N, "hare")
    inputs.check_remainders(values, 5 * N, call().seats)
    given = {"": [{}], "all": [{"min_seats": 3}, {"max_seats": 7}], "each": [own_bounds()]}[bounds]
    jobs = [partial(call, **each) for each in given]
    assert all(job().seats.sum() == 5 * N for job in jobs)
    yield values, jobs


def rough_remainders(dtype: str) -> Iterator[Case]:
    values = inputs.make("1 + exponential", dtype)
    yield values, [partial(baselines.rough_remainders, values, 5 * N)]


def plans(dtype: str) -> Iterator[Case]:
    values = inputs.make("uniform [1, 3)", dtype)
    unit = 10**9 if dtype == "int64" else 1
    saw = {name: Fraction(size) * unit for name, size in SAW.items()}
    call = partial(evencut.cut, values, 2 * N)
    inputs.check_length(values, 2 * N, call().length)
    yield values, [call, partial(call, kerf=saw["kerf"]), partial(call, **saw)]


def polls(dtype: str, method: str, threshold: float | None) -> Iterator[Case]:
    shares = [0.3, 0.25, 0.15, 0.1, 0.08, 0.05, 0.04, 0.03]
    matrix = np.random.default_rng(1).multinomial(100, shares, 10**6).astype(dtype)
    call = partial(evencut.apportion_many, matrix, 150, method, threshold=threshold)
    for row, found in zip(matrix[:100], call().seats, strict=False):
        alone = evencut.apportion(list(map(Fraction, row)), 150, method, threshold=threshold)
        assert (found == alone.seats).all()
    yield matrix, [call]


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
                times = best_times(timed, rounds=15)
                found.append(times["job"] / times["sum"])
    return ratios


# Each kind of work, the most that it should take on two threads, and its cases.
WORK: list[tuple[str, float | None, Callable[[str], Iterator[Case]]]] = [
    *[(f"`cut_length`, {name}", 2, partial(cutting, [name])) for name in inputs.SMOOTH],
    ("`cut_length`, those four sorted", 2, partial(cutting, list(inputs.SMOOTH), ordered=True)),
    *[(f"`cut_length`, {name}", 4, partial(cutting, [name])) for name in inputs.TIED],
    ("`cut_length`, every quotient ties", 4, all_ties),
    (f"`cut_length`, {inputs.FOOLING}", None, partial(cutting, [inputs.FOOLING])),
    ("`cut`, with or without kerf, trim and step", 10, plans),
    ("`apportion`, eight methods", 5, seats),
    ("`apportion`, with bounds for each entry", 15, partial(seats, bounded=True)),
    ("`apportion`, with a threshold, an exemption or a lot", 10, with_rules),
    ("Largest remainders", 10, remainders),
    ("Largest remainders, with one bound for all", 20, partial(remainders, bounds="all")),
    ("Largest remainders, with bounds for each entry", 20, partial(remainders, bounds="each")),
    ("`apportion_many`, 10⁶ rows of 8", 12, batch),
    (
        "`apportion_many`, tied polls with a threshold",
        12,
        partial(polls, method="dhondt", threshold=0.05),
    ),
    (
        "`apportion_many`, tied polls by largest remainders",
        12,
        partial(polls, method="hare", threshold=None),
    ),
    ("For scale: inexact largest remainders in NumPy", None, rough_remainders),
    ("For scale: NumPy's own copy of the array", None, copying),
]


def rows() -> Iterator[list[str]]:
    for label, target, cases in WORK:
        two, one = zip(*(measure(cases(dtype)) for dtype in TYPES), strict=True)
        if target:
            for dtype, ratios in zip(TYPES, two, strict=True):
                aim_at_most(target, max(ratios), f"{label}, {dtype}")
        yield [label, *map(span, two + one)]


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
