"""The fields of each job's form. A field has the name of the option that it gives."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Literal, NamedTuple

from evencut.elections.systems.known import systems
from evencut.seats.methods import METHODS
from evencut.sticks.units import MILLIMETRES


class FormField(NamedTuple):
    """One field. ``lines`` is for an option that repeats, and has a value on each line."""

    name: str
    label: str
    hint: str = ""
    empty: str = ""  # what holds while nothing is typed or chosen
    kind: Literal["text", "number", "lines", "switch", "select"] = "text"
    choices: Mapping[str, str] | None = None  # of a select: each value with its label


def _switch(name: str, label: str, hint: str = "") -> FormField:
    return FormField(name, label, hint, kind="switch")


def _lines(name: str, label: str, hint: str) -> FormField:
    return FormField(name, label, hint, kind="lines")


def _select(name: str, label: str, empty: str, choices: Mapping[str, str]) -> FormField:
    return FormField(name, label, "", empty, "select", choices)


_METHOD_LABELS = {
    "dhondt": "D'Hondt (Jefferson)",
    "sainte-lague": "Sainte-Laguë (Webster)",
    "modified-sainte-lague": "Modified Sainte-Laguë",
    "largest-remainder": "Largest remainder (Hare)",
    "droop": "Droop quota",
    "hagenbach-bischoff-quota": "Hagenbach-Bischoff quota",
    "imperiali-quota": "Imperiali quota",
}
_METHODS = {name: _METHOD_LABELS.get(name, name.title()) for name in METHODS}
_SYSTEMS = {name: name.replace("-", " ").title().replace("Us ", "US ") for name in systems()}
_TIES = {"first": "Input order", "largest": "Most votes", "random": "Lot", "error": "Stop"}
_LEVELLING = {"each-district": "In each district", "anywhere": "Anywhere"}
_SEPARATORS = {name: name.title() for name in ("comma", "semicolon", "tab", "space", "none")}
_AUTOMATIC, _COLUMN = "Automatic", "A heading or a number."
_FOR_EACH = "N for all, NAME=N, or a heading."

_NAME = FormField("name", "Column of names", _COLUMN, _AUTOMATIC)
_VALUE = FormField("value", "Column of numbers", "One, or a range such as 3-9.", _AUTOMATIC)
_KEEP_COLUMNS = FormField("keep_columns", "Columns brought back", "Their numbers, such as 7.")
_ROWS = [
    _lines("where", "Row filter", "Year=2024 or Party!=Others, one a line."),
    FormField("keep_rows", "Rows brought back", "Their numbers, such as 8,12-14."),
    _switch("keep_totals", "Count totals", "Totals and turnout count like any other row."),
]
_FORMAT = [
    FormField("sheet", "Sheet", "A workbook's, by name or number.", _AUTOMATIC),
    FormField("header", "Header row", "A row, rows such as 6-9, or none.", _AUTOMATIC),
    _select("decimal", "Decimal mark", _AUTOMATIC, {"point": "Point", "comma": "Comma"}),
    _select("separator", "Separator", _AUTOMATIC, _SEPARATORS),
    FormField("encoding", "Encoding", "Such as utf-8 or cp1250.", _AUTOMATIC),
]
READING = "Reading the table"
_DISTRICTS_FILE = "Reading the districts"

# Each job's fields under their headings. Those under the first are in view.
FORMS = {
    "cut": {
        "Pieces and saw": [
            FormField("k", "Pieces", "How many you need.", kind="number"),
            FormField("kerf", "Kerf", "The saw's width.", "None"),
            FormField("trim", "Trim", "Cut off each end first.", "None"),
            FormField("step", "Step", "Round down to this.", "Exact"),
        ],
        "Fixed length and units": [
            FormField("length", "Piece length", "Cut all that fit at this length.", "The longest"),
            _select("unit", "Unit", "As in the table", {unit: unit for unit in MILLIMETRES}),
            _switch("fewest_sticks", "Fewest sticks", "At that length, cut only what you need."),
        ],
        READING: [
            _NAME,
            FormField("value", "Column of lengths", _COLUMN, _AUTOMATIC),
            FormField("quantity", "Column of quantities", _COLUMN, _AUTOMATIC),
            *_FORMAT,
            *_ROWS,
        ],
    },
    "seats": {
        "Rules": [
            _select("system", "Electoral system", "Own rules", _SYSTEMS),
            _select("method", "Method", "Sainte-Laguë (default)", _METHODS),
            FormField("seats", "Seats", "In all.", kind="number"),
            _lines("threshold", "Threshold", "5%, and on further lines NAME=8%."),
            _switch("margins", "Margins", "How close it is."),
            _switch("compare", "Methods side by side", "The usual ten, for one list."),
        ],
        "Ties, thresholds and bounds": [
            _select("ties", "Ties", "Input order (default)", _TIES),
            FormField("seed", "Seed", "Repeats a lot.", kind="number"),
            _lines("district_threshold", "District threshold", "The share needed in a district."),
            _lines("exempt", "Exempt", "Parties that need no threshold, one a line."),
            _lines("blank", "Blank votes", "A number or a name; for the threshold only."),
            FormField("first_divisor", "First divisor", "Such as 1.2."),
            _lines("min_seats", "Least seats", _FOR_EACH),
            _lines("max_seats", "Most seats", _FOR_EACH),
            _lines("base_seats", "Base seats", _FOR_EACH),
            _switch("order", "Order of the seats", "Each seat in turn, with its quotient."),
        ],
        "Alliances and seats already won": [
            _lines("alliances", "Alliances", "A+B, one a line, or a heading."),
            _lines("suballiances", "Suballiances", "The same within an alliance."),
            FormField("alliance_limit", "Lists in an alliance", "The most in one.", kind="number"),
            _lines("won", "Seats already won", "NAME=N, one a line, or a heading."),
            FormField("exempt_if_won", "Exempt with seats won", "This many.", kind="number"),
            _lines("without", "Rules switched off", "A system's, such as overhang."),
            _switch("overhang", "Overhang", "Seats won beyond a share enlarge the house."),
            _switch("majority_clause", "Majority clause", "Most votes give most seats."),
        ],
        "Across districts": [
            _select("levelling", "Levelling", "None", _LEVELLING),
            FormField("levelling_seats", "Levelling seats", "In each, or in all.", kind="number"),
            _switch("open_districts", "Open districts", "No threshold for district seats."),
            _switch("return_excess", "Return excess", "Seats beyond a share go back."),
            _switch("parties_first", "Parties first", "Then each party's lists."),
            _switch("biproportional", "Biproportional", "Meet the party totals too."),
            _switch("weight_by_seats", "Weight by seats", "A voter has a vote for each seat."),
            _switch("round_voters", "Round voters", "Round those weights before adding."),
            _switch("strongest_list", "Strongest list", "It is sure of a seat."),
            _lines("party_seats", "Party totals", "NAME=N, one a line."),
        ],
        READING: [
            _NAME,
            _VALUE,
            FormField("district", "Column of districts", _COLUMN, _AUTOMATIC),
            *_FORMAT,
            _KEEP_COLUMNS,
            *_ROWS,
            _switch("sum", "Add up rows", "Those of each name, or each column."),
        ],
        _DISTRICTS_FILE: [
            FormField("districts_name", "Districts' names", _COLUMN, _AUTOMATIC),
            FormField("districts_seats", "Districts' seats", _COLUMN, _AUTOMATIC),
            FormField("districts_blank", "Districts' blank votes", _COLUMN, _AUTOMATIC),
            FormField("districts_sheet", "Districts' sheet", "By name or number.", _AUTOMATIC),
        ],
    },
    "cake": {
        "Shares": [
            _switch("disconnected", "Shares in several parts", "This allows a fuller share."),
        ],
        "Five or more people": [
            FormField(
                "epsilon", "Epsilon", "In several parts, each of n gets (1 - epsilon)/n.", "0.1"
            ),
        ],
        READING: [_NAME, _VALUE, *_FORMAT, _KEEP_COLUMNS, *_ROWS],
    },
}
FIELDS = {
    job: {field.name: field for fields in form.values() for field in fields}
    for job, form in FORMS.items()
}
# Those that a comparison of methods takes, beside the fields for reading one list.
_COMPARED = ("seats", "threshold", "exempt", "blank", "min_seats", "max_seats", "base_seats")


def reading_fields(job: str) -> dict[str, list[str]]:
    """For the table and for the districts, the fields that say how to read it."""
    headings = {"table": READING, "districts": _DISTRICTS_FILE}
    found = {key: FORMS[job][heading] for key, heading in headings.items() if heading in FORMS[job]}
    return {key: [field.name for field in fields] for key, fields in found.items()}


def not_compared() -> list[str]:
    """What a comparison of methods has no use for."""
    taken = {*_COMPARED, "ties", "seed", "compare", *reading_fields("seats")["table"]}
    return ["districts", *(name for name in FIELDS["seats"] if name not in taken - {"district"})]
