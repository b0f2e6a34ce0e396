"""A table of valuations in, an envy-free division out."""

from __future__ import annotations

from evencut.cake import divide
from evencut.jobs.listener import progress
from evencut.jobs.options import Given, Work, check_given
from evencut.jobs.reading import read
from evencut.reading.read import read_valuations
from evencut.reading.source import Source
from evencut.reports.division import DivisionReport
from evencut.reports.report import Report


def cake_job(given: Given) -> Work:
    """Check the options of a division."""
    connected = not given["disconnected"]
    check_given("cake", given)

    def work(source: Source) -> Report:
        valuations = read(read_valuations, source, given)
        with progress("Dividing") as advance:
            division = divide(
                valuations, connected=connected, epsilon=given["epsilon"], progress=advance
            )
        return DivisionReport(division)

    return work
