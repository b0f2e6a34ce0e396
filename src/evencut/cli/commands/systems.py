"""``evencut systems``: the electoral systems that are known by name."""

from __future__ import annotations

from collections.abc import Sequence

from evencut.cli import output, reading
from evencut.elections.known_systems import systems
from evencut.errors import InputError
from evencut.jobs.apportion import named_system
from evencut.jobs.options import Given, check_given
from evencut.messages import Option
from evencut.reports.systems import SystemsReport, as_toml

INPUTS = "[NAME | FILE]..."


def command(inputs: Sequence[str], given: Given) -> None:
    """List the electoral systems that `evencut apportion --system` knows.

    Each comes with its rules, the years for which they hold, and what is left out.

    Examples:
      evencut systems
      evencut systems norway sweden
      evencut systems norway --toml > mine.toml
    """
    chosen = [named_system(reading.system_or_file(text)) for text in inputs]
    chosen = chosen or list(systems().values())
    if not given["toml"]:
        output.check_output(given, inputs=inputs).write(SystemsReport(chosen))
        return
    check_given("systems", given)
    if len(inputs) != 1:
        fix = "name it, as in `evencut systems norway --toml`"
        raise InputError("prints one system", fix, place=Option("toml"))
    output.write_data(as_toml(chosen[0]))
