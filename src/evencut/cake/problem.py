"""Whatever the caller gives as valuations in, the agents and their cake out."""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from fractions import Fraction
from itertools import pairwise
from typing import Any, NamedTuple

from evencut.cake.agents import Agent, Meter
from evencut.cake.frames import agent_place, read_agents
from evencut.cake.labels import first_alike, in_one_order, in_order_of, read_widths
from evencut.cake.segments import Breakpoints, Segments, make_segments, rearranged
from evencut.cake.types import Progress, Valuations
from evencut.cake.valuation import segments_of
from evencut.errors import InputError, bad_value
from evencut.inputs.containers import is_single
from evencut.inputs.numbers import to_exact
from evencut.inputs.weights import Weights, as_weights
from evencut.text import quote
from evencut.typing import Numbers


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
    return as_weights(row, place)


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
