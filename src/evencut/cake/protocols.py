"""Equalize(k), the five protocols built on it, and the choice between them."""

from __future__ import annotations

from fractions import Fraction
from itertools import pairwise

from evencut.cake import limits, rounds
from evencut.cake.agents import Progress, Span, ValuationLike, Valuations
from evencut.cake.division import Division
from evencut.cake.problem import CakeProblem, problem_of, read_problem, read_rows
from evencut.cake.rounds import Cake
from evencut.errors import InputError, bad_value
from evencut.inputs.numbers import to_exact, to_whole
from evencut.inputs.weights import as_weights
from evencut.messages import Message, Option
from evencut.subnormals import with_subnormals
from evencut.text import quote
from evencut.typing import Matrix, Number, Numbers

DEFAULT_EPSILON = Fraction(1, 10)
_EPSILON, _K, _PIECES = Option("epsilon"), Option("k"), Option("pieces")


@with_subnormals
def divide(
    valuations: Valuations,
    *,
    connected: bool = True,
    epsilon: Number | None = None,
    widths: Numbers | None = None,
    progress: Progress | None = None,
) -> Division:
    """Divide without envy, by the protocol that guarantees these agents the most.

    Args:
        valuations: A valuation for each of up to 20 agents: a list, a mapping by name, a matrix, or
            a data frame with a row for each agent. A valuation is a value of zero or more for each
            segment of the cake, a ``Valuation``, or an agent of your own (``SupportsQueries``).
            Labelled segments lie in the order of the first agent who has labels, and the other
            agents' values are matched to them by label.
        connected: Whether each share must be one stretch. From four agents on, shares in several
            stretches come with a higher guarantee.
        epsilon: Only with ``connected=False``: each of n agents, if they are five or more, gets at
            least (1 - epsilon) / n. It lies between 0 and 1, may be text such as ``"5%"``, and
            defaults to 0.1.
        widths: The width of each segment; the default is 1. Labelled widths are matched to
            labelled segments by label.
        progress: A function that is called now and then as ``progress(done, total)``, with the
            queries asked so far and those expected in all.

    Returns:
        The shares and what is left over, checked to be free of envy and to keep the guarantee.

    Raises:
        InputError: A valuation is unusable or all zero, the agents do not value the same segments,
            a frame has a column of totals or row numbers, an agent of your own contradicts herself,
            an option is out of its range, or the division would take too much work.

    >>> division = divide({"A": [1, 1, 1], "B": [3, 0, 0], "C": [0, 1, 5]})
    >>> division.protocol, division.guarantee, division.to_dict()["B"]
    ('three_connected', Fraction(1, 3), [(Fraction(0, 1), Fraction(1, 1))])
    """
    if connected and epsilon is not None:
        raise InputError(
            "is only for disconnected shares",
            Message("add ", Option("connected", False), ", or omit it"),
            place=_EPSILON,
        )
    slack = _epsilon(epsilon)
    problem = read_problem(valuations, widths, progress)
    n = len(problem.agents)
    if n == 3:
        return _three_connected(problem)
    if n == 4:
        return _four_connected(problem) if connected else _four_disconnected(problem)
    if connected or (1 - slack) / n <= Fraction(1, 2 ** (n - 1)):
        return _n_connected(problem)
    return _n_disconnected(problem, slack)


def n_connected(
    valuations: Valuations, *, widths: Numbers | None = None, progress: Progress | None = None
) -> Division:
    """Give each of n agents one connected share worth at least 1 / 2**(n - 1) to her.

    Args:
        valuations: A valuation for each of up to 20 agents, in any form that ``divide`` takes.
        widths: The width of each segment; the default is 1. Labelled widths are matched to
            labelled segments by label.
        progress: A function that is called now and then as ``progress(done, total)``, with the
            queries asked so far and those expected in all.

    Returns:
        The division, free of envy, with one stretch for each agent.

    Raises:
        InputError: A valuation is unusable, as in ``divide``, or the work would be too much.

    >>> n_connected([[1, 0], [3, 2]]).values
    [[Fraction(1, 2), Fraction(1, 2)], [Fraction(3, 10), Fraction(7, 10)]]
    """
    return _n_connected(read_problem(valuations, widths, progress))


