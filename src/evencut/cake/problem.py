"""Whatever the caller gives as valuations in, the agents and their cake out."""

from __future__ import annotations

from collections.abc import Hashable, Mapping, Sequence
from fractions import Fraction
from itertools import pairwise
from typing import Any, NamedTuple

from evencut.cake.agents import Agent, Meter, Progress, Valuations
from evencut.cake.segments import Breakpoints, Segments, make_segments, rearranged
from evencut.cake.valuation import first_alike, in_one_order, in_order_of, read_widths, segments_of
from evencut.errors import InputError, bad_value
from evencut.inputs import vocabulary
from evencut.inputs.containers import (
    Column,
    Frame,
    as_column,
    as_frame,
    as_list,
    in_memory,
    is_single,
    unwrapped,
)
from evencut.inputs.headings import is_saved_index, means
from evencut.inputs.labels import Labels
from evencut.inputs.matrices import holds_codes, is_word, totals_among
from evencut.inputs.numbers import to_exact
from evencut.inputs.totals import read_weights
from evencut.inputs.vocabulary import total_kind
from evencut.inputs.weights import Weights, as_weights
from evencut.text import quote
from evencut.typing import Numbers

_NAMES = vocabulary.NAMES | vocabulary.PEOPLE


class CakeProblem(NamedTuple):
    """The agents of one division and the cake that they share."""

    agents: list[Agent]
    names: tuple[Hashable, ...] | None
    length: Fraction
    cells: Breakpoints | None  # within a cell every agent's value is even; None if that is unknown
    meter: Meter


def read_problem(
    valuations: Valuations, widths: Numbers | None, progress: Progress | None = None
) -> CakeProblem:
    """The agents in a list, mapping, matrix or data frame of valuations."""
    if is_single(valuations):
        raise bad_value("valuations", valuations, "give a list of values for each agent")
    rows, labels, _ = read_agents(valuations)
    if not labels.size:
        raise InputError("the valuations are empty", "give one for each agent")
    keys = tuple(labels.keys)
    if len(set(keys)) < len(keys):
        raise InputError("the rows of valuations repeat a name", "give each agent a different one")
    problem = problem_of(list(rows), list(map(agent_place, keys)), widths, progress)
    return problem._replace(names=None if labels.names is None else keys)


def problem_of(
    rows: list[Any], places: list[str], widths: Numbers | None, progress: Progress | None
) -> CakeProblem:
    """One agent for each row, which is segment values or an object that answers queries."""
    sources = [_source(row, place) for row, place in zip(rows, places, strict=True)]
    if any(isinstance(source, Segments) for source in sources):
        sources = _laid_alike(sources)
    plain = {agent: row for agent, row in enumerate(sources) if isinstance(row, Weights)}
    values = in_one_order(list(plain.values()))
    steps = None if widths is None else read_widths(widths, next(iter(values), None))
    for agent, row in zip(plain, values, strict=True):
        sources[agent] = make_segments(row, steps)
    lengths = [
        (f"{place}.length", source.length)
        for place, source in zip(places, sources, strict=True)
        if getattr(source, "length", None) is not None
    ]
    if steps is not None:
        lengths.append(("the sum of the widths", sum(steps)))
    meter = Meter(progress)
    agents = [Agent(source, place, meter) for place, source in zip(places, sources, strict=True)]
    return CakeProblem(agents, None, _one_length(lengths), _cells(agents), meter)


def _source(row: object, place: str) -> Any:
    """A Valuation as its Segments, the caller's own agent as it is, and else a row of Weights."""
    if callable(getattr(row, "mark", None)) and callable(getattr(row, "eval", None)):
        return segments_of(row) or row
    return read_weights(row, place)


def _laid_alike(sources: list[Any]) -> list[Any]:
    """Agents may have segments of their own, but those with the same labels share their order."""
    known = {agent: s for agent, s in enumerate(sources) if isinstance(s, Segments | Weights)}
    orders = first_alike([source.labels for source in known.values()])
    laid = list(sources)
    for (agent, source), labels in zip(known.items(), orders, strict=True):
        if isinstance(source, Weights):
            laid[agent] = in_order_of(labels, source)
        else:
            laid[agent] = rearranged(source, labels)
    return laid


def _one_length(lengths: Sequence[tuple[str, object]]) -> Fraction:
    exact = [(place, to_exact(length, place)) for place, length in lengths]
    for (before, expected), (place, length) in pairwise(exact):
        if length != expected:
            raise InputError(
                f"is {quote(length)} but {before} is {quote(expected)}",
                "all agents must value the same cake",
                place=place,
            )
    return Fraction(exact[0][1] if exact else 1)


