"""The benchmarks' data, and checks of the answers that share no code with the engine."""

from __future__ import annotations

import math
from collections.abc import Callable
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import NDArray

from evencut.engine.passes import sample_places

Array = NDArray[Any]
Maker = Callable[[np.random.Generator, int], Array]
N = 10**7
TYPES = ("float64", "int64")


def _fooling(rng: np.random.Generator, n: int) -> Array:
    """Small at just the places that evencut samples, and large everywhere else."""
    values, places = rng.uniform(1.9, 2, n), sample_places(0, n, n)
    values[places] = rng.uniform(1, 1.1, places.size)
    return values


SMOOTH: dict[str, Maker] = {
    "uniform [1, 3)": lambda rng, n: rng.uniform(1, 3, n),
    "1 + exponential": lambda rng, n: 1 + rng.exponential(1, n),
    "Pareto 1.5": lambda rng, n: 1 + rng.pareto(1.5, n),
    "Pareto 3": lambda rng, n: 1 + rng.pareto(3, n),
}
TIED: dict[str, Maker] = {
    "Poisson 20": lambda rng, n: rng.poisson(20, n),
    "integers 1 to 10": lambda rng, n: rng.integers(1, 11, n),
    "all equal": lambda rng, n: np.full(n, 7),
}
FOOLING = "built to fool the sample"
OTHER: dict[str, Maker] = {
    "integers 1 to 1,000": lambda rng, n: rng.integers(1, 1001, n),
    FOOLING: _fooling,
}


def make(name: str, dtype: str = "float64", n: int = N) -> Array:
    """Seeded data. As int64, real numbers are counted in billionths."""
    values = (SMOOTH | TIED | OTHER)[name](np.random.default_rng(1), n)
    return (values * 1e9 if values.dtype.kind == "f" and dtype == "int64" else values).astype(dtype)


def piece_counts(n: int) -> dict[str, int]:
    return {"n/100": n // 100, "2n": 2 * n, "100n": 100 * n, "10¹²": 10**12}


def _exactly(value: float) -> Fraction:
    return Fraction(repr(value))


def count_fits(lengths: Array, length: Fraction) -> tuple[int, int]:
    """The pieces of a length that fit, and the sticks that it divides evenly."""
    fits = lengths / float(length)
    near = np.abs(fits - np.rint(fits)) <= 1e-13 * fits
    pieces, even = int(fits[~near].astype(np.int64).sum()), 0
    values, repeats = np.unique(lengths[near & (lengths > 0)], return_counts=True)
    for value, times in zip(values.tolist(), repeats.tolist(), strict=True):
        fit = _exactly(value) / length
        pieces, even = pieces + times * math.floor(fit), even + times * (fit.denominator == 1)
    return pieces, even


def check_length(lengths: Array, k: int, length: Fraction) -> None:
    """It gives k pieces, and nothing longer does."""
    pieces, even = count_fits(lengths, length)
    assert pieces - even < k <= pieces


# The squares of the divisors, for arrays of floats and for fractions alike.
SQUARES: dict[str, Callable[[Any], Any]] = {
    "dhondt": lambda j: (j + 1) ** 2,
    "sainte-lague": lambda j: (2 * j + 1) ** 2,
    "modified-sainte-lague": lambda j: (10 * j + 5 + 2 * (j == 0)) ** 2,
    "adams": lambda j: j**2,
    "huntington-hill": lambda j: j * (j + 1),
    "dean": lambda j: (j * (j + 1) / (2 * j + 1)) ** 2,
    "danish": lambda j: (3 * j + 1) ** 2,
    "imperiali": lambda j: (j + 2) ** 2,
    "j+0.001": lambda j: (1000 * j + 1) ** 2,
}
METHODS = [name for name in SQUARES if name != "j+0.001"]


def check_seats(
    weights: Array, k: int, method: str, seats: Array, low: Any = 0, high: Any = np.inf
) -> None:
    """The seats add up, and no claim that lost is stronger than one that won."""
    assert seats.sum() == k
    assert ((low <= seats) & (seats <= high)).all()

    def edge(j: Array, among: Array, sign: int) -> Fraction:
        j, w = j[among], weights[among]
        keys = sign * SQUARES[method](j.astype(float)) / w.astype(float) ** 2
        near = keys >= keys.max() - 1e-12 * abs(keys.max())
        pairs = set(zip(j[near].tolist(), w[near].tolist(), strict=True))
        return sign * max(sign * SQUARES[method](Fraction(j)) / _exactly(w) ** 2 for j, w in pairs)

    assert edge(seats - 1, seats > low, 1) <= edge(seats, (seats < high) & (weights > 0), -1)


def check_remainders(weights: Array, k: int, seats: Array) -> None:
    """The seats add up, and no remainder that lost is clearly larger than one that won."""
    short = weights * (k / weights.sum(dtype=float)) - seats
    assert seats.sum() == k
    assert short.max() - short.min() <= 1 + 1e-9
