"""Timing and reporting that every benchmark shares."""

from __future__ import annotations

import time
from collections.abc import Callable, Iterable, Mapping, Sequence

from evencut.engine.backend import settings


def best_times(
    jobs: Mapping[str, Callable[[], object]], rounds: int = 9, budget: float = 2.0
) -> dict[str, float]:
    """Each job's best time in seconds. Jobs take turns, so that noise hits them alike."""
    best = dict.fromkeys(jobs, float("inf"))
    start = time.perf_counter()
    for _ in range(rounds):
        for label, job in jobs.items():
            # A quick job is repeated until the clock can measure it.
            repeats = max(1, int(2e-3 / best[label]))
            before = time.perf_counter()
            for _ in range(repeats):
                job()
            best[label] = min(best[label], (time.perf_counter() - before) / repeats)
        if time.perf_counter() - start > budget:
            break
    return best


def on_threads(threads: int, job: Callable[[], object]) -> None:
    """Run a job with this many kernel threads, and leave the setting as it was."""
    chosen = settings()
    before, chosen.threads = chosen.threads, threads
    job()
    chosen.threads = before


def verdict(ratio: float, at_most: float) -> str:
    """A ratio for a table, marked if it misses its target."""
    return f"{ratio:.1f}" if ratio <= at_most else f"**{ratio:.1f} (miss)**"


def speedup(ratio: float, at_least: float) -> str:
    """How many times faster, for a table, marked if it misses its target."""
    shown = f"{ratio:,.{1 if ratio < 20 else 0}f}"
    return shown if ratio >= at_least else f"**{shown} (miss)**"


def print_table(headings: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """Print a Markdown table."""
    for row in (headings, ["---"] * len(headings)):
        print("| " + " | ".join(row) + " |")
    for cells in rows:
        print("| " + " | ".join(map(str, cells)) + " |", flush=True)
    print()
