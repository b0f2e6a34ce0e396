"""The commands. Each loads its job only when it is run, so that a small one starts quickly.

A command's docstring is its help. Whatever follows a line ``Examples:`` is printed last, as it
stands.
"""

from __future__ import annotations

import sys
import threading
from collections.abc import Sequence

from evencut.cli import output, reading
from evencut.cli.messages import warn
from evencut.errors import InputError, bad_value
from evencut.inputs.numbers import to_whole
from evencut.jobs.options import Given, check_given, refuse
from evencut.messages import Option
from evencut.text import quote

DEFAULT_HOST, DEFAULT_PORT = "127.0.0.1", 8737


def cut_command(inputs: Sequence[str], given: Given) -> None:
    r"""Cut sticks into K equal pieces, as long as possible.

    Give the lengths, with or without units, as arguments, in a CSV, text, JSON or spreadsheet
    file, or on standard input (-).

    Examples:
      evencut cut 8 7 6 -k 9
      evencut cut 3x2.4m 180cm -k 10 --kerf 3mm --trim 10mm --step 1mm
      evencut cut "8' 3 1/2\"" 2x6ft -k 7 --kerf 1/8in --unit in
      evencut cut boards.csv -k 12 --plot plan.pdf
      evencut cut 10x2400 --length 700 -k 4 --fewest-sticks
      evencut cut boards.xlsx --length 450mm -o plan.csv
    """
    from evencut.jobs.cut import cut_job, note_split_lengths, rejoined_lengths

    work = cut_job(given)
    source = reading.source(rejoined_lengths(inputs))
    destination = output.check_output(given, inputs=[source.path])
    note_split_lengths(source.typed)
    destination.write(work(source))


def apportion_command(inputs: Sequence[str], given: Given) -> None:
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
    from evencut.jobs.apportion import apportion_job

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


def systems_command(inputs: Sequence[str], given: Given) -> None:
    """List the electoral systems that `evencut apportion --system` knows.

    Each comes with its rules, the years for which they hold, and what is left out.

    Examples:
      evencut systems
      evencut systems norway sweden
      evencut systems norway --toml > mine.toml
    """
    from evencut.elections.known_systems import systems
    from evencut.jobs.apportion import named_system
    from evencut.reports.systems import SystemsReport, as_toml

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


def compare_command(inputs: Sequence[str], given: Given) -> None:
    """Show the seats under the usual methods beside the exact quotas, and how proportional each is.

    Give the votes in a CSV, text, JSON or spreadsheet file, on standard input (-), or as
    arguments: NAME=VOTES or VOTES.

    Examples:
      evencut compare A=5200 B=3100 C=1700 --seats 9
      evencut compare votes.csv --seats 120 --threshold 5% --plot methods.png
      evencut compare votes.csv --seats 120 --method dhondt --method webster -o both.csv
    """
    from evencut.jobs.compare import compare_job

    work = compare_job(given)
    source = reading.source(inputs)
    output.check_output(given, inputs=[source.path]).write(work(source))


def split_command(inputs: Sequence[str], given: Given) -> None:
    """Split an amount by weights, into parts that add up to it exactly.

    Give the weights in a CSV, text, JSON or spreadsheet file, on standard input (-), or as
    arguments: NAME=WEIGHT or WEIGHT. Write the amount as 100.00 to split it into cents.

    Examples:
      evencut split 100.00 Ann=1 Bo=1 Cy=1
      evencut split 8.05 1 1 1 --step 0.05
      evencut split -1000 Ann=2 Bo=1
      evencut split 250000 teams.csv --value Staff --step 500 --min-amount 10000 -o budget.csv
    """
    from evencut.jobs.amounts import split_job

    work = split_job(inputs[0] if inputs else "", given)
    source = reading.source(inputs[1:])
    output.check_output(given, inputs=[source.path]).write(work(source))


def round_command(inputs: Sequence[str], given: Given) -> None:
    """Round a column or a table so that it still adds up.

    Each value goes down or up, and never further. Give a file, standard input (-), or arguments:
    NAME=VALUE or VALUE. For a table, give the range of its columns with --value; its row sums,
    column sums and total then go down or up too.

    Examples:
      evencut round 33.34 33.33 33.33
      evencut round shares.csv --step 0.1 --total 100
      evencut round sales.xlsx --value 2-5 --step 1000 -o rounded.csv
    """
    from evencut.jobs.amounts import round_job

    work = round_job(given)
    source = reading.source(inputs)
    output.check_output(given, inputs=[source.path]).write(work(source))


def cake_command(inputs: Sequence[str], given: Given) -> None:
    """Divide something so that nobody envies another's share.

    FILE has a row for each person and a column for each stretch, in order: days in a house, hours
    on an instrument, metres of shore. A cell says what that stretch is worth to that person, on
    any scale. Part of the whole is usually left over, by design.

    Examples:
      evencut cake examples/holiday-house.csv
      evencut cake examples/holiday-house.csv --disconnected --plot shares.png
      evencut cake bookings.xlsx --disconnected --epsilon 0.05 -o shares.csv
    """
    from evencut.jobs.cake import cake_job

    work = cake_job(given)
    if len(inputs) > 1:
        raise InputError("is one argument too many", "give one file", place=quote(inputs[1]))
    if not inputs and (sys.stdin is None or sys.stdin.isatty()):
        raise InputError("there is nothing to read", "give a table's file, or - for standard input")
    source = reading.file_source(inputs[0] if inputs else "-")
    output.check_output(given, inputs=inputs).write(work(source))


def serve_command(inputs: Sequence[str], given: Given) -> None:
    """Open a page in the browser for cutting, seats and cake.

    The page runs on this machine until Ctrl-C, loads nothing from the network, and stores nothing.

    Examples:
      evencut serve
      evencut serve --port 9000 --no-browser
    """
    import webbrowser

    from evencut.web.server.start import is_loopback, listen, require_web, serve, url_of

    if inputs:
        raise InputError("is not needed", "drop the file on the page", place=quote(inputs[0]))
    port = DEFAULT_PORT if given["port"] is None else to_whole(given["port"], Option("port"))
    if port > 65535:
        raise bad_value(Option("port"), port, "give a number up to 65535")
    host = DEFAULT_HOST if given["host"] is None else given["host"]
    require_web()
    with listen(host, port) as listener:
        if not is_loopback(listener):
            warn(
                "there is no login, and no encryption: anyone who can reach this machine "
                "can use the page; leave out --host to keep it to yourself"
            )
        url = url_of(listener)
        print(f"evencut is at {url} until you press Ctrl-C", flush=True)
        if not given["no_browser"]:
            # Some browsers do not return until they are closed.
            threading.Thread(target=webbrowser.open, args=(url,), daemon=True).start()
        serve(listener, host)


# Each command, with the words for its arguments in the usage line.
COMMANDS = {
    "cut": (cut_command, reading.INPUTS),
    "apportion": (apportion_command, reading.INPUTS),
    "systems": (systems_command, "[NAME | FILE]..."),
    "compare": (compare_command, reading.INPUTS),
    "split": (split_command, "AMOUNT [FILE | - | WEIGHT...]"),
    "round": (round_command, reading.INPUTS),
    "cake": (cake_command, "[FILE | -]"),
    "serve": (serve_command, ""),
}
