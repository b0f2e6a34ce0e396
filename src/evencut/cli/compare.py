"""``evencut compare``."""

from __future__ import annotations

from typing import Annotated

from evencut.cli import reading
from evencut.cli import seat_options as shared
from evencut.cli.messages import note, progress
from evencut.cli.one_district import name_column, names_at, tie_object
from evencut.cli.output import FormatOption, OutputOption, PlotOption, check_output
from evencut.errors import InputError
from evencut.inputs.numbers import to_whole
from evencut.reading.read import Reading
from evencut.reports.write import Rows
from evencut.seats.comparison import Comparison, compare
from evencut.seats.methods import METHODS, find_method


def command(
    inputs: reading.Inputs = None,
    seats: shared.Seats = None,
    methods: Annotated[
        shared.Each,
        shared.option("--method", "METHOD", "Compare only these. Repeatable.", list(METHODS)),
    ] = None,
    min_seats: shared.MinSeats = None,
    max_seats: shared.MaxSeats = None,
    base_seats: shared.BaseSeats = None,
    threshold: shared.Threshold = None,
    exempt: shared.Exempt = None,
    ties: shared.Ties = None,
    seed: shared.Seed = None,
    format: FormatOption = None,
    file: OutputOption = None,
    plot: PlotOption = None,
    name: reading.Name = None,
    value: reading.Value = None,
    where: reading.Where = None,
    sheet: reading.Sheet = None,
    encoding: reading.Encoding = None,
    decimal: reading.DecimalMark = None,
    header: reading.Header = None,
    separator: reading.Separator = None,
    keep_totals: reading.KeepTotals = False,
) -> None:
    """Show the seats under every method beside the exact quotas, and how proportional each is.

    Examples:
      evencut compare A=5200 B=3100 C=1700 --seats 9
      evencut compare votes.csv --seats 120 --threshold 5% --plot methods.png
      evencut compare votes.csv --seats 120 --method dhondt --method webster -o both.csv
    """
    if seats is None:
        raise InputError("give the number of seats, as in --seats 120")
    house = to_whole(seats, "--seats", 1)
    chosen = [find_method(method) for method in methods] if methods else None
    source = reading.source(inputs)
    output = check_output(format, file, plot, inputs=[source.path])
    rule = shared.tie_rule(ties, seed)
    how = Reading(
        name=name,
        value=value,
        where=where or (),
        sheet=sheet,
        encoding=encoding,
        decimal=decimal,
        header=header,
        separator=separator,
        keep_totals=keep_totals,
    )
    entries = shared.read_named(source, how)
    flags = {
        "--min-seats": min_seats,
        "--max-seats": max_seats,
        "--base-seats": base_seats,
        "--threshold": threshold,
    }
    rules = shared.one_district_rules(entries, flags, exempt)
    with progress("Comparing"):
        result = compare(entries.weights, house, chosen, ties=rule.name, seed=rule.seed, **rules)
    for text in result.notes:
        note(text)
    for tie in result._ties():
        shared.warn_of_tie(tie, rule)
    columns = {"name": name_column(result.names), "votes": entries.weights.values}
    by_method = dict(zip(result.methods, result.seats, strict=True))
    about = {"seats": house, "seed": result.seed}
    output.emit(
        table=result._table,
        rows=lambda: Rows(columns | {"quota": result.quotas} | by_method),
        document=lambda rows: about | {"methods": _summaries(result), "rows": rows},
        plot=result.plot,
    )


def _summaries(result: Comparison) -> list[dict[str, object]]:
    return [
        {
            "method": method,
            "gallagher": result.gallagher[method],
            "loosemore_hanby": result.loosemore_hanby[method],
            "violations": names_at(result.method(method), violations),
            "tie": tie_object(result.method(method)),
        }
        for method, violations in result.violations.items()
    ]
