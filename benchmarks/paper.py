"""The paper's runtime table, measured: search and select over each candidate set."""

from __future__ import annotations

import math
import random
from collections.abc import Callable
from fractions import Fraction
from functools import partial

from timing import best_times, print_table

from evencut import cut_length, reference

# The paper's worst cases for k >= n, and sizes small enough for each set to be built.
SETS = {
    "quadratic": ("k n log k", "k n", (20, 200)),
    "harmonic": ("k log k log n", "k log n", (200, 2_000)),
    "sandwich": ("n log n", "n", (200, 2_000, 20_000)),
    "tight": ("n log n", "n", (200, 2_000, 20_000)),
}
ORDERS: dict[str, Callable[[int, int], float]] = {
    "k n log k": lambda n, k: k * n * math.log(k),
    "k n": lambda n, k: k * n,
    "k log k log n": lambda n, k: k * math.log(k) * math.log(n),
    "k log n": lambda n, k: k * math.log(n),
    "n log n": lambda n, k: n * math.log(n),
    "n": lambda n, k: n,
}


def measure(bounds: str, n: int) -> list[object]:
    """One row. Time over the paper's bound stays level as n grows if the bound is right."""
    rng, k = random.Random(n), 2 * n
    lengths = [rng.randrange(10**6, 3 * 10**6) for _ in range(n)]
    jobs: dict[str, Callable[[], Fraction]] = {
        "search": partial(reference.search_lstar, lengths, k, bounds),
        "select": partial(reference.select_lstar, lengths, k, bounds),
        "engine": partial(cut_length, lengths, k),
    }
    assert all(reference.is_optimal(lengths, k, job()) for job in jobs.values())
    times = best_times(jobs)
    row: list[object] = [bounds, f"{n:,}", f"{len(reference.candidates(lengths, k, bounds)):,}"]
    for job, order in zip(("search", "select"), SETS[bounds][:2], strict=True):
        unit = times[job] / ORDERS[order](n, k)
        row += [f"{times[job] * 1e3:,.1f}", f"{unit * 1e6:.2f} × {order}"]
    return [*row, f"{times['engine'] * 1e3:.3f}"]


def main() -> None:
    print("The lengths are whole numbers, uniform from 10⁶ to 3 × 10⁶, and k = 2n.\n")
    print_table(
        [
            *("Candidate set", "n", "Candidates"),
            *("Search (ms)", "Search, as µs × its bound"),
            *("Select (ms)", "Select, as µs × its bound"),
            "`cut_length` (ms)",
        ],
        (measure(bounds, n) for bounds, (*_, sizes) in SETS.items() for n in sizes),
    )


if __name__ == "__main__":
    main()
