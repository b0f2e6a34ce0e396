"""``apportion --sum`` on large exports, beside a process that only reads them with Arrow.

Usage: python benchmarks/sums.py [VOTES]
"""

from __future__ import annotations

import functools
import sys
import tempfile
from pathlib import Path

import numpy as np
from files import BASELINES, TARGET, run, save
from timing import aim_at_most, best_times, print_table

PARTIES = np.array([f"Party {letter}" for letter in "ABCDEFGHIJ"])
DISTRICTS = np.array([f"District {n}" for n in range(50)])


def tables(votes: np.ndarray) -> dict[str, dict[str, object]]:
    stations, parties = votes.shape
    places = {"district": DISTRICTS[np.arange(stations) * len(DISTRICTS) // stations]}
    places["station"] = np.arange(1, stations + 1)
    long = {heading: np.repeat(cells, parties) for heading, cells in places.items()}
    long |= {"party": np.tile(PARTIES, stations), "votes": votes.ravel()}
    return {"long.csv": long, "wide.csv": places | dict(zip(PARTIES, votes.T, strict=True))}


def measure(path: Path, districts: Path, votes: np.ndarray) -> list[str]:
    """The baseline's seconds, and the command's times as multiples of that."""
    command = ["-m", "evencut", "apportion", path, "--sum"]
    command += ["--value", "3-12"] if path.name == "wide.csv" else []
    expected = str(votes[:, 0].sum())
    jobs = {
        "read": functools.partial(run, ["-c", BASELINES[".csv"], path]),
        "one list": functools.partial(run, [*command, "--seats", 99], expected),
        "by district": functools.partial(run, [*command, "--districts", districts], expected),
    }
    times = best_times(jobs, rounds=5, budget=20)
    base = times.pop("read")
    for job, seconds in times.items():
        aim_at_most(TARGET, seconds / base, f"{job} from {path.name}")
    return [f"{base:.2f}", *(f"{seconds / base:.1f}" for seconds in times.values())]


def main() -> None:
    count = int(float(sys.argv[1])) if sys.argv[1:] else 10**7
    votes = np.random.default_rng(1).integers(0, 1000, (count // len(PARTIES), len(PARTIES)))
    lines = []
    with tempfile.TemporaryDirectory() as folder:
        districts = Path(folder, "districts.csv")
        save(districts, {"district": DISTRICTS, "seats": np.full(len(DISTRICTS), 9)})
        for name, table in tables(votes).items():
            path = Path(folder, name)
            save(path, table)
            lines.append(
                [name, f"{path.stat().st_size / 1e6:.0f}", *measure(path, districts, votes)]
            )
    headings = ["MB", "Reading alone, s", "One list, times that", "By district, times that"]
    print_table([f"File of {count:,} counts", *headings], lines)


if __name__ == "__main__":
    main()
