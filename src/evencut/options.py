"""The table of options: what each is called, what it takes, and where it applies.

The command's flags, the page's fields, the keys of a system's TOML file, the arguments that a job
passes on and the errors for options that do not go together are all drawn from it.
"""

from __future__ import annotations

from collections.abc import Collection, Mapping, Sequence
from functools import cache
from typing import Literal, NamedTuple

from evencut.errors import InputError
from evencut.messages import Message, Option


class Kind(NamedTuple):
    """What an option takes. One of the kind ``lines`` may be given several times."""

    field: Literal["switch", "number", "text", "lines", "select"]
    metavar: str | None = None  # what the command's help calls the value


class Spec(NamedTuple):
    """One row of the table.

    Attributes:
        name: As in Python.
        label: What the page calls it. Without a label, it has no field there.
        help: What it does, for the command's help, the page and the description of a system.
        ways: Where it applies, if not wherever its section does: the names of commands, ``elect``
            for an argument of that function, and ``system`` for a key of a system.
        empty: What the page shows while nothing is typed or chosen.
        choices: Its values with their labels. ``jobs.options.choices_of`` has the long lists.
        least: The least that a rule's whole number may be.
        is_on: Whether a switch is on unless it is switched off.
        needs: The options that it means nothing without. They stand above it in the table.
        excludes: The options that it does not go with.
        instead: The option that takes its place where the districts have a file.
        twice: The error for two different values, where the last must not simply win.
    """

    name: str
    kind: Kind
    label: str = ""
    help: str = ""
    ways: str = ""
    empty: str = ""
    choices: Mapping[str, str] = {}
    spellings: Sequence[str] = ()  # of its flag, where the name does not give them
    least: int = 0
    is_on: bool = False
    needs: Sequence[str] = ()
    excludes: Sequence[str] = ()
    instead: str = ""
    twice: str = ""

    @property
    def default(self) -> bool | None:
        """The value with which it has no effect."""
        return self.is_on if self.kind is SWITCH else None


SWITCH, WHOLE, NUMBER = Kind("switch"), Kind("number", "N"), Kind("text", "X")
COLUMN, SHEET, FILE = Kind("text", "COL"), Kind("text", "SHEET"), Kind("text", "FILE")
LENGTH, METHOD = Kind("text", "LENGTH"), Kind("select", "METHOD")
SEATS_EACH, AMOUNT_EACH = Kind("lines", "N"), Kind("lines", "X")
SHARE_EACH, ALLIED = Kind("lines", "SHARE"), Kind("lines", "COL|A+B")
VALUE = Kind("text")  # of an option that has no flag

# No option, but a fact that rows may need or exclude. Either of two options brings it about.
BY_DISTRICT = "votes by district"
_BRING_DISTRICTS = frozenset({"district_seats", "parties_first"})

_RULES, _ARGUMENTS = "apportion elect system", "apportion elect"
_READERS = "cut apportion compare split round cake"
_AUTO = "Automatic"

