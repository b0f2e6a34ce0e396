"""Time for each element and peak memory, from 10 sticks to 10**8, with a log-log plot.

Usage: python benchmarks/scaling.py [PICTURE]
"""

from __future__ import annotations

import ctypes
import math
import re
import sys
from collections.abc import Callable
from functools import partial
from pathlib import Path

import baselines
import inputs
from matplotlib.figure import Figure
from timing import best_times, on_threads, print_table

import evencut

SIZES = [10**power for power in range(1, 9)]
# Each baseline, and the largest size at which it is still worth the wait.
BASELINES = {
    **{name: (function, 10**8) for name, function in baselines.COMPILED.items()},
    "bisection, NumPy": (baselines.bisection, 10**7),
    "heap, Python": (baselines.heap, 10**6),
}
COLOURS = ["#0072B2", "#56B4E9", "#D55E00", "#E69F00", "#009E73", "#CC79A7", "#555555"]


def extra_memory(job: Callable[[], object]) -> str:
    """How far the resident memory rises during a call. Only Linux can reset its peak."""
    status, reset = Path("/proc/self/status"), Path("/proc/self/clear_refs")

    def kilobytes(field: str) -> int:
        return int(re.search(rf"{field}:\s*(\d+)", status.read_text())[1])

    try:
        # Memory that the allocator has kept would hide the rise.
        ctypes.CDLL(None).malloc_trim(0)
        reset.write_text("5")
    except (OSError, AttributeError):
        return "-"
    before = kilobytes("VmRSS")
    job()
    return f"{(kilobytes('VmHWM') - before) / 1000:.1f}"


def measure(n: int) -> tuple[dict[str, float], str]:
    values, k = inputs.make("uniform [1, 3)", n=n), 2 * n
    ours = partial(evencut.cut_length, values, k)
    inputs.check_length(values, k, length := ours())

    def checked(function: Callable[..., float]) -> None:
        assert math.isclose(function(values, k), length, rel_tol=1e-12)

    quick = {
        "evencut": partial(on_threads, 2, ours),
        "evencut, one thread": partial(on_threads, 1, ours),
    }
    slow = {name: partial(checked, f) for name, (f, largest) in BASELINES.items() if n <= largest}
    times = best_times(quick | {"numpy.sum": values.sum}) | best_times(slow, budget=4)
    return {name: time / n * 1e9 for name, time in times.items()}, extra_memory(quick["evencut"])


def plot(results: list[dict[str, float]], names: list[str], path: str) -> None:
    figure = Figure(figsize=(8, 4.6), layout="constrained")
    axes = figure.subplots()
    for name, colour in zip(names, COLOURS, strict=True):
        times = [result[name] for result in results if name in result]
        style = ":" if name == "numpy.sum" else "o-"
        axes.loglog(SIZES[: len(times)], times, style, color=colour, label=name, markersize=4)
    axes.set(xlabel="sticks (n)", ylabel="nanoseconds for each stick")
    axes.set_title("The longest length for k = 2n, on uniform data", loc="left")
    axes.grid(alpha=0.3)
    axes.spines[["top", "right"]].set_visible(False)
    figure.legend(loc="outside right center", frameon=False)
    figure.savefig(path, metadata={"Date": None} if path.endswith(".svg") else None)


def main() -> None:
    results, memory = zip(*map(measure, SIZES), strict=True)
    names = ["evencut", "evencut, one thread", *BASELINES, "numpy.sum"]
    rows = [
        [f"{n:,}", *(shown(result.get(name)) for name in names), f"{8 * n / 1e6:.1f}", extra]
        for n, result, extra in zip(SIZES, results, memory, strict=True)
    ]
    print("Times are in nanoseconds for each stick.\n")
    print_table(["n", *names, "Input, MB", "evencut's extra MB"], rows)
    if sys.argv[1:]:
        plot(list(results), names, sys.argv[1])


def shown(time: float | None) -> str:
    return "-" if time is None else f"{time:,.{2 if time < 10 else 0}f}"


if __name__ == "__main__":
    main()
