"""Which columns of a votes file hold the districts, and which the parties."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterable

from evencut.errors import InputError
from evencut.inputs import vocabulary as words
from evencut.inputs.vocabulary import is_no_party, loose_spelling
from evencut.reading import columns as pick
from evencut.reading.body import Body
from evencut.reading.wide import used_columns

_COUNTS = (
    words.VOTES
    | words.SEATS
    | words.BLANK
    | words.IDS
    | words.ASIDES
    | {"electorate", "eligible", "registered", "turnout", "valid", "invalid", "liczba", "antall"}
)


def no_districts(body: Body, flag: str, columns: list[int]) -> InputError:
    """The error for a file in which no one column is plainly that of the districts."""
    if not columns:
        return InputError(f"{body.label} has no column of districts: add one")
    return pick.choice(body, "it is not clear which column holds the districts", flag, columns)


def _likeness(names: Iterable[str], known: Collection[str]) -> float:
    """From 0 if no name is a known district, to 1 if they are the known districts."""
    own = set(map(loose_spelling, names))
    return len(own.intersection(map(loose_spelling, known))) / max(len(own), len(known), 1)


def _holding(body: Body, known: Collection[str], taken: Collection[int]) -> list[int]:
    """The columns that are most like the known districts, if they are more like than not."""
    others = (j for j in range(body.width) if j not in taken)
    likeness = {j: _likeness(map(body.name_of, body.distinct(j)[0]), known) for j in others}
    best = max(likeness.values(), default=0)
    return [j for j, own in likeness.items() if own == best > 0.5]


def districts_are_headings(body: Body, known: Collection[str]) -> bool:
    """Whether the table has a column for each district, and so a row for each party."""
    if body.how.district is not None or not body.headings or pick.headed(body, words.DISTRICTS):
        return False
    counts = [j for j in range(body.width) if j in body.figures or not any(body.cells(j))]
    own = [label for label in body.labels(counts) if label and not words.total_kind(label)]
    return _likeness(own, known) > 0.5 and not _holding(body, known, ())


def district_column(body: Body, taken: Collection[int], known: Collection[str]) -> int:
    """The column named, or headed as such, or holding the districts that are known."""
    if body.how.district is not None:
        return pick.find_column(body, body.how.district, "--district")
    found = pick.headed(body, words.DISTRICTS, taken)
    holding = _holding(body, known, taken)
    # Numbers may match by chance, so they do not outrank a heading.
    if len(holding) == 1 and (not found or holding[0] in found or holding[0] not in body.figures):
        return holding[0]
    parties = pick.headed(body, words.NAMES | words.PARTIES)
    texts = pick.text_columns(body, taken)
    found = found or [j for j in texts if j not in parties] or (texts if len(texts) == 1 else [])
    if len(found) == 1 or (not body.headings and len(found) == 2):
        return found[0]
    raise no_districts(body, "--district", found or holding or used_columns(body))


def is_wide(body: Body, district: int, taken: Collection[int], values: list[int]) -> bool:
    """Whether the parties are columns, as opposed to names in one column."""
    if len(values) > 1:
        return True
    if body.how.name is not None or pick.headed(body, words.NAMES | words.PARTIES, taken):
        return False
    if not pick.text_columns(body, taken):
        return True
    # Beside districts that stand once each, text is a remark, such as the winner or the capital.
    return bool(body.headings) and not values and len(body.distinct(district)[0]) == len(body) > 1


def vote_columns(body: Body, taken: Collection[int]) -> list[int]:
    """Every other column but those of remarks."""
    asides = pick.headed(body, words.ASIDES)

    def is_remark(column: int) -> bool:
        text = "".join(body.cells(column))
        is_words = bool(re.search(r"[^\W\d_]", text)) and not re.search(r"\d", text)
        return is_words or (column in asides and column not in body.figures)

    return [j for j in used_columns(body) if j not in taken and not is_remark(j)]


def party_columns(body: Body, taken: Collection[int]) -> list[int]:
    """The columns of votes, unless some are plainly counts of something else."""
    found = vote_columns(body, taken)
    runs: list[list[int]] = [[]]
    for j, label in zip(found, body.labels(found), strict=True):
        is_count = words.mentions(label, _COUNTS) or is_no_party(label) or "%" in label
        if is_count and words.total_kind(label) != words.TOTAL:
            runs.append([])
        else:
            runs[-1].append(j)
    if found and len(runs) == 1:
        return found
    lines = [f"{body.label} has no column of names, so it needs a column for each party."]
    if longest := max(reversed(runs), key=len):
        span = f"{longest[0] + 1}-{longest[-1] + 1}"
        if len(longest) == 1:
            span = ",".join(str(j + 1) for run in runs for j in run)
        example = pick.command_with(body, "--value", span)
        lines += ["Give the parties' columns, as in:", f"  {example}"]
    else:
        lines.append("Give their range, as in --value 3-9, or the column of names with --name.")
    raise InputError("\n".join(lines))
