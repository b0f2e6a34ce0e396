"""Whatever the caller gives as valuations in, agents who answer counted queries out."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import pairwise
from typing import Any, NamedTuple, TypeAlias

from evencut.cake.valuation import Ruler, Valuation
from evencut.errors import InputError
from evencut.inputs.numbers import to_exact
from evencut.inputs.weights import Weights, as_weights
from evencut.text import listing, plural, quote
from evencut.typing import Number

Valuations: TypeAlias = Iterable[Any]
Widths: TypeAlias = "Iterable[Number] | None"
Progress: TypeAlias = Callable[[int, int], object] | None


@dataclass
class Meter:
    """Counts the queries of one division, and reports them as its progress."""

    report: Progress = None
    expected: int = 0
    queries: int = 0

    def count(self) -> None:
        self.queries += 1
        if self.report and not self.queries % 256:
            self.report(self.queries, max(self.expected, self.queries + 1))


class Agent:
    """One party to a division. The caller's own objects are not trusted to answer sensibly."""

    def __init__(self, source: Any, place: str, meter: Meter) -> None:
        # A subclass may answer differently from its segments, so it is asked like any object.
        self.segments = source if type(source) is Valuation else None
        self.place = place
        self._source = source
        self._meter = meter

    def eval(self, start: Fraction, end: Fraction) -> Fraction:
        self._meter.count()
        if self.segments:
            return self.segments._eval(start, end)
        return Fraction(to_exact(self._source.eval(start, end), f"an eval of {self.place}"))

    def mark(self, start: Fraction, end: Fraction, value: Fraction) -> Fraction:
        """Where to cut a stretch that is worth at least ``value``, which is above zero."""
        self._meter.count()
        if self.segments:
            return self.segments._mark(start, value)
        point = Fraction(to_exact(self._source.mark(start, value), f"a mark of {self.place}"))
        if not start < point <= end:
            raise unsound([self])
        return point


def unsound(agents: Sequence[Agent]) -> Exception:
    """The error for a step that sound valuations cannot make fail."""
    suspects = [agent.place for agent in agents if not agent.segments]
    if not suspects:
        return AssertionError("a division failed its check; please report this with the input")
    return InputError(
        f"the answers of {listing(suspects)} do not fit together: values must add up, and "
        "eval(start, mark(start, value)) must be exactly value; compute with Fractions, not floats"
    )


class Group(NamedTuple):
    """The agents of one division and the cake that they share."""

    agents: list[Agent]
    names: tuple[Hashable, ...] | None
    length: Fraction
    cells: Ruler | None  # within a cell every agent's value is even; None if that is not known
    meter: Meter


def read_group(valuations: Valuations, widths: Widths, progress: Progress = None) -> Group:
    """The agents in a list, mapping, matrix or data frame of valuations."""
    names, rows = _rows(valuations)
    if not rows:
        raise InputError("the valuations are empty: give one for each agent")
    places = [_place(key) for key in names or range(len(rows))]
    return group_of(rows, places, widths, progress)._replace(names=names)


def group_of(rows: list[Any], places: list[str], widths: Widths, progress: Progress) -> Group:
    """One agent for each row, which is segment values or an object that answers queries."""
    steps = None if widths is None else as_weights(widths, "widths").exact()
    plain = {
        place: as_weights(row, place)
        for place, row in zip(places, rows, strict=True)
        if not (hasattr(row, "eval") and hasattr(row, "mark"))
    }
    made = {place: Valuation(row, widths=steps) for place, row in _aligned(plain).items()}
    sources = [made.get(place, row) for place, row in zip(places, rows, strict=True)]
    lengths = {
        f"{place}.length": source.length
        for place, source in zip(places, sources, strict=True)
        if getattr(source, "length", None) is not None
    }
    if steps is not None:
        lengths["the sum of the widths"] = sum(steps)
    meter = Meter(progress)
    agents = [Agent(source, place, meter) for place, source in zip(places, sources, strict=True)]
    return Group(agents, None, _one_length(lengths), _cells(agents), meter)


def _rows(valuations: Any) -> tuple[tuple[Hashable, ...] | None, list[Any]]:
    if isinstance(valuations, Mapping):
        return tuple(valuations), list(valuations.values())
    if hasattr(valuations, "itertuples"):  # pandas
        rows = list(valuations.itertuples(index=False))
        return _from_frame(valuations.index.tolist(), rows, list(valuations.columns))
    if hasattr(valuations, "iter_rows"):  # Polars
        rows = list(valuations.iter_rows())
        return _from_frame(list(range(len(rows))), rows, valuations.columns)
    if isinstance(valuations, str | bytes) or not isinstance(valuations, Iterable):
        raise InputError(f"valuations is {quote(valuations)}: give a list of values for each agent")
    return None, list(valuations)


def _from_frame(
    keys: list[Hashable], rows: list[Sequence[Any]], labels: list[Hashable]
) -> tuple[tuple[Hashable, ...] | None, list[Any]]:
    """A data frame's rows, named by its index or by a first column of words."""
    if labels and all(isinstance(row[0], str) and not _is_number(row[0]) for row in rows):
        keys, rows, labels = [row[0] for row in rows], [row[1:] for row in rows], labels[1:]
    if len(set(keys)) < len(keys):
        raise InputError("the rows of valuations repeat a name: give each agent a different one")
    named = None if labels == list(range(len(labels))) else labels
    values = [as_weights(row, _place(key), named) for key, row in zip(keys, rows, strict=True)]
    return None if keys == list(range(len(keys))) else tuple(keys), values


def _is_number(text: str) -> bool:
    try:
        to_exact(text.strip().lstrip("-"), "a cell")
    except InputError:
        return False
    return True


def _place(key: Hashable) -> str:
    return f"valuations[{quote(key)}]"


def _aligned(rows: dict[str, Weights]) -> dict[str, Weights]:
    """Rows of one length; those that name their segments are put in the order of the first."""
    first = next(iter(rows), "")
    labels = next((row.names for row in rows.values() if row.names is not None), None)
    aligned = {}
    for place, row in rows.items():
        if len(row.values) != len(rows[first].values):
            raise InputError(
                f"{place} has {plural(len(row.values), 'value')} but {first} has "
                f"{len(rows[first].values):,}: give every agent a value for each segment"
            )
        if labels is not None and row.names is not None and list(row.names) != list(labels):
            position = {label: i for i, label in enumerate(row.names)}
            if position.keys() != set(labels) or len(position) < len(labels):
                raise InputError(f"{place} names other segments: give {listing(labels)}")
            row = row._replace(values=row.values[[position[label] for label in labels]])
        aligned[place] = row._replace(names=labels)
    return aligned


def _one_length(lengths: dict[str, Any]) -> Fraction:
    exact = [(place, to_exact(length, place)) for place, length in lengths.items()]
    for (before, expected), (place, length) in pairwise(exact):
        if length != expected:
            raise InputError(
                f"{place} is {quote(length)} but {before} is {quote(expected)}: "
                "all agents must value the same cake"
            )
    return Fraction(exact[0][1] if exact else 1)


def _cells(agents: list[Agent]) -> Ruler | None:
    """The coarsest segments that fit inside everyone's."""
    if not all(agent.segments for agent in agents):
        return None
    rulers = {agent.segments._edges for agent in agents if agent.segments}
    if len(rulers) == 1:
        return rulers.pop()
    edges = sorted({Fraction(tick, ruler.unit) for ruler in rulers for tick in ruler.ticks})
    return Ruler.of_steps([end - start for start, end in pairwise(edges)], "the widths")