def three_connected(
    valuations: Valuations, *, widths: Numbers | None = None, progress: Progress | None = None
) -> Division:
    """Give each of three agents one connected share worth at least 1/3 to her.

    Args:
        valuations: Three valuations, in any form that ``divide`` takes.
        widths: The width of each segment; the default is 1. Labelled widths are matched to
            labelled segments by label.
        progress: A function that is called now and then as ``progress(done, total)``, with the
            queries asked so far and those expected in all.

    Returns:
        The division, free of envy, with one stretch for each agent.

    Raises:
        InputError: There are not three agents, or a valuation is unusable, as in ``divide``.

    >>> three_connected([[1, 1], [1, 0], [0, 1]]).shares[0]
    [(Fraction(2, 3), Fraction(4, 3))]
    """
    return _three_connected(_exactly(3, read_problem(valuations, widths, progress)))


def four_connected(
    valuations: Valuations, *, widths: Numbers | None = None, progress: Progress | None = None
) -> Division:
    """Give each of four agents one connected share worth at least 1/7 to her; the first gets 1/4.

    Args:
        valuations: Four valuations, in any form that ``divide`` takes.
        widths: The width of each segment; the default is 1. Labelled widths are matched to
            labelled segments by label.
        progress: A function that is called now and then as ``progress(done, total)``, with the
            queries asked so far and those expected in all.

    Returns:
        The division, free of envy, with one stretch for each agent.

    Raises:
        InputError: There are not four agents, or a valuation is unusable, as in ``divide``.

    >>> four_connected([[1, 1], [1, 0], [0, 1], [2, 1]]).values[0][0]
    Fraction(1, 4)
    """
    return _four_connected(_exactly(4, read_problem(valuations, widths, progress)))


def four_disconnected(
    valuations: Valuations, *, widths: Numbers | None = None, progress: Progress | None = None
) -> Division:
    """Give each of four agents a share in several parts, worth at least 1/4 to her.

    Args:
        valuations: Four valuations, in any form that ``divide`` takes.
        widths: The width of each segment; the default is 1. Labelled widths are matched to
            labelled segments by label.
        progress: A function that is called now and then as ``progress(done, total)``, with the
            queries asked so far and those expected in all.

    Returns:
        The division, free of envy, with one or more stretches for each agent.

    Raises:
        InputError: There are not four agents, or a valuation is unusable, as in ``divide``.

    >>> four_disconnected([[1, 1], [1, 0], [0, 1], [2, 1]]).guarantee
    Fraction(1, 4)
    """
    return _four_disconnected(_exactly(4, read_problem(valuations, widths, progress)))


def n_disconnected(
    valuations: Valuations,
    *,
    epsilon: Number | None = None,
    widths: Numbers | None = None,
    progress: Progress | None = None,
) -> Division:
    """Give each of n agents a share in several parts, worth at least (1 - epsilon) / n to her.

    Args:
        valuations: A valuation for each of up to 20 agents, in any form that ``divide`` takes.
        epsilon: By how much a share may fall short of 1 / n, as a part of 1 / n. It lies between 0
            and 1, may be text such as ``"5%"``, and defaults to 0.1. A smaller one takes longer.
        widths: The width of each segment; the default is 1. Labelled widths are matched to
            labelled segments by label.
        progress: A function that is called now and then as ``progress(done, total)``, with the
            queries asked so far and those expected in all.

    Returns:
        The division, free of envy, with one or more stretches for each agent.

    Raises:
        InputError: A valuation is unusable, as in ``divide``, epsilon is out of its range, or the
            work would be too much.

    >>> n_disconnected([[1, 1], [1, 0], [0, 1], [2, 1], [1, 2]], epsilon=0.25).guarantee
    Fraction(3, 20)
    """
    slack = _epsilon(epsilon)
    return _n_disconnected(read_problem(valuations, widths, progress), slack)