# Each section's heading, where its options apply, and the options.
_SECTIONS: dict[tuple[str, str], list[Spec]] = {
    ("Pieces", "cut"): [
        Spec("k", Kind("number", "K"), "Pieces", "How many to cut.", spellings=["-k", "pieces"]),
        Spec(
            "length",
            LENGTH,
            "Piece length",
            "Cut all the pieces of this length that fit.",
            empty="The longest",
            twice="mixed lengths are another problem, which evencut does not solve",
        ),
        Spec(
            "fewest_sticks",
            SWITCH,
            "Fewest sticks",
            "At that length, cut only so many pieces, from as few sticks as possible.",
            needs=["length", "k"],
        ),
    ],
    ("The saw", "cut"): [
        Spec("kerf", LENGTH, "Kerf", "The saw's width.", empty="None"),
        Spec("trim", LENGTH, "Trim", "Cut off each end first.", empty="None"),
        Spec("step", LENGTH, "Step", "Round down to this.", empty="Exact", excludes=["length"]),
    ],
    ("Electoral system", "apportion"): [
        Spec(
            "system",
            Kind("select", "NAME"),
            "Electoral system",
            "A system that `evencut systems` lists, or your own .toml file.",
            empty="Own rules",
        ),
        Spec("without", Kind("lines", "RULE"), "Rules switched off", "A rule, such as overhang."),
    ],
    ("A system's own keys", "system"): [
        Spec("name", VALUE),
        Spec("title", VALUE),
        Spec("years", VALUE),
        Spec("left_out", VALUE),
        Spec("by_district", SWITCH),
        Spec("threshold_for", VALUE),
        Spec("counts_blank", SWITCH, is_on=True),
        Spec("columns", VALUE),
    ],
    ("Seats and method", _RULES): [
        Spec("seats", WHOLE, "Seats", "How many there are in all.", f"{_RULES} compare"),
        Spec(
            "method",
            METHOD,
            "Method",
            "{choices}, or a formula such as 3j+1. The default is sainte-lague.",
            empty="Sainte-Laguë (default)",
        ),
        Spec("method", Kind("lines", "METHOD"), "", "Compare only these.", "compare"),
        Spec(
            "first_divisor",
            NUMBER,
            "First divisor",
            "Replace the first divisor, as in 1.2, 3, 5.",
        ),
    ],
    ("Step and method", "split"): [
        Spec("step", NUMBER, "", "The smallest unit. The default is the amount's last digit."),
        Spec("method", METHOD, "", "As for apportion. The default is largest-remainder."),
        Spec("first_divisor", NUMBER, "", "Replace the first divisor, as in 1.2, 3, 5."),
    ],
    ("Rounding", "round"): [
        Spec("step", NUMBER, "", "What to round to, such as 0.01 or 1000. The default is 1."),
        Spec("total", NUMBER, "", "What one column adds up to. The default is its rounded sum."),
    ],
    ("Shares", "cake"): [
        Spec("disconnected", SWITCH, "Shares in several parts", "This allows a fuller share."),
        Spec(
            "epsilon",
            NUMBER,
            "Epsilon",
            "In several parts, each of n > 4 people gets (1 - epsilon)/n. The default is 0.1.",
            empty="0.1",
            needs=["disconnected"],
        ),
    ],
    ("Bounds", f"{_ARGUMENTS} compare"): [
        Spec(
            "min_seats",
            SEATS_EACH,
            "Least seats",
            "At least N each; or NAME=N, or a heading.",
            excludes=[BY_DISTRICT],
        ),
        Spec(
            "max_seats",
            SEATS_EACH,
            "Most seats",
            "At most N each; or NAME=N, or a heading.",
            excludes=["levelling", "biproportional", "parties_first"],
        ),
        Spec(
            "base_seats",
            SEATS_EACH,
            "Base seats",
            "First N each, the rest by votes; or NAME=N, or a heading.",
            excludes=[BY_DISTRICT],
        ),
    ],
    ("Bounds", "split"): [
        Spec("min_amount", AMOUNT_EACH, "", "At least X each; or NAME=X, or a heading."),
        Spec("max_amount", AMOUNT_EACH, "", "At most X each; or NAME=X, or a heading."),
        Spec("min_seats", SEATS_EACH, "", "The least amount, counted in steps."),
        Spec("max_seats", SEATS_EACH, "", "The greatest amount, counted in steps."),
    ],
    ("Thresholds", f"{_RULES} compare"): [
        Spec(
            "threshold",
            SHARE_EACH,
            "Threshold",
            "The share of all votes needed: 5%; or NAME=8%, or a heading.",
        ),
        Spec(
            "district_threshold",
            SHARE_EACH,
            "District threshold",
            "The share needed in a district.",
            _RULES,
            needs=[BY_DISTRICT],
        ),
        Spec("exempt", Kind("lines", "NAME"), "Exempt", "Needs no threshold."),
        Spec("blank", VALUE, ways="elect"),
        Spec(
            "blank",
            Kind("lines", "N|NAME"),
            "Blank votes",
            "Votes that count only toward the threshold: a number or a name.",
            "apportion compare",
            excludes=[BY_DISTRICT],
            instead="districts_blank",
        ),
        Spec(
            "keep_others",
            SWITCH,
            "Seat “Others”",
            "Let a row such as Others win seats, as one party.",
            "apportion compare elect",
        ),
    ],
    ("Ties", "apportion compare split round elect"): [
        Spec(
            "ties",
            Kind("select", "RULE"),
            "Ties",
            "first (the default), largest, random or error.",
            f"{_RULES} compare split round",
            empty="Input order (default)",
            choices={
                "first": "Input order",
                "largest": "Most votes",
                "random": "Lot",
                "error": "Stop",
            },
        ),
        Spec("seed", WHOLE, "Seed", "Repeat a lot that was drawn at random."),
    ],
    ("Alliances and seats already won", _RULES): [
        Spec(
            "alliances",
            ALLIED,
            "Alliances",
            "Lists that compete as one: A+B, or a heading.",
            _ARGUMENTS,
            excludes=["biproportional"],
        ),
        Spec(
            "suballiances",
            ALLIED,
            "Suballiances",
            "The same within an alliance.",
            _ARGUMENTS,
            excludes=["biproportional"],
        ),
        Spec(
            "alliance_limit",
            WHOLE,
            "Lists in an alliance",
            "The most lists in one alliance.",
            least=2,
        ),
        Spec(
            "won",
            Kind("lines", "COL|NAME=N"),
            "Seats already won",
            "Seats won in constituencies: NAME=N, or a heading.",
            _ARGUMENTS,
            excludes=["biproportional"],
        ),
        Spec(
            "keep_won",
            SWITCH,
            help="A winner loses a seat that the party's share does not cover.",
            ways="elect system",
            is_on=True,
            needs=["won"],
        ),
        Spec(
            "overhang",
            SWITCH,
            "Overhang",
            "Seats won beyond a party's share enlarge the house.",
            needs=["won"],
            excludes=["keep_won", "levelling", "biproportional"],
        ),
        Spec(
            "exempt_if_won",
            WHOLE,
            "Exempt with seats won",
            "A party that has won N seats needs no threshold.",
            least=1,
            needs=["won"],
        ),
        Spec(
            "majority_clause",
            SWITCH,
            "Majority clause",
            "A majority of the votes that take part is sure of a majority of the seats.",
            excludes=["levelling", "biproportional"],
        ),
    ],
    ("Several districts", "apportion"): [
        Spec("district_seats", VALUE, ways="elect", excludes=["parties_first", "majority_clause"]),
        Spec("districts", FILE, "", "The districts' seats, and any blank ballots."),
        Spec(
            "districts_name",
            COLUMN,
            "Districts' names",
            "The districts file's column of districts.",
            needs=["district_seats"],
        ),
        Spec(
            "districts_seats",
            COLUMN,
            "Districts' seats",
            "Its column of seats.",
            needs=["district_seats"],
        ),
        Spec(
            "districts_blank",
            COLUMN,
            "Districts' blank votes",
            "Its column of blank ballots.",
            needs=["district_seats"],
        ),
        Spec("districts_sheet", SHEET, "Districts' sheet", "Its sheet.", needs=["district_seats"]),
    ],
    ("Levelling seats, and parties first", _RULES): [
        Spec(
            "levelling",
            Kind("select", "WHERE"),
            "Levelling",
            "each-district or anywhere.",
            empty="None",
            choices={"each-district": "In each district", "anywhere": "Anywhere"},
            needs=["district_seats"],
        ),
        Spec(
            "levelling_seats",
            WHOLE,
            "Levelling seats",
            "How many: in each district (one by default), or in all.",
            needs=["levelling"],
        ),
        Spec(
            "open_districts",
            SWITCH,
            "Open districts",
            "The threshold is for levelling seats only.",
            needs=["levelling"],
        ),
        Spec(
            "return_excess",
            SWITCH,
            "Return excess",
            "A party hands back district seats beyond its share of the house.",
            needs=["levelling"],
        ),
        Spec(
            "parties_first",
            SWITCH,
            "Parties first",
            "Parties first, and then each party's seats among its district lists.",
            excludes=["levelling", "biproportional"],
        ),
    ],
    ("Biproportional apportionment", _RULES): [
        Spec(
            "biproportional",
            SWITCH,
            "Biproportional",
            "The seats meet both the districts' and the parties' totals.",
            needs=["district_seats"],
            excludes=["levelling"],
        ),
        Spec(
            "weight_by_seats",
            SWITCH,
            "Weight by seats",
            "The party totals follow each list's votes over its district's seats.",
            needs=["biproportional"],
        ),
        Spec(
            "round_voters",
            SWITCH,
            "Round voters",
            "Those voter numbers are rounded before they are added.",
            needs=["biproportional", "weight_by_seats"],
        ),
        Spec(
            "strongest_list",
            SWITCH,
            "Strongest list",
            "Each district's strongest list gets a seat.",
            needs=["biproportional"],
        ),
        Spec(
            "party_seats",
            Kind("lines", "FILE"),
            "Party totals",
            "The party totals: NAME=N. The command also takes a file.",
            _ARGUMENTS,
            needs=["biproportional"],
            excludes=["threshold", "district_threshold", "weight_by_seats"],
        ),
    ],
    ("Your own system", "systems"): [
        Spec(
            "toml",
            SWITCH,
            help="Print one system's declaration, to start from. Save it with >.",
            excludes=["format", "output"],
        ),
    ],
    ("Output", f"{_READERS} systems"): [
        Spec("unit", Kind("select", "UNIT"), "Unit", "One of {choices}.", "cut", "As in the table"),
        Spec("margins", SWITCH, "Margins", "The votes that gain or lose a seat.", "apportion"),
        Spec(
            "order",
            SWITCH,
            "Order of the seats",
            "Each seat in turn, with its quotient.",
            "apportion",
            excludes=[BY_DISTRICT],
        ),
        Spec(
            "format",
            Kind("select", "FORMAT"),
            help="table (the default), csv or json.",
            choices=dict.fromkeys(["table", "csv", "json"], ""),
        ),
        Spec(
            "output",
            FILE,
            help="Write to a .csv, .tsv, .json or .txt file.",
            spellings=["-o", "output"],
        ),
        Spec(
            "plot",
            FILE,
            help="Draw the result in a .svg, .png or .pdf file.",
            ways="cut apportion compare cake",
        ),
        Spec("plot_steps", SWITCH, "", "Draw the step function m(l).", "cut", needs=["plot"]),
    ],
    ("Columns and rows", _READERS): [
        Spec("name", COLUMN, "Column of names", "The column of names: heading or number."),
        Spec("value", COLUMN, "Column of lengths", "The column of lengths.", "cut"),
        Spec(
            "value",
            COLUMN,
            "Column of numbers",
            "The column of numbers; in a wide table 3-9, or shared words.",
            "apportion compare split round cake",
        ),
        Spec("quantity", COLUMN, "Column of quantities", "The column of quantities.", "cut"),
        Spec(
            "district",
            COLUMN,
            "Column of districts",
            "The votes' column of districts.",
            "apportion",
            needs=[BY_DISTRICT],
        ),
        Spec(
            "where",
            Kind("lines", "COL=VALUE"),
            "Row filter",
            "Keep only these rows, as with Year=2024; != leaves them out.",
        ),
        Spec("keep_totals", SWITCH, "Count totals", "Count totals and turnout like any other row."),
        Spec(
            "keep_rows",
            Kind("text", "ROWS"),
            "Rows brought back",
            "Count these rows, such as 8,12-14, whatever they look like.",
        ),
        Spec(
            "keep_columns",
            Kind("text", "COLS"),
            "Columns brought back",
            "The same for the columns of a wide table.",
            "apportion compare split round cake",
        ),
        Spec(
            "sum",
            SWITCH,
            "Add up rows",
            "Add up the rows of each name, or each column of numbers.",
            "apportion compare split round",
        ),
    ],
    ("Reading the file", _READERS): [
        Spec("sheet", SHEET, "Sheet", "A workbook's sheet: name or number."),
        Spec(
            "encoding",
            Kind("text", "NAME"),
            "Encoding",
            "The file's encoding, such as utf-8 or cp1250.",
            empty=_AUTO,
            choices=dict.fromkeys(["utf-8", "utf-16", "cp1252", "cp1250"], ""),
        ),
        Spec(
            "decimal",
            Kind("select", "MARK"),
            "Decimal mark",
            "The decimal mark: point or comma.",
            empty=_AUTO,
            choices={"point": "Point", "comma": "Comma"},
        ),
        Spec(
            "header",
            Kind("text", "ROW"),
            "Header row",
            "The header's row, its rows (6-9), or none.",
            empty=_AUTO,
            choices={"none": ""},
        ),
        Spec(
            "separator",
            Kind("select", "SIGN"),
            "Separator",
            "What parts the columns: a sign, tab, space or none.",
            empty=_AUTO,
            choices={name: name.title() for name in ("comma", "semicolon", "tab", "space", "none")},
        ),
    ],
    ("Address and browser", "serve"): [
        Spec("port", WHOLE, "", "The port. The default is 8737, and 0 takes a free one."),
        Spec("host", Kind("text", "H"), "", "Listen here, for others too. There is no login."),
        Spec("no_browser", SWITCH, "", "Print the page's address, and do not open it."),
    ],
}

