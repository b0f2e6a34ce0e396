"""Cake cutting: the work doubles with each agent, but the cost of one piece must not grow."""

from __future__ import annotations

import random
from fractions import Fraction
from functools import partial

from timing import aim_at_most, best_times, print_table

from evencut import cake
from evencut.cake import limits
from evencut.cake.problem import read_problem

FLAT = 1.5  # the most that a piece may cost, as a multiple of its cost with 12 agents


def table(n: int, segments: int, top: int) -> list[list[int]]:
    rng = random.Random(n)
    return [[rng.randint(0, top) for _ in range(segments)] for _ in range(n)]


def measure(rows: list[list[int]], epsilon: Fraction | None = None) -> tuple[cake.Division, float]:
    """A division and its time. Envy is checked again here, on the rows themselves."""
    run = partial(cake.divide, rows, connected=epsilon is None, epsilon=epsilon)
    divisions = []
    seconds = best_times({"": lambda: divisions.append(run())}, rounds=3, budget=1)[""]
    division = divisions[-1]
    for agent, row in enumerate(rows):
        values = [sum(worth(row, *span) for span in share) for share in division.shares]
        assert values[agent] == max(values) >= division.guarantee * sum(row)
    return division, seconds


def worth(row: list[int], start: Fraction, end: Fraction) -> Fraction:
    zero, one = Fraction(0), Fraction(1)
    covered = range(int(start), min(len(row), int(end) + 1))
    return Fraction(sum(row[i] * (min(end - i, one) - max(start - i, zero)) for i in covered))


def connected() -> None:
    print("Connected shares:\n")
    lines = []
    for name, segments, identical, sizes in (
        ("24 values from 0 to 9", 24, False, (12, 14, 16, 18, 20)),
        ("the same, all agents alike", 24, True, (12, 14, 16, 18)),
        ("365 values from 0 to 9", 365, False, (12, 14, 16, 18)),
    ):
        costs = []
        for n in sizes:
            rows = table(n, segments, 9)
            division, seconds = measure(rows[:1] * n if identical else rows)
            costs.append(seconds / 2 ** (n - 1))
            figures = [f"{division.queries:,}", f"{seconds:.2f}", f"{costs[-1] * 1e6:.1f}"]
            growth = costs[-1] / costs[0]
            aim_at_most(FLAT, growth, f"{name}, a piece with {n} agents")
            lines.append([name, n, *figures, f"{growth:.1f}"])
    ratio = "Times that with 12 agents"
    print_table(["Each agent has", "Agents", "Queries", "Time (s)", "A piece (µs)", ratio], lines)


def disconnected() -> None:
    print(f"Disconnected shares, which are refused above {limits.MAX_STEPS:,} estimated steps:\n")
    lines = []
    for n, epsilon, top in (
        *((n, "0.1", 9) for n in (5, 6, 7, 8)),
        (5, "1e-30", 9),
        (7, "0.1", 1000),
        (6, "0.1", 10**15),
    ):
        rows = table(n, 14, top)
        division, seconds = measure(rows, Fraction(epsilon))
        problem = read_problem(rows, None)
        rounds = limits.count_rounds(problem, Fraction(epsilon))
        bits = max(end.denominator.bit_length() for share in division.shares for _, end in share)
        counts = (rounds, division.queries, bits, limits.estimate(problem, rounds)[2])
        lines.append([n, epsilon, f"{top:,}", *(f"{c:,}" for c in counts), f"{seconds:.2f}"])
    headings = ["Agents", "Epsilon", "Values up to", "Rounds", "Queries", "Denominator (bits)"]
    print_table([*headings, "Estimated steps", "Time (s)"], lines)


if __name__ == "__main__":
    connected()
    disconnected()
