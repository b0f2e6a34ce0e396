"""Timing and reporting that every benchmark shares.

Figures go to standard output, which report.py copies into the performance page. Whether each
target was met goes to standard error, which only the person who runs the benchmark sees.
"""

from __future__ import annotations

import sys
import time
from collections.abc import Callable, Iterable, Mapping, Sequence

from evencut.engine.backend import settings

_verdicts: list[str] = []  # those of the table that is being printed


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


def aim_at_most(target: float, ratio: float, work: str) -> None:
    """Note whether a ratio stays within its target."""
    _note(ratio <= target, f"{work}: {ratio:,.2f}, with a target of at most {target}")


def aim_at_least(target: float, ratio: float, work: str) -> None:
    """Note whether a ratio reaches its target."""
    _note(ratio >= target, f"{work}: {ratio:,.2f}, with a target of at least {target}")


def _note(met: bool, text: str) -> None:
    _verdicts.append(f"{'met ' if met else 'MISS'}  {text}")


def speedup(ratio: float) -> str:
    """How many times faster, for a table."""
    return f"{ratio:,.{1 if ratio < 20 else 0}f}"


def span(ratios: Sequence[float], places: int = 1) -> str:
    """From the least to the greatest, for a table."""
    least, most = f"{min(ratios):.{places}f}", f"{max(ratios):.{places}f}"
    return most if least == most else f"{least} to {most}"


def print_table(headings: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """Print a Markdown table, and then how its figures compare with their targets."""
    for row in (headings, ["---"] * len(headings)):
        print("| " + " | ".join(row) + " |")
    for cells in rows:
        print("| " + " | ".join(map(str, cells)) + " |", flush=True)
    print(flush=True)
    while _verdicts:
        print(_verdicts.pop(0), file=sys.stderr)