# What an error calls an option that is needed, and the option that gives it.
_NEEDED = {
    BY_DISTRICT: (BY_DISTRICT, "district_seats"),
    "district_seats": ("each district's seats", "district_seats"),
    "won": ("the seats that each party has won", "won"),
}


@cache
def sections_of(way: str) -> dict[str, list[Spec]]:
    """The options of a command, of ``elect`` or of a ``system``, under their headings."""
    sections = {}
    for (heading, ways), specs in _SECTIONS.items():
        if found := [spec for spec in specs if way in (spec.ways or ways).split()]:
            sections[heading] = found
    return sections


@cache
def options_of(way: str) -> dict[str, Spec]:
    """The same by name."""
    return {spec.name: spec for specs in sections_of(way).values() for spec in specs}


def check_options(
    specs: Mapping[str, Spec],
    present: Collection[str],
    *,
    unknown: Collection[str] = (),
    inherited: Collection[str] = (),
    system: str = "",
) -> None:
    """Refuse an option that lacks one that it needs, or meets one that it does not go with.

    Args:
        specs: The rows to check.
        present: The options that have an effect.
        unknown: Those of which it is too early to say.
        inherited: Those of ``present`` that the caller has not given, but has from the ``system``.
        system: That system's name.
    """
    has = {*present} if _BRING_DISTRICTS.isdisjoint(present) else {*present, BY_DISTRICT}
    checked = [spec for name, spec in specs.items() if name in has]
    for spec in checked:
        for other in filter(has.__contains__, spec.excludes):
            if spec.name in inherited and other != BY_DISTRICT:
                raise _clash(specs[other], spec.name, has, inherited, system)
            raise _clash(spec, other, has, inherited, system)
    for spec in checked:
        for other in spec.needs:
            if other not in has and other not in unknown:
                noun, option = _NEEDED.get(other) or (Option(other), other)
                fix = Message("add ", Option(option), ", or leave it out")
                place = system if spec.name in inherited else _mention(spec.name)
                raise InputError(Message("needs ", noun), fix, place=place, option=spec.name)


def _mention(name: str) -> Option:
    """An option as it is given. A switch that is on by default is given as False."""
    spec = options_of("elect").get(name)
    return Option(name, False) if spec and spec.is_on else Option(name)


def _clash(
    spec: Spec, other: str, present: Collection[str], inherited: Collection[str], system: str
) -> InputError:
    cause, fix = Message("does not go with ", _mention(other)), Message("leave one of them out")
    if other == BY_DISTRICT:
        cause, fix = Message("applies to one list only"), Message("leave it out")
        if spec.instead and "district_seats" in present:
            fix = Message("give the districts a column for it, and name that with ")
            fix = Message(fix, Option(spec.instead))
    elif other in inherited:
        cause, fix = Message(cause, f", which {system} has"), Message("leave it out")
        if not options_of("elect")[other].is_on:
            fix = Message(fix, ", or switch that off with ", Option(other, False))
    return InputError(cause, fix, place=_mention(spec.name), option=spec.name)
