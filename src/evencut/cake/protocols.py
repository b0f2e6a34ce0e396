"""Equalize(k), the five protocols built on it, and the choice between them."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from fractions import Fraction
from itertools import pairwise
from typing import Any, TypeAlias

from evencut.cake import limits
from evencut.cake.agents import (
    Agent,
    Group,
    Progress,
    Valuations,
    Widths,
    group_of,
    read_group,
    unsound,
)
from evencut.cake.division import Division
from evencut.cake.pieces import Cake, Piece
from evencut.cake.shares import appraise, check, lay_out, remove
from evencut.cake.valuation import Span
from evencut.errors import InputError
from evencut.inputs.numbers import to_exact, to_whole
from evencut.inputs.weights import as_weights
from evencut.text import quote
from evencut.typing import Number

DEFAULT_EPSILON = Fraction(1, 10)

# One round takes the uncut cake, the agents in cutting order and their values of the whole.
_Round: TypeAlias = Callable[[Cake, list[Agent], list[Fraction]], list[Piece]]


def divide(
    valuations: Valuations,
    *,
    connected: bool = True,
    epsilon: Number | None = None,
    widths: Widths = None,
    progress: Progress = None,
) -> Division:
    """Divide without envy, by the protocol that guarantees these agents the most.

    >>> division = divide({"A": [1, 1, 1], "B": [3, 0, 0], "C": [0, 1, 5]})
    >>> division.protocol, division.guarantee, division.to_dict()["B"]
    ('three_connected', Fraction(1, 3), [(Fraction(0, 1), Fraction(1, 1))])
    """
    if connected and epsilon is not None:
        raise InputError("epsilon is only for disconnected shares: add connected=False, or omit it")
    slack = _epsilon(epsilon)
    group = read_group(valuations, widths, progress)
    n = len(group.agents)
    if n == 3:
        return _three_connected(group)
    if n == 4:
        return _four_connected(group) if connected else _four_disconnected(group)
    if connected or (1 - slack) / n <= Fraction(1, 2 ** (n - 1)):
        return _n_connected(group)
    return _n_disconnected(group, slack)


def n_connected(
    valuations: Valuations, *, widths: Widths = None, progress: Progress = None
) -> Division:
    """Give each of n agents one connected share worth at least 1 / 2**(n - 1) to her.

    >>> n_connected([[1, 0], [3, 2]]).values
    [[Fraction(1, 2), Fraction(1, 2)], [Fraction(3, 10), Fraction(7, 10)]]
    """
    return _n_connected(read_group(valuations, widths, progress))


def three_connected(
    valuations: Valuations, *, widths: Widths = None, progress: Progress = None
) -> Division:
    """Give each of three agents one connected share worth at least 1/3 to her.

    >>> three_connected([[1, 1], [1, 0], [0, 1]]).shares[0]
    [(Fraction(2, 3), Fraction(4, 3))]
    """
    return _three_connected(_exactly(3, read_group(valuations, widths, progress)))


def four_connected(
    valuations: Valuations, *, widths: Widths = None, progress: Progress = None
) -> Division:
    """Give each of four agents one connected share worth at least 1/7 to her; the first gets 1/4.

    >>> four_connected([[1, 1], [1, 0], [0, 1], [2, 1]]).values[0][0]
    Fraction(1, 4)
    """
    return _four_connected(_exactly(4, read_group(valuations, widths, progress)))


def four_disconnected(
    valuations: Valuations, *, widths: Widths = None, progress: Progress = None
) -> Division:
    """Give each of four agents a share in several parts, worth at least 1/4 to her.

    >>> four_disconnected([[1, 1], [1, 0], [0, 1], [2, 1]]).guarantee
    Fraction(1, 4)
    """
    return _four_disconnected(_exactly(4, read_group(valuations, widths, progress)))


def n_disconnected(
    valuations: Valuations,
    *,
    epsilon: Number | None = None,
    widths: Widths = None,
    progress: Progress = None,
) -> Division:
    """Give each of n agents a share in several parts, worth at least (1 - epsilon) / n to her.

    >>> n_disconnected([[1, 1], [1, 0], [0, 1], [2, 1], [1, 2]], epsilon=0.25).guarantee
    Fraction(3, 20)
    """
    slack = _epsilon(epsilon)
    return _n_disconnected(read_group(valuations, widths, progress), slack)


def equalize(
    valuation: Any,
    k: int,
    *,
    pieces: Iterable[Sequence[Number]] | None = None,
    widths: Widths = None,
) -> list[Span]:
    """Cut the pieces (at first the whole cake) until the agent has k equal favourites.

    >>> [f"{start}-{end}" for start, end in equalize([8, 1, 3], 3, pieces=[(0, 1), (1, 3)])]
    ['0-1/2', '1/2-1', '1-3']
    """
    k = to_whole(k, "k", least=1)
    if k > limits.MAX_PIECES:
        raise InputError(f"k is {k:,}: the limit is {limits.MAX_PIECES:,} pieces")
    group = group_of([valuation], ["valuation"], widths, None)
    spans = [(Fraction(0), group.length)] if pieces is None else _spans(pieces, group.length)
    cake = Cake([(span,) for span in spans], group.cells)
    cake.equalize(group.agents[0], k)
    return sorted(span for (span,) in cake)


def _n_connected(group: Group) -> Division:
    n = len(group.agents)
    limits.plan(group)
    return _run(group, "n_connected", Fraction(1, 2 ** (n - 1)), _round_of_n, [0])


def _three_connected(group: Group) -> Division:
    return _run(group, "three_connected", Fraction(1, 3), _round_of_three, [0])


def _four_connected(group: Group) -> Division:
    return _run(group, "four_connected", Fraction(1, 7), _round_of_four, [0])


def _four_disconnected(group: Group) -> Division:
    return _run(group, "four_disconnected", Fraction(1, 4), _round_of_four, range(4))


def _n_disconnected(group: Group, epsilon: Fraction) -> Division:
    n = len(group.agents)
    turns = limits.plan(group, epsilon) // n
    leaders = [agent for agent in range(n) for _ in range(turns)]
    return _run(group, "n_disconnected", (1 - epsilon) / n, _round_of_n, leaders)


def _round_of_n(cake: Cake, agents: list[Agent], totals: list[Fraction]) -> list[Piece]:
    # Each makes one favourite more than all who follow her can cut or take.
    for r, agent in enumerate(agents[:-1], 1):
        cake.equalize(agent, 2 ** (len(agents) - r - 1) + 1)
    if taken := cake.assign(agents):
        return [piece for piece, _ in taken]
    raise unsound(agents)


def _round_of_three(cake: Cake, agents: list[Agent], totals: list[Fraction]) -> list[Piece]:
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


def _round_of_four(cake: Cake, agents: list[Agent], totals: list[Fraction]) -> list[Piece]:
    a, b, c, _ = agents
    cake.equalize(a, 4)
    for second, k, third in ((b, 2, c), (b, 3, c), (c, 2, b), (c, 3, b)):
        branch = cake.branch()
        branch.equalize(second, k)
        branch.equalize(third, 2)
        if taken := branch.assign(agents):
            return [piece for piece, _ in taken]
    raise unsound(agents)


def _run(
    group: Group, protocol: str, guarantee: Fraction, play: _Round, leaders: Sequence[int]
) -> Division:
    """Play a round on the glued leftovers for each leader in turn, and check the outcome."""
    agents, meter = group.agents, group.meter
    leftovers = [(Fraction(0), group.length)]
    totals = [agent.eval(*leftovers[0]) for agent in agents]
    for agent, total in zip(agents, totals, strict=True):
        if not total:
            raise InputError(
                f"{agent.place} values nothing: give a value above zero, or leave this agent out"
            )
    shares: list[list[Span]] = [[] for _ in agents]
    for leader in leaders:
        if not any(agents[leader].eval(*span) for span in leftovers):
            continue
        order = [*range(leader, len(agents)), *range(leader)]
        cake = Cake([tuple(leftovers)], group.cells)
        pieces = play(cake, [agents[i] for i in order], [totals[i] for i in order])
        for owner, piece in zip(order, pieces, strict=True):
            shares[owner] += piece
            remove(leftovers, piece)
    parts = appraise(lay_out(shares, group), group, totals)
    check(parts, group, guarantee, connected=len(leaders) == 1)
    if meter.report:
        meter.report(meter.queries, meter.queries)
    segments = tuple(agent.segments for agent in agents)
    return Division(protocol, guarantee, group.names, meter.queries, parts, segments)


def _exactly(n: int, group: Group) -> Group:
    if len(group.agents) != n:
        raise InputError(
            f"this protocol is for {n} agents, not {len(group.agents):,}: call divide instead"
        )
    return group


def _epsilon(given: Number | None) -> Fraction:
    if given is None:
        return DEFAULT_EPSILON
    if isinstance(given, str) and given.endswith("%"):
        epsilon = Fraction(to_exact(given[:-1], "epsilon"), 100)
    else:
        epsilon = Fraction(to_exact(given, "epsilon"))
    if not 0 < epsilon < 1:
        raise InputError(f"epsilon is {quote(given)}: give a number between 0 and 1, such as 0.1")
    return epsilon


def _spans(pieces: Iterable[Sequence[Number]], length: Fraction) -> list[Span]:
    spans = []
    for i, piece in enumerate(pieces):
        ends = as_weights(piece, f"pieces[{i}]").exact()
        if len(ends) != 2 or not ends[0] < ends[1] <= length:
            raise InputError(
                f"pieces[{i}] is {quote(piece)}: give a start and a later end, "
                f"from 0 to {quote(length)}"
            )
        spans.append((Fraction(ends[0]), Fraction(ends[1])))
    spans.sort()
    for (_, end), (start, _) in pairwise(spans):
        if start < end:
            raise InputError(f"two pieces overlap after {quote(start)}: give separate pieces")
    return spans
