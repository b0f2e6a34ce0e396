"""The commands on large files, start to finish, beside a process that only reads them with Arrow.

Writing the rows is timed by itself, beside pyarrow.csv.write_csv on the same table.

Usage: python benchmarks/files.py [ROWS]
"""

from __future__ import annotations

import functools
import os
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.compute
import pyarrow.csv
import pyarrow.parquet
from timing import aim_at_most, best_times, print_table

import evencut
from evencut.reports.report import report_of
from evencut.reports.write import write_csv
from evencut.result import Result
from evencut.text import exact

TARGET = 3
SAW = {"kerf": 0.003, "trim": 0.01, "step": 0.001}
BASELINES = {
    ".csv": "import sys, pyarrow.csv as a; a.read_csv(sys.argv[1])",
    ".parquet": "import sys, pyarrow.parquet as a; a.read_table(sys.argv[1])",
    ".npy": "import sys, numpy; numpy.load(sys.argv[1], 'r').sum()",
}
# A child inherits its parent's peak memory, so a small process in between asks for it.
PEAK = (
    "import resource as r, subprocess, sys; subprocess.run(sys.argv[1:], check=True); "
    "print(r.getrusage(r.RUSAGE_CHILDREN).ru_maxrss * (1 if sys.platform == 'darwin' else 1024))"
)


def columns(rows: int) -> dict[str, dict[str, object]]:
    random = np.random.default_rng(1)
    numbers = pa.array(np.arange(rows)).cast(pa.string())
    names = pyarrow.compute.binary_join_element_wise("shard-", numbers, "")
    whole, floats = random.integers(1, 10**6, rows), random.uniform(1, 3, rows)
    return {
        "whole.csv": {"length": whole},
        "two-decimals.csv": {"length": whole / 100},
        "17-digits.csv": {"length": floats},
        "named.csv": {"name": names, "size": whole},
        "named-17-digits.csv": {"name": names, "size": floats},
        "named.parquet": {"name": names, "size": whole},
        "floats.npy": {"length": floats},
    }


def save(path: Path, table: dict[str, object]) -> None:
    if path.suffix == ".npy":
        np.save(path, table["length"])
    elif path.suffix == ".parquet":
        pyarrow.parquet.write_table(pa.table(table), path)
    else:
        pyarrow.csv.write_csv(pa.table(table), path, pyarrow.csv.WriteOptions(quoting_style="none"))


def run(args: list[object], expected: str = "") -> str:
    done = subprocess.run([sys.executable, *map(str, args)], capture_output=True, text=True)
    if done.returncode or expected not in done.stdout:
        raise SystemExit(f"wrong answer from {args}:\n{done.stdout}{done.stderr}")
    return done.stdout


def measure(path: Path, values: np.ndarray) -> list[str]:
    """The baseline's seconds, and each command's time as a multiple of that."""
    k = 5 * len(values)
    length = exact(evencut.cut_length(values, k))
    cut, apportion = (["-m", "evencut", command, path] for command in ("cut", "apportion"))
    jobs = {
        "read": functools.partial(run, ["-c", BASELINES[path.suffix], path]),
        "cut": functools.partial(run, [*cut, "-k", k], length),
        "apportion": functools.partial(run, [*apportion, "--seats", k], f"{k:,} seats"),
    }
    times = best_times(jobs, rounds=5, budget=20)
    base, ratios = times["read"], []
    for job in ("cut", "apportion"):
        ratios.append(f"{times[job] / base:.1f}")
        if path.suffix == ".csv":
            aim_at_most(TARGET, times[job] / base, f"{job} on {path.name}")
    peak = int(run(["-c", PEAK, sys.executable, *cut, "-k", k]).split()[-1])
    return [f"{base:.2f}", *ratios, f"{peak / 1e6:.0f}"]


def measure_writing(path: Path, k: int) -> list[str]:
    """The seconds that each command's CSV takes, and that as a multiple of Arrow's."""
    jobs = {
        "apportion": lambda: evencut.apportion(evencut.read_votes(path), k),
        "cut": lambda: evencut.cut(evencut.read_lengths(path), k),
        "cut with a saw": lambda: evencut.cut(evencut.read_lengths(path), k, **SAW),
    }
    cells = []
    for job, solve in jobs.items():
        times = writing_times(solve(), path.with_name("rows.csv"))
        ratio = times["evencut"] / times["arrow"]
        aim_at_most(TARGET, ratio, f"writing the CSV of {job} on {path.name}")
        cells += [f"{times['evencut']:.1f}", f"{ratio:.1f}"]
    return cells


def writing_times(result: Result, scratch: Path) -> dict[str, float]:
    """Arrow is given the table ready made, with the exact fractions already as text."""

    def write(path: Path | str) -> None:
        with open(path, "w", encoding="utf-8", newline="") as stream:
            write_csv(stream, report_of(result).rows())

    write(scratch)
    as_text = dict.fromkeys(["offcut", "piece_length"], pa.string())
    options = pyarrow.csv.ConvertOptions(column_types=as_text)
    table = pyarrow.csv.read_csv(scratch, convert_options=options)
    scratch.unlink()
    jobs = {
        "evencut": functools.partial(write, os.devnull),
        "arrow": functools.partial(pyarrow.csv.write_csv, table, os.devnull),
    }
    return best_times(jobs, rounds=3, budget=5)


def main() -> None:
    rows = int(float(sys.argv[1])) if sys.argv[1:] else 10**7
    lines, writing = [], []
    with tempfile.TemporaryDirectory() as folder:
        for name, table in columns(rows).items():
            path = Path(folder, name)
            save(path, table)
            size = f"{path.stat().st_size / 1e6:.0f}"
            lines.append([name, size, *measure(path, list(table.values())[-1])])
            writing.append([name, *measure_writing(path, 5 * rows)])
            path.unlink()
    headings = ["MB", "Reading alone, s", "`cut`, times that", "`apportion`, times that"]
    print_table([f"File of {rows:,} rows", *headings, "Peak MB of `cut`"], lines)
    jobs = ["`apportion`", "`cut`", "`cut` with kerf, trim and step"]
    headings = [heading for job in jobs for heading in (f"{job}, s", "times PyArrow")]
    print_table([f"Writing {rows:,} rows of CSV", *headings], writing)


if __name__ == "__main__":
    main()
