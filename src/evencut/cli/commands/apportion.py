"""``evencut apportion``."""

from __future__ import annotations

from collections.abc import Sequence

from evencut.cli import output, reading
from evencut.errors import InputError
from evencut.jobs.apportion import apportion_job
from evencut.jobs.options import Given, refuse

INPUTS = reading.INPUTS


def command(inputs: Sequence[str], given: Given) -> None:
    """Share out seats in proportion to votes, in one district or in many.

    Give the votes in a CSV, text, JSON or spreadsheet file, on standard input (-), or as
    arguments: NAME=VOTES or VOTES.

    Examples:
      evencut apportion A=5200 B=3100 C=1700 --seats 9 --method dhondt
      evencut apportion votes.csv --seats 120 --threshold 5% --margins --plot house.svg
      evencut apportion states.xlsx --seats 435 --method hill -o seats.csv
      evencut apportion votes.csv --system norway --districts seats.csv
      evencut apportion votes.csv --districts seats.csv --threshold 5% --threshold Union=8%
      evencut apportion votes.csv --districts seats.csv --biproportional --weight-by-seats
    """
    work = apportion_job({**given, **_further_files(given)})
    source = reading.source(inputs)
    read = [source.path, given["districts"], given["system"], *given["party_seats"]]
    destination = output.check_output(given, inputs=read)
    if given["order"] and destination.format == "csv":
        refuse(
            given, ["margins"], "has no place in the CSV of --order", "leave one out, or use JSON"
        )
    if given["districts"] == "-" and source.path is None and not source.typed:
        raise InputError("standard input can hold the votes or the districts", "give one as a file")
    destination.write(work(source))


def _further_files(given: Given) -> Given:
    """The flags that may name a file, with the file in place of its name."""
    files: dict[str, object] = {}
    if given["system"] is not None:
        files["system"] = reading.system_or_file(given["system"])
    if given["districts"] is not None:
        files["districts"] = reading.file_source(given["districts"])
    if len(totals := given["party_seats"]) == 1 and "=" not in totals[0]:
        files["party_seats"] = (reading.file_source(totals[0]),)
    return files
