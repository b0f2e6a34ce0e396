"""``evencut compare``."""

from __future__ import annotations

from collections.abc import Sequence

from evencut.cli import output, reading, seat_flags
from evencut.cli.flags import Flag
from evencut.jobs.compare import compare_job
from evencut.jobs.options import Given
from evencut.seats.methods import METHODS

INPUTS = reading.INPUTS
FLAGS = {
    "Seats and methods": [
        seat_flags.SEATS,
        Flag("method", "METHOD", "Compare only these. Repeatable.", list(METHODS), repeats=True),
    ],
    "Bounds": seat_flags.BOUNDS,
    "Thresholds": [seat_flags.THRESHOLD, seat_flags.EXEMPT, seat_flags.BLANK],
    "Ties": seat_flags.TIES,
    "Output": output.FLAGS,
    **reading.flags(reading.KEEP_COLUMNS, reading.SUM),
}


def command(inputs: Sequence[str], given: Given) -> None:
    """Show the seats under the usual methods beside the exact quotas, and how proportional each is.

    Give the votes in a CSV, text, JSON or spreadsheet file, on standard input (-), or as
    arguments: NAME=VOTES or VOTES.

    Examples:
      evencut compare A=5200 B=3100 C=1700 --seats 9
      evencut compare votes.csv --seats 120 --threshold 5% --plot methods.png
      evencut compare votes.csv --seats 120 --method dhondt --method webster -o both.csv
    """
    work = compare_job(given)
    source = reading.source(inputs)
    output.check_output(given, inputs=[source.path]).write(work(source))
