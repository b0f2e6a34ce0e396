"""A table of valuations in, an envy-free division out."""

from __future__ import annotations

from evencut.cake import divide
from evencut.jobs.listener import progress
from evencut.jobs.options import Given, Work, refuse
from evencut.jobs.reading import read
from evencut.messages import Message, Option
from evencut.reading.read import read_valuations
from evencut.reading.source import Source
from evencut.reports.cake.division import DivisionReport
from evencut.reports.report import Report


def cake_job(given: Given) -> Work:
    """Check the options of a division."""
    connected = not given["disconnected"]
    if connected:
        fix = Message("add ", Option("disconnected"))
        refuse(given, ["epsilon"], "is only for shares in several parts", fix)

    def work(source: Source) -> Report:
        valuations = read(read_valuations, source, given)
        with progress("Dividing") as advance:
            division = divide(
                valuations, connected=connected, epsilon=given["epsilon"], progress=advance
            )
        return DivisionReport(division)

    return work
