"""``evencut apportion``: its flags, and which of them go together."""

from __future__ import annotations

from typing import Annotated

import typer

from evencut.cli import reading
from evencut.cli import seat_options as shared
from evencut.cli.output import FormatOption, OutputOption, PlotOption, check_output
from evencut.cli.seat_options import Each, option, refuse
from evencut.errors import InputError
from evencut.inputs.numbers import to_whole
from evencut.reading.read import Reading
from evencut.seats.methods import METHODS, find_method


def command(
    inputs: reading.Inputs = None,
    seats: shared.Seats = None,
    method: Annotated[
        str | None,
        option(
            "--method",
            "METHOD",
            f"{', '.join(METHODS)}, or a formula such as 3j+1. The default is sainte-lague.",
            list(METHODS),
        ),
    ] = None,
    first_divisor: Annotated[
        str | None, option("--first-divisor", "X", "Replace the first divisor, as in 1.2, 3, 5.")
    ] = None,
    min_seats: shared.MinSeats = None,
    max_seats: shared.MaxSeats = None,
    base_seats: shared.BaseSeats = None,
    threshold: shared.Threshold = None,
    exempt: shared.Exempt = None,
    ties: shared.Ties = None,
    seed: shared.Seed = None,
    margins: Annotated[
        bool, typer.Option("--margins", help="Show the votes that would gain or lose a seat.")
    ] = False,
    districts: Annotated[
        str | None, option("--districts", "FILE", "The districts' seats, and any blank ballots.")
    ] = None,
    district_threshold: Annotated[
        Each, option("--district-threshold", "SHARE", "The share needed in a district.")
    ] = None,
    biproportional: Annotated[
        bool, typer.Option("--biproportional", help="Meet party totals as well as the districts'.")
    ] = False,
    weight_by_seats: Annotated[
        bool, typer.Option("--weight-by-seats", help="A voter has a vote for each district seat.")
    ] = False,
    strongest_list: Annotated[
        bool, typer.Option("--strongest-list", help="Each district's strongest list gets a seat.")
    ] = False,
    party_seats: Annotated[
        Each, option("--party-seats", "FILE", "Given party totals: a file, or NAME=N repeated.")
    ] = None,
    format: FormatOption = None,
    file: OutputOption = None,
    plot: PlotOption = None,
    name: reading.Name = None,
    value: reading.Value = None,
    district: reading.District = None,
    where: reading.Where = None,
    sheet: reading.Sheet = None,
    encoding: reading.Encoding = None,
    decimal: reading.DecimalMark = None,
    header: reading.Header = None,
    separator: reading.Separator = None,
    keep_totals: reading.KeepTotals = False,
    districts_name: reading.DistrictsName = None,
    districts_seats: reading.DistrictsSeats = None,
    districts_blank: reading.DistrictsBlank = None,
    districts_sheet: Annotated[
        str | None, option("--districts-sheet", "SHEET", "The districts file's sheet.")
    ] = None,
) -> None:
    """Share out seats in proportion to votes, in one district or in many.

    Give the votes in a file, on standard input, or as arguments: NAME=VOTES or VOTES.

    Examples:
      evencut apportion A=5200 B=3100 C=1700 --seats 9 --method dhondt
      evencut apportion votes.csv --seats 120 --threshold 5% --margins --plot house.svg
      evencut apportion states.xlsx --seats 435 --method hill -o seats.csv
      evencut apportion votes.csv --districts seats.csv --threshold 5% --threshold Union=8%
      evencut apportion votes.csv --districts seats.csv --biproportional --weight-by-seats
    """
    bounds = {"--min-seats": min_seats, "--max-seats": max_seats, "--base-seats": base_seats}
    double = {
        "--weight-by-seats": weight_by_seats,
        "--strongest-list": strongest_list,
        "--party-seats": party_seats,
    }
    whole = {
        "--biproportional": biproportional,
        "--district-threshold": district_threshold,
        "--district": district,
        "--districts-name": districts_name,
        "--districts-seats": districts_seats,
        "--districts-blank": districts_blank,
        "--districts-sheet": districts_sheet,
    }
    if districts is None:
        refuse(whole, "needs each district's seats: add --districts FILE, or leave it out")
    else:
        refuse(bounds, "applies to one district only: leave it out with --districts")
    if biproportional:
        refuse({"--margins": margins}, "is not available with --biproportional: leave it out")
    else:
        refuse(double, "applies to --biproportional only: add that, or leave it out")
    house = None if seats is None else to_whole(seats, "--seats")
    chosen = find_method("sainte-lague" if method is None else method, first_divisor)
    source = reading.source(inputs)
    output = check_output(format, file, plot, inputs=[source.path, districts, *(party_seats or ())])
    how = Reading(
        name=name,
        value=value,
        district=district,
        where=where or (),
        sheet=sheet,
        encoding=encoding,
        decimal=decimal,
        header=header,
        separator=separator,
        keep_totals=keep_totals,
    )
    if districts is None:
        from evencut.cli import one_district

        if house is None:
            raise InputError("give the number of seats, as in --seats 120, or --districts FILE")
        rule = shared.tie_rule(ties, seed)
        entries = shared.read_named(source, how)
        rules = shared.one_district_rules(entries, bounds | {"--threshold": threshold}, exempt)
        one_district.run(entries, house, chosen, rules, rule, margins, output)
        return

    from evencut.cli import election

    rule = shared.tie_rule(ties, seed)
    columns = Reading(
        name=districts_name,
        value=districts_seats,
        sheet=districts_sheet,
        encoding=encoding,
        decimal=decimal,
    )
    files = election.read(source, how, districts, columns, districts_blank, house)
    rules = election.thresholds(files, threshold, district_threshold, exempt)
    if biproportional:
        rules |= {"weight_by_seats": weight_by_seats, "strongest_list": strongest_list}
        election.run_biproportional(files, chosen, rules, party_seats, rule, output)
    else:
        election.run_districts(files, chosen, rules, rule, margins, output)
