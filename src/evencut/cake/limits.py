"""How much work a division will take, so that one that is too large is refused at once."""

from __future__ import annotations

import math
from fractions import Fraction
from itertools import pairwise

from evencut.cake.agents import Agent
from evencut.cake.problem import CakeProblem
from evencut.cake.segments import Breakpoints
from evencut.errors import InputError
from evencut.text import plural, quote

MAX_AGENTS = 20
MAX_PIECES = 2 ** (MAX_AGENTS - 1)
MAX_STEPS = 5_000_000  # a step is one query on short numbers

# Fitted to runs of benchmarks/cake.py, which prints the estimate beside the time.
_KINDS_PER_CELL = 4
_BITS_THAT_DOUBLE_A_STEP = 1_800
_BITS_OF_AN_OBJECT = 4  # a guess: the caller's own objects do not show their numbers


def count_rounds(problem: CakeProblem, epsilon: Fraction | None = None) -> int:
    """How many rounds of the n-agent protocol to play: one, or enough to come within epsilon."""
    n = len(problem.agents)
    if n > MAX_AGENTS:
        raise InputError(
            f"there are {n:,} agents, over the limit of {MAX_AGENTS}",
            "the work doubles with each, so divide in smaller groups",
        )
    # The exact number of turns takes a power that may itself be too large, so it comes last.
    rounds = 1 if epsilon is None else n * _rough_turns(n, epsilon)
    queries, bits, steps = estimate(problem, rounds)
    if steps > MAX_STEPS:
        task = "connected shares" if epsilon is None else f"epsilon {quote(epsilon)}"
        fixes = "" if epsilon is None else "connected shares, a larger epsilon, "
        raise InputError(
            f"{n} agents with {task} would take about {steps:.1e} steps "
            f"({plural(rounds, 'round')}, on numbers of about {round(bits * 0.3):,} digits), "
            f"over the limit of {MAX_STEPS:,}",
            f"use {fixes}fewer agents or rounder values",
            option=None if epsilon is None else "epsilon",
        )
    problem.meter.expected = queries
    return 1 if epsilon is None else n * _turns(n, epsilon)


def estimate(problem: CakeProblem, rounds: int) -> tuple[int, int, int]:
    """Roughly how many queries, the bits of the last denominators, and the steps in all."""
    n = len(problem.agents)
    pieces = 2 ** (n - 1)
    kinds = min(pieces, _KINDS_PER_CELL * problem.cells.segments) if problem.cells else pieces
    queries = rounds * (pieces + n * kinds)
    # Each cutter's marks divide by her own values, and the next round starts from those marks.
    bits = rounds * (n - 1) * max(_bits(agent, problem.cells) for agent in problem.agents)
    return queries, bits, queries + queries * bits**2 // _BITS_THAT_DOUBLE_A_STEP**2


def _bits(agent: Agent, cells: Breakpoints | None) -> int:
    if not agent.segments:
        return _BITS_OF_AN_OBJECT
    worth, edges = agent.segments.worth, agent.segments.edges
    # Widths that everybody shares cancel out.
    return max(1, _spread(worth) + (0 if edges == cells else _spread(edges)))


def _spread(points: Breakpoints) -> int:
    """The binary logarithm of the longest step, in the largest unit that measures them all."""
    steps = [end - start for start, end in pairwise(points.ticks)]
    return (max(steps) // (math.gcd(*steps) or 1)).bit_length() - 1


def _left_by_a_round(n: int) -> Fraction:
    """The least part of the leftovers that a round's first cutter sees left again."""
    return 1 - Fraction(n, 2 ** (n - 2) + 1) if n > 3 else Fraction(0)


def _rough_turns(n: int, epsilon: Fraction) -> int:
    left = _left_by_a_round(n)
    if not left:
        return 1
    # A tiny epsilon is 0 as a float, but its two integers have logarithms.
    logarithm = math.log(epsilon.numerator) - math.log(epsilon.denominator)
    return max(1, math.ceil(logarithm / math.log(left)))


def _turns(n: int, epsilon: Fraction) -> int:
    """How often each agent cuts first: the least t with ``left ** t <= epsilon``."""
    turns = max(1, _rough_turns(n, epsilon) - 1)
    while _left_by_a_round(n) ** turns > epsilon:
        turns += 1
    return turns
