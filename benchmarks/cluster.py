"""10**9 generated values on a Dask cluster of two local workers, each with limited memory.

Usage: python benchmarks/cluster.py [VALUES]
"""

from __future__ import annotations

import pickle
import resource
import sys
import time
from collections.abc import Callable, Iterator
from typing import Any

import dask
import dask.array as da
import inputs
from distributed import Client, LocalCluster
from timing import print_table

import evencut
from evencut.engine.partitions import Partitions

CHUNK = 10**7
LIMIT = "1GB"


def timed(job: Callable[[], Any]) -> tuple[Any, float]:
    start = time.perf_counter()
    return job(), time.perf_counter() - start


def watch_rounds() -> list[int]:
    """A list that receives the size of what each round sends back."""
    sizes: list[int] = []

    def watched(method: Callable[..., Any]) -> Callable[..., Any]:
        def run(*arguments: Any) -> Any:
            summary = method(*arguments)
            sizes.append(len(pickle.dumps(summary)))
            return summary

        return run

    Partitions.add, Partitions.compute = watched(Partitions.add), watched(Partitions.compute)
    return sizes


def rows(client: Client, n: int) -> Iterator[list[object]]:
    sizes, k = watch_rounds(), 2 * n + 12_345
    data = {
        "uniform [1, 3)": da.random.default_rng(1).uniform(1, 3, n, chunks=CHUNK),
        "integers 1 to 10": da.random.default_rng(1).integers(1, 11, n, chunks=CHUNK),
        "all equal": da.ones(n, chunks=CHUNK) * 7,
    }
    for name, values in data.items():
        _, base = timed(values.sum().compute)
        for function in (evencut.cut_length, evencut.apportion):
            sizes.clear()
            answer, seconds = timed(lambda f=function, v=values: f(v, k))
            rounds, sent = len(sizes), sum(sizes)
            peaks = client.run(lambda: resource.getrusage(resource.RUSAGE_SELF).ru_maxrss)
            peak = max(peaks.values()) * (1 if sys.platform == "darwin" else 1024)
            check(values, k, answer)
            times = [f"{seconds:.1f}", f"{seconds / base:.1f}"]
            yield [
                name,
                f"`{function.__name__}`",
                *times,
                rounds,
                f"{sent / 1e6:.1f}",
                peak // 10**6,
            ]


def check(values: Any, k: int, answer: Any) -> None:
    if isinstance(answer, evencut.Apportionment):
        seats = answer.seats
        won, lost = ((seats - 0.5) / values).max(), ((seats + 0.5) / values).min()
        total, won, lost = dask.compute(seats.sum(), won, lost)
        assert total == k
        assert won <= lost
        return
    fits = dask.compute(
        *(dask.delayed(inputs.count_fits)(part, answer) for part in values.to_delayed())
    )
    pieces, even = map(sum, zip(*fits, strict=True))
    assert pieces - even < k <= pieces


def main() -> None:
    n = int(float(sys.argv[1])) if sys.argv[1:] else 10**9
    local = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "silence_logs": 50}
    with (
        LocalCluster(n_workers=2, threads_per_worker=1, memory_limit=LIMIT, **local) as cluster,
        Client(cluster) as client,
    ):
        headings = ["Work", "Seconds", "Times Dask's `sum`", "Rounds", "MB sent back"]
        print_table([f"{n:,} values", *headings, "Peak MB of a worker so far"], rows(client, n))


if __name__ == "__main__":
    main()