def _cells(agents: list[Agent]) -> Breakpoints | None:
    """The coarsest segments that fit inside everyone's."""
    if not all(agent.segments for agent in agents):
        return None
    distinct = {agent.segments.edges for agent in agents if agent.segments}
    if len(distinct) == 1:
        return distinct.pop()
    edges = sorted({Fraction(tick, points.unit) for points in distinct for tick in points.ticks})
    return Breakpoints.of_steps([end - start for start, end in pairwise(edges)], "the widths")


def read_agents(valuations: object) -> Column:
    """Each agent's valuation, and the agents' labels."""
    valuations = unwrapped(valuations)
    if isinstance(valuations, Mapping):  # an xarray Dataset too, with a variable for each agent
        return Column(list(valuations.values()), Labels.named(tuple(valuations)))
    given = in_memory(valuations)
    frame = _as_frame(given, "valuations")
    return _listed(given, "valuations") if frame is None else _agents_in(frame)


def read_rows(given: object, what: str) -> list[Any]:
    """The rows of a list, matrix or data frame."""
    given = in_memory(given)
    frame = _as_frame(given, what)
    if frame is None:
        return list(_listed(given, what).values)
    return list(zip(*map(as_list, frame.columns), strict=True))


def agent_place(key: Hashable) -> str:
    """Where an agent's valuation stands, for an error."""
    return f"valuations[{quote(key)}]"


def _as_frame(given: Any, what: str) -> Frame | None:
    # Stretches may share a heading, as in Sat, Sun, Sat, which as_frame refuses.
    if not (hasattr(type(given), "itertuples") and given.columns.has_duplicates):
        return as_frame(given, what)
    frame = as_frame(given.set_axis(range(len(given.columns)), axis=1), what)
    return frame and frame._replace(headings=Labels.of_index(given.columns))


def _listed(given: Any, what: str) -> Column:
    return as_column(list(given) if getattr(given, "ndim", 1) > 1 else given, what)


def _agents_in(frame: Frame) -> Column:
    """The rows, named by the index or by a first column of words."""
    keys, headings = list(frame.rows.keys), list(frame.headings.keys)
    columns = [as_list(column) for column in frame.columns]
    if not keys:
        return Column([], frame.rows)
    if columns and all(isinstance(cell, str) and is_word(cell) for cell in columns[0]):
        keys, headings, columns = columns[0], headings[1:], columns[1:]
    elif columns:
        _refuse_codes(headings[0], columns)
    for heading in headings:
        if _is_row_number(heading):
            raise _no_stretch(heading, "seems to number the rows", "drop it")
    segments = _labels(headings)
    rows = [
        as_weights(Column([column[i] for column in columns], segments), agent_place(key))
        for i, key in enumerate(keys)
    ]
    _refuse_totals(keys, headings, columns, rows)
    return Column(rows, _labels(keys))


def _labels(keys: list[Hashable]) -> Labels:
    if keys == list(range(len(keys))):
        return Labels(len(keys), default_index=True)
    return Labels.named(tuple(keys))


def _refuse_codes(heading: Hashable, columns: list[list[Any]]) -> None:
    """Refuse a first column that is headed like one of names, or holds codes as text."""
    doubt, fix = "seems to name the agents", "make it the index, or drop it"
    if means(heading, _NAMES):
        raise _no_stretch(heading, doubt, fix)
    if holds_codes(0, columns):
        raise _no_stretch(heading, doubt, fix, otherwise="convert it to numbers")


def _is_row_number(heading: Hashable) -> bool:
    is_headed = isinstance(heading, str) and vocabulary.fold(heading) in vocabulary.IDS
    return is_headed or is_saved_index(heading)


def _refuse_totals(
    keys: list[Hashable], headings: list[Hashable], columns: list[list[Any]], rows: list[Weights]
) -> None:
    sure = [j for j, heading in enumerate(headings) if total_kind(heading) > vocabulary.MAYBE_TOTAL]
    for column in sure or totals_among(headings, columns):
        raise _no_stretch(headings[column], "seems to be a total", "drop it")
    for row in totals_among(keys, [row.values for row in rows]):
        fix = "drop it, or rename it if it is an agent"
        raise InputError("is the sum of the other rows", fix, place=rows[row].what)


def _no_stretch(
    heading: Hashable, doubt: str, fix: str, otherwise: str = "rename it"
) -> InputError:
    return InputError(
        f"has a column {quote(heading)} that {doubt}",
        f"{fix}; if it is a stretch of the cake, {otherwise}",
        place="valuations",
    )
