"""What the reports of seats share: pieces of text, blank votes, and how the seats came."""

from __future__ import annotations

import math
from collections.abc import Hashable, Iterable, Mapping, Sequence
from decimal import Context
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import NDArray

from evencut.engine.quotients import total
from evencut.inputs.numbers import Exact
from evencut.inputs.weights import Counts, Weights
from evencut.reports.table import Table, short_names
from evencut.seats.alliances import Alliances
from evencut.seats.apportionment import Apportionment
from evencut.seats.margins.result import Margins
from evencut.seats.problem import SeatProblem
from evencut.text import plural, rounded

_MOST_ALLIANCES = 200  # in a table
_HEADINGS = {"list_seats": "list", "alliance_gain": "gained"}
_KEYS = {
    "unseated": "unseated: seats won that the party's share does not cover, and that it loses.",
    "overhang": "overhang: seats won beyond the party's share, which enlarge the house.",
    "majority": "majority: seats added so that most of the votes have most of the seats.",
    "returned": "returned: fixed seats that a party handed back (-) and another received (+).",
    "alliance_gain": "gained: seats more (+) or fewer (-) than if there were no alliances.",
}
_SIGNED = ("returned", "alliance_gain")


def percent(part: Exact, whole: Exact) -> str:
    """A share to two decimals, rounded down so that nobody seems to reach a threshold.

    >>> percent(4999, 100_000)
    '4.99%'
    """
    points = part * 10_000 // whole if whole else 0
    return f"{points // 100}.{points % 100:02}%"


def titled(system: str | None, title: str) -> str:
    """A title that starts with the electoral system, if there is one."""
    return title if system is None else f"{system}: {title}"


def number(value: Exact) -> str:
    """A number of votes, in full unless it has more digits than a float."""
    return rounded(value, 17)


def divisor_range(result: Apportionment) -> str | None:
    """The range of divisors, with enough digits to tell its ends apart."""
    if result.divisor_range is None:
        return None
    least, greatest = result.divisor_range
    if not isinstance(greatest, Fraction):
        return f"{_nearest(least, 9)} or more" if least else "any"
    if least == greatest:
        return f"{_nearest(least, 9)} alone"
    digits = max(9, 4 + int(math.log10(math.ceil(greatest / (greatest - least)))))
    return f"{_nearest(least, digits)} to {_nearest(greatest, digits)}"


def _nearest(value: Fraction, digits: int) -> str:
    near = Fraction(Context(prec=digits).divide(value.numerator, value.denominator))
    return rounded(near, digits) if near == value else "~" + rounded(near, digits)


def margin_cells(margins: Margins | None, position: int) -> list[str]:
    """The cells of the columns gain and lose, if there are such columns."""
    sides = () if margins is None else (margins.gain, margins.lose)
    return ["-" if side[position] is None else number(side[position] or 0) for side in sides]


MARGINS_KEY = (
    "gain: the fewest extra votes that win one more seat. lose: the fewest whose loss costs one."
)
POINTS_KEY = (
    "gain: the fewest whole points that win one more seat. lose: the fewest whose loss costs one."
)


def blank_votes(posed: SeatProblem) -> Exact:
    """The further votes and those of the blank entries."""
    blank = posed.rules.blank
    of_entries = (
        0 if blank.declared is None else total(Weights(posed.weights.values[blank.declared]))
    )
    return blank.votes + of_entries


def blank_object(posed: SeatProblem) -> dict[str, object] | None:
    """The blank votes and entries, for JSON."""
    blank = posed.rules.blank
    counted = (i for i in blank.positions() if blank.kind(i) == "blank")
    names = [posed.weights.labels.keys[i] for i in counted]
    votes = blank_votes(posed)
    return {"votes": votes, "names": names} if votes or names else None


def base_lines(posed: SeatProblem, *, has_shares: bool) -> list[str]:
    """A line on what the threshold and a column of shares are shares of, unless it is plain."""
    parts = ["threshold"] if posed.thresholds else []
    if has_shares:
        parts.append("shares")
    if not parts:
        return []
    subject = "The " + " and the ".join(parts)
    ending = "" if has_shares else "s"
    if (whole := posed.weights.whole) is None:
        votes = blank_votes(posed)
        return [f"{subject} count{ending} blank votes too ({number(votes)})."] if votes else []
    listed = total(posed.weights)
    reasons = [f"though they add up to {number(listed)}"] if listed != whole else []
    reasons += ["whatever the blank votes"] if posed.rules.blank.votes else []
    line = f"{subject} take{ending} the votes as written, out of {number(whole)}"
    return [", ".join([line, *reasons]) + "."] if reasons else []


def shown_parts(breakdown: Mapping[str, Counts]) -> list[str]:
    """The parts that a table shows. It leaves out the rare ones where they are all zero."""
    return [name for name, part in breakdown.items() if name not in _KEYS or part.any()]


def part_headings(parts: Iterable[str]) -> list[str]:
    """Their columns' headings in a table."""
    return [_HEADINGS.get(name, name) for name in parts]


def part_cells(parts: Iterable[str], breakdown: Mapping[str, Counts], position: int) -> list[str]:
    """One entry's seats in these parts. A zero is left out, so that the others catch the eye."""
    found = ((name, breakdown[name].item(position) if name in breakdown else 0) for name in parts)
    return [f"{seats:{'+' if name in _SIGNED else ''}}" if seats else "" for name, seats in found]


def part_keys(parts: Iterable[str]) -> list[str]:
    """The lines that explain these columns."""
    return [_KEYS[name] for name in parts if name in _KEYS]


def alliance_columns(alliances: Alliances | None, cells: Sequence[int]) -> dict[str, list[Any]]:
    """The columns of names, as a system would read them again."""
    columns = zip(("alliance", "suballiance"), alliances or (), strict=False)
    return {
        heading: [names[cell] for cell in cells]
        for heading, names in columns
        if any(name is not None for name in names)
    }


def alliance_objects(
    alliances: Alliances,
    votes: Weights,
    passed: NDArray[np.bool_],
    seats: Counts,
    gains: Counts,
    district: Hashable = None,
) -> list[dict[str, Any]]:
    """Each alliance with the lists that took part, their votes and seats, and what they gained."""
    members: dict[Hashable, list[int]] = {}
    for position, name in enumerate(alliances.outer):
        if name is not None and passed[position] and votes.values[position]:
            members.setdefault(name, []).append(position)
    return [
        ({} if district is None else {"district": district})
        | {"name": name, "lists": [votes.labels.keys[i] for i in lists]}
        | {"votes": sum(map(votes.at, lists)), "seats": int(seats[lists].sum())}
        | {"gain": int(gains[lists].sum())}
        for name, lists in members.items()
    ]


def alliance_tables(objects: Sequence[Mapping[str, Any]]) -> list[Table]:
    """The same for people, if there are any."""
    if not objects:
        return []
    places = ["district"] if "district" in objects[0] else []
    rows = [
        [
            *(str(alliance[place]) for place in places),
            *short_names([alliance["name"]], 40),
            str(len(alliance["lists"])),
            number(alliance["votes"]),
            str(alliance["seats"]),
            f"{alliance['gain']:+}" if alliance["gain"] else "0",
        ]
        for alliance in objects[:_MOST_ALLIANCES]
    ]
    hidden = len(objects) - len(rows)
    below = [f"... and {plural(hidden, 'more alliance')}, which JSON holds"] if hidden else []
    headings = [*places, "alliance", "lists", "votes", "seats", "gained"]
    return [Table((), headings, rows, "l" * len(places) + "lrrrr", below)]
