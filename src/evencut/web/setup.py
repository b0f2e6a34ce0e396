"""All that the page needs to build its forms, with the made-up examples that they open with."""

from __future__ import annotations

from collections.abc import Mapping
from typing import NamedTuple

from evencut.elections.known_systems import systems
from evencut.elections.system import System
from evencut.reports.systems import SystemsReport
from evencut.web import limits
from evencut.web.form import FIELDS, FORMS, not_compared, reading_fields

_RULES_IN_VIEW = ("seats", "method", "threshold", "district_threshold", "ties", "levelling")


class PageExample(NamedTuple):
    """A table, and the fields that go with it."""

    title: str
    table: str
    fields: Mapping[str, str | bool]
    districts: str = ""


_BOARDS = """\
Board, Length (mm), Quantity
Oak, 2400, 3
Ash, 1800, 2
Pine, 3000, 1
"""
_LUMBER = """\
Board, Length, Quantity
Cedar, 8 ft, 4
Offcut, 5 ft 7 1/2 in, 1
"""
_VOTES = """\
Party, Votes
Workers, 284310
Liberals, 97450
Greens, 131870
Islanders, 19240
Centre, 352680
Farmers, 76120
Pirates, 38330
Total, 1000000
"""
_DISTRICT_VOTES = """\
District, Workers, Centre, Greens, Farmers
Harbour, 21400, 15200, 9800, 1300
Hills, 5100, 11800, 2900, 4300
Islands, 1900, 2600, 700, 3100
"""
_DISTRICTS = """\
District, Seats
Harbour, 9
Hills, 5
Islands, 2
"""
_MONTHS = """\
Household, May, Jun, Jul, Aug, Sep
North flat, 8, 8, 4, 2, 2
South flat, 1, 4, 9, 6, 0
Attic, 2, 1, 3, 8, 8
"""

EXAMPLES = {
    "cut": [
        PageExample("Metric", _BOARDS, {"k": "16", "kerf": "3mm", "trim": "10mm", "step": "1mm"}),
        PageExample("Feet and inches", _LUMBER, {"k": "14", "kerf": "1/8in", "step": "1/16in"}),
    ],
    "seats": [
        PageExample("One list", _VOTES, {"seats": "120", "threshold": "5%"}),
        PageExample("Districts", _DISTRICT_VOTES, {"method": "dhondt"}, _DISTRICTS),
    ],
    "cake": [PageExample("A holiday house", _MONTHS, {})],
}


def page_setup() -> dict[str, object]:
    """The jobs with their fields and examples, the systems, and the limit on uploads."""
    return {
        "jobs": {job: _job(job) for job in FORMS},
        "systems": {name: _system(system) for name, system in systems().items()},
        "notCompared": not_compared(),
        "upload": {"bytes": limits.UPLOAD, "request": limits.REQUEST, "refusal": limits.TOO_LARGE},
    }


def _job(job: str) -> dict[str, object]:
    sections = [
        {"heading": heading, "fields": [field._asdict() for field in fields]}
        for heading, fields in FORMS[job].items()
    ]
    examples = [example._asdict() for example in EXAMPLES[job]]
    return {"sections": sections, "reading": reading_fields(job), "examples": examples}


def _system(system: System) -> dict[str, object]:
    """A system in words, and what it has for the fields that are left empty."""
    (about,) = zip(*SystemsReport([system]).rows().columns.values(), strict=True)
    _, title, years, rules, left_out = about
    empty = {}
    for name in _RULES_IN_VIEW:
        if (value := getattr(system, name)) is not None:
            choices = FIELDS["seats"][name].choices
            empty[name] = f"{choices[value] if choices else value} (law)"
    lines = [f"Years: {years}.", rules, f"Left out: {left_out}"]
    return {"title": title, "lines": lines, "empty": empty}