def equalize(
    valuation: ValuationLike,
    k: int,
    *,
    pieces: Matrix | None = None,
    widths: Numbers | None = None,
) -> list[Span]:
    """Cut the pieces (at first the whole cake) until the agent has k equal favourites.

    This is the step that all five protocols share. It makes the fewest cuts that will do.

    Args:
        valuation: The agent: a value for each segment, a ``Valuation``, or an agent of your own.
        k: How many pieces should tie as the most valuable to her, from 1 to 524,288.
        pieces: The ``(start, end)`` of each piece, in any order. They may not overlap.
        widths: The width of each segment; the default is 1. Labelled widths are matched to
            labelled segments by label.

    Returns:
        All the pieces after cutting, from left to right. If all are worthless, none is cut.

    Raises:
        InputError: The valuation is unusable, k is out of its range, or the pieces overlap or do
            not lie on the cake.

    >>> [f"{start}-{end}" for start, end in equalize([8, 1, 3], 3, pieces=[(0, 1), (1, 3)])]
    ['0-1/2', '1/2-1', '1-3']
    """
    k = to_whole(k, _K, least=1)
    if k > limits.MAX_PIECES:
        raise InputError(f"is {k:,}", f"the limit is {limits.MAX_PIECES:,} pieces", place=_K)
    problem = problem_of([valuation], ["valuation"], widths, None)
    spans = [(Fraction(0), problem.length)] if pieces is None else _spans(pieces, problem.length)
    cake = Cake([(span,) for span in spans], problem.cells)
    cake.equalize(problem.agents[0], k)
    return sorted(span for (span,) in cake)


def _n_connected(problem: CakeProblem) -> Division:
    n = len(problem.agents)
    limits.count_rounds(problem)
    return rounds.run(problem, "n_connected", Fraction(1, 2 ** (n - 1)), rounds.round_of_n, [0])


def _three_connected(problem: CakeProblem) -> Division:
    return rounds.run(problem, "three_connected", Fraction(1, 3), rounds.round_of_three, [0])


def _four_connected(problem: CakeProblem) -> Division:
    return rounds.run(problem, "four_connected", Fraction(1, 7), rounds.round_of_four, [0])


def _four_disconnected(problem: CakeProblem) -> Division:
    return rounds.run(problem, "four_disconnected", Fraction(1, 4), rounds.round_of_four, range(4))


def _n_disconnected(problem: CakeProblem, epsilon: Fraction) -> Division:
    n = len(problem.agents)
    turns = limits.count_rounds(problem, epsilon) // n
    leaders = [agent for agent in range(n) for _ in range(turns)]
    return rounds.run(problem, "n_disconnected", (1 - epsilon) / n, rounds.round_of_n, leaders)


def _exactly(n: int, problem: CakeProblem) -> CakeProblem:
    if len(problem.agents) != n:
        raise InputError(
            f"this protocol is for {n} agents, not {len(problem.agents):,}", "call divide instead"
        )
    return problem


def _epsilon(given: Number | None) -> Fraction:
    if given is None:
        return DEFAULT_EPSILON
    if isinstance(given, str) and given.endswith("%"):
        epsilon = Fraction(to_exact(given[:-1], _EPSILON), 100)
    else:
        epsilon = Fraction(to_exact(given, _EPSILON))
    if not 0 < epsilon < 1:
        raise bad_value(_EPSILON, given, "give a number between 0 and 1, such as 0.1")
    return epsilon


def _spans(pieces: Matrix, length: Fraction) -> list[Span]:
    spans = []
    for i, piece in enumerate(read_rows(pieces, _PIECES)):
        place = Message(_PIECES, f"[{i}]")
        ends = as_weights(piece, place).exact()
        if len(ends) != 2 or not ends[0] < ends[1] <= length:
            fix = f"give a start and a later end, from 0 to {quote(length)}"
            raise bad_value(place, piece, fix)
        spans.append((Fraction(ends[0]), Fraction(ends[1])))
    spans.sort()
    for (_, end), (start, _) in pairwise(spans):
        if start < end:
            raise InputError(
                f"two pieces overlap after {quote(start)}",
                "give separate pieces",
                option=_PIECES.name,
            )
    return spans
