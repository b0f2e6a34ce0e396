"""Seeded arrays of every shape that the engine treats differently."""

import numpy as np

from evencut.engine import passes


def _fooling(rng, n):
    """Small wherever the sample looks, and large elsewhere."""
    values = rng.uniform(1.9, 2.0, n)
    places = passes.sample_places(0, n, n)
    values[places] = rng.uniform(1.0, 1.1, places.size)
    return values


def _with_giants(rng, n):
    values = rng.uniform(1, 3, n)
    values[rng.integers(0, n, 3)] = 1e12
    return values


SHAPES = {
    "uniform": lambda rng, n: rng.uniform(1, 3, n),
    "sorted": lambda rng, n: np.sort(rng.exponential(1, n)),
    "pareto": lambda rng, n: 1 + rng.pareto(0.7, n),
    "integers": lambda rng, n: rng.integers(0, 10**6, n),
    "poisson": lambda rng, n: rng.poisson(20, n),
    "small": lambda rng, n: rng.integers(0, 4, n).astype(float),
    "equal": lambda rng, n: np.full(n, 0.1),
    "cents": lambda rng, n: rng.integers(1, 500, n) / 100,
    "ulps": lambda rng, n: 1 + rng.integers(0, 50, n) * 2.0**-52,
    "cluster": lambda rng, n: 1 + rng.random(n) * 1e-9,
    "past-2**53": lambda rng, n: 2**62 + rng.integers(0, 2000, n),
    "every-exponent": lambda rng, n: np.append(10 ** rng.uniform(-323, 308, n - 3), [1.7e308] * 3),
    "subnormal": lambda rng, n: rng.integers(0, 300, n) * 5e-324,
    "huge": lambda rng, n: rng.uniform(1, 1.7, n) * 1e308,
    "nearly-all-zero": lambda rng, n: np.append(rng.random(n - 1) * (rng.random(n - 1) < 1e-4), 1),
    "giants": _with_giants,
    "fooling": _fooling,
}


def make(shape, n, seed=0):
    return SHAPES[shape](np.random.default_rng(seed), n)
