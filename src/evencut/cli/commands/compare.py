"""``evencut compare``."""

from __future__ import annotations

from collections.abc import Sequence

from evencut.cli import output, reading
from evencut.jobs.compare import compare_job
from evencut.jobs.options import Given

INPUTS = reading.INPUTS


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
