"""Random mixes of data, method and options, each beside the plain call of the same function.

Usage: python benchmarks/cliffs.py [MIXES]
"""

from __future__ import annotations

import statistics
import sys
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from pathlib import Path

from timing import aim_at_most, best_times, print_table

import evencut

sys.path.append(str(Path(__file__).parents[1] / "tests"))
import mixes

N = 10**6
SHOWN = 8


def answer_or_refuse(call: Callable[[], object]) -> None:
    """A refusal must be as quick as an answer."""
    with suppress(evencut.EvencutError):
        call()


def measure(count: int) -> list[tuple[float, str, str]]:
    """Each mix's ratio, its function and its arguments in words, the slowest first."""
    plain: dict[str, Callable[[], object]] = {}
    found = []
    for seed in range(count):
        function, words, call = mixes.draw(seed, N)
        if function not in plain:
            plain[function] = mixes.plain(function, N)
        jobs = {"plain": plain[function], "mix": partial(answer_or_refuse, call)}
        times = best_times(jobs, rounds=5, budget=0.3)
        found.append((times["mix"] / times["plain"], function, words))
    return sorted(found, reverse=True)


def main() -> None:
    found = measure(int(sys.argv[1]) if sys.argv[1:] else 1000)
    ratios = [ratio for ratio, _, _ in found]
    aim_at_most(10, ratios[0], "the worst mix")
    print(
        f"Of {len(found):,} mixes, the median takes {statistics.median(ratios):.1f} times the "
        f"plain call, and {sum(ratio > 10 for ratio in ratios)} take more than 10 times.\n"
    )
    rows = [[f"{ratio:.1f}", f"`{function}`", words] for ratio, function, words in found[:SHOWN]]
    print_table(["Times the plain call", "Function", "Mix"], rows)


if __name__ == "__main__":
    main()
