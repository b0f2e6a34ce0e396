"""A small job from start to finish, beside ``python -c "import numpy"``."""

from __future__ import annotations

import functools
import subprocess
import sys
from pathlib import Path

from timing import aim_at_most, best_times, print_table

TARGET = 2.5
BASELINE = 'python -c "import numpy"'
# Each job's arguments, and a part of its right answer.
JOBS = {
    "cut 8 7 6 1 1 -k 9": "9 pieces of length 2\n",
    "cut examples/boards.csv -k 12 --kerf 3mm --format json": '"length": "898.5"',
    "apportion A=5200 B=3100 C=1700 --seats 9 --format csv": "A,5200,5",
}


def run(args: list[str], expected: str) -> None:
    root = Path(__file__).resolve().parents[1]
    done = subprocess.run([sys.executable, *args], cwd=root, capture_output=True, text=True)
    if done.returncode or expected not in done.stdout:
        raise SystemExit(f"wrong answer from {args}:\n{done.stdout}{done.stderr}")


def main() -> None:
    jobs = {BASELINE: functools.partial(run, ["-c", "import numpy"], "")}
    for line, expected in JOBS.items():
        jobs[f"evencut {line}"] = functools.partial(run, ["-m", "evencut", *line.split()], expected)
    times = best_times(jobs, rounds=20, budget=20)
    baseline = times[BASELINE]
    for line in JOBS:
        aim_at_most(TARGET, times[f"evencut {line}"] / baseline, line)
    print_table(
        ["Command", "ms", "Times the first row"],
        [
            (f"`{label}`", f"{seconds * 1e3:.0f}", f"{seconds / baseline:.1f}")
            for label, seconds in times.items()
        ],
    )


if __name__ == "__main__":
    main()
