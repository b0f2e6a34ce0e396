"""Values and widths put in the one order in which the cake's segments lie."""

from __future__ import annotations

from collections.abc import Hashable, Sequence

from evencut.errors import InputError
from evencut.inputs.containers import as_column
from evencut.inputs.labels import Labels, goes_by_position, match, spelling
from evencut.inputs.numbers import Exact
from evencut.inputs.weights import Weights, as_weights
from evencut.messages import Option
from evencut.text import listing, plural
from evencut.typing import Numbers

WIDTHS = Option("widths")


def in_one_order(rows: Sequence[Weights]) -> list[Weights]:
    """Rows of one length, in the order of the first that has labels, and with its labels."""
    for row in rows:
        if len(row.values) != len(rows[0].values):
            raise InputError(
                f"has {plural(len(row.values), 'value')} but {rows[0].what} has "
                f"{len(rows[0].values):,}",
                "give every agent a value for each segment",
                place=row.what,
            )
    labels = _shared_labels([row.labels for row in rows])
    return [in_order_of(labels, row) for row in rows]


def _shared_labels(each: list[Labels]) -> Labels:
    labelled = [labels for labels in each if labels.exist] or [Labels(0)]
    first = labelled[0]
    named = next((labels for labels in labelled if labels.names is not None), None)
    if named is None:
        return first
    # A default index that shares no label with the names says nothing of their order.
    return named if goes_by_position(first, named) else Labels.named(tuple(first.keys))


def in_order_of(labels: Labels, row: Weights) -> Weights:
    """A row of as many numbers as there are labels, in their order and with those labels."""
    row.check()  # while an error can still name the caller's own position
    values = row.values
    if not goes_by_position(labels, row.labels):
        order, unknown = match(labels, row.labels, row.what)
        if len(unknown):
            fix = f"give {listing(labels.keys)}, or a plain list to go by position"
            raise InputError("names other segments", fix, place=row.what)
        values = values if order is None else values[order]
    return row._replace(values=values, names=labels.names, default_index=labels.default_index)


def first_alike(each: Sequence[Labels]) -> list[Labels]:
    """For each agent's labels, the first that are the same apart from their order."""
    firsts: dict[frozenset[Hashable], Labels] = {}
    found = []
    for labels in each:
        names = frozenset(map(spelling, labels.keys)) if labels.exist else frozenset()
        # Labels that repeat fix no order.
        found.append(firsts.setdefault(names, labels) if len(names) == labels.size else labels)
    return found


def read_widths(widths: Numbers, segments: Weights | None) -> list[Exact]:
    """The width of each segment, in the order of an agent's values if there are any."""
    column = as_column(widths, WIDTHS)
    given = as_weights(column, WIDTHS)
    steps = given.exact()
    if not steps:
        raise given.nothing_positive()
    if segments is None:
        return steps
    if 0 in steps:
        raise InputError("is 0", "give a width above zero", place=given.place(steps.index(0)))
    if len(steps) != len(segments.values):
        raise InputError(
            f"and widths differ in length ({len(segments.values):,} and {len(steps):,})",
            "give one value and one width for each segment",
            place=segments.what,
            option=WIDTHS.name,
        )
    labels = segments.labels
    if column.is_mapping and not labels.exist:
        labels = labels._replace(default_index=True)  # its keys may be positions
    return in_order_of(labels, given).exact()
