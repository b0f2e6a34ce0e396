"""The rounds that the protocols are made of, and how rounds become a checked division."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import TypeAlias

from evencut.cake.agents import Agent, unsound
from evencut.cake.division import Division, DivisionDetails
from evencut.cake.pieces import Cake, Piece
from evencut.cake.problem import CakeProblem
from evencut.cake.shares import appraise, check, lay_out, remove
from evencut.cake.types import Span
from evencut.errors import InputError

# One round takes the uncut cake, the agents in cutting order and their values of the whole.
_Round: TypeAlias = Callable[[Cake, list[Agent], list[Fraction]], list[Piece]]


def round_of_n(cake: Cake, agents: list[Agent], totals: list[Fraction]) -> list[Piece]:
    """Each agent in turn makes one favourite more than all who follow her can cut or take."""
    for r, agent in enumerate(agents[:-1], 1):
        cake.equalize(agent, 2 ** (len(agents) - r - 1) + 1)
    if taken := cake.assign(agents):
        return [piece for piece, _ in taken]
    raise unsound(agents)


def round_of_three(cake: Cake, agents: list[Agent], totals: list[Fraction]) -> list[Piece]:
    """The first of nine branches in which everybody can take a favourite worth a third."""
    # Trimming an outer third keeps its outer end. Keeping the left of all three can fail.
    end = next(iter(cake))[-1][1]
    for first in agents:
        thirds = cake.branch()
        thirds.equalize(first, 3)
        for second in (None, *(agent for agent in agents if agent is not first)):
            trimmed = thirds.branch()
            if second:
                trimmed.equalize(second, 2, keep_end=end)
            taken = trimmed.assign(agents)
            if taken and all(3 * own >= all_ for (_, own), all_ in zip(taken, totals, strict=True)):
                return [piece for piece, _ in taken]
    raise unsound(agents)


def round_of_four(cake: Cake, agents: list[Agent], totals: list[Fraction]) -> list[Piece]:
    """The first of four branches in which everybody can take a favourite."""
    a, b, c, _ = agents
    cake.equalize(a, 4)
    for second, k, third in ((b, 2, c), (b, 3, c), (c, 2, b), (c, 3, b)):
        branch = cake.branch()
        branch.equalize(second, k)
        branch.equalize(third, 2)
        if taken := branch.assign(agents):
            return [piece for piece, _ in taken]
    raise unsound(agents)


def run(
    problem: CakeProblem, protocol: str, guarantee: Fraction, play: _Round, leaders: Sequence[int]
) -> Division:
    """Play a round on the glued leftovers for each leader in turn, and check the outcome."""
    agents, meter = problem.agents, problem.meter
    leftovers = [(Fraction(0), problem.length)]
    totals = [agent.eval(*leftovers[0]) for agent in agents]
    for agent, total in zip(agents, totals, strict=True):
        if not total:
            raise InputError(
                "values nothing",
                "give a value above zero, or leave this agent out",
                place=agent.place,
            )
    shares: list[list[Span]] = [[] for _ in agents]
    for leader in leaders:
        if not any(agents[leader].eval(*span) for span in leftovers):
            continue
        order = [*range(leader, len(agents)), *range(leader)]
        cake = Cake([tuple(leftovers)], problem.cells)
        pieces = play(cake, [agents[i] for i in order], [totals[i] for i in order])
        for owner, piece in zip(order, pieces, strict=True):
            shares[owner] += piece
            remove(leftovers, piece)
    parts = appraise(lay_out(shares, problem), problem, totals)
    check(parts, problem, guarantee, connected=len(leaders) == 1)
    if meter.report:
        meter.report(meter.queries, meter.queries)
    details = DivisionDetails(parts, tuple(agent.segments for agent in agents))
    return Division(protocol, guarantee, problem.names, meter.queries, details)
