"""Seeded calls that mix a type of data, a method and options. benchmarks/cliffs.py times them."""

from fractions import Fraction
from functools import partial
from typing import NamedTuple

import numpy as np

import evencut

SHAPES = {
    "uniform": lambda rng, n: rng.uniform(1, 3, n),
    "0 to 1": lambda rng, n: rng.random(n),
    "sorted": lambda rng, n: np.sort(rng.exponential(1, n)),
    "Pareto": lambda rng, n: 1 + rng.pareto(1.5, n),
    "lognormal": lambda rng, n: rng.lognormal(0, 2, n),
    "cents": lambda rng, n: rng.integers(1, 50_000, n) / 100,
    "sevenths": lambda rng, n: rng.integers(1, 60, n) / 7,
    "shares of 1": lambda rng, n: (lambda votes: votes / votes.sum())(rng.integers(1, 1000, n)),
    "all 1/3": lambda rng, n: np.full(n, 1 / 3),
    "mostly zero": lambda rng, n: rng.uniform(1, 3, n) * (rng.random(n) < 0.1),
    "1 to 10": lambda rng, n: rng.integers(1, 11, n),
    "Poisson": lambda rng, n: rng.poisson(20, n),
    "all 7": lambda rng, n: np.full(n, 7),
    "votes": lambda rng, n: rng.integers(0, 60_000, n),
}
TYPES = ["float64", "float32", "int64", "int32", "uint16", "uint64"]
QUOTAS = ["hare", "droop", "hagenbach-bischoff-quota", "imperiali-quota"]
METHODS = [
    *("dhondt", "sainte-lague", "modified-sainte-lague", "adams", "hill", "dean", "imperiali"),
    *("j+0.6666666666666666", "hare", "hare", "droop", *QUOTAS[2:]),
]
COLUMNS = 8


class Mix(NamedTuple):
    function: str
    words: str
    call: partial


def plain(function, n):
    """The call that a mix is compared with: smooth float64 values, and no options."""
    values = SHAPES["uniform"](np.random.default_rng(0), n)
    if function == "apportion_many":
        return partial(evencut.apportion_many, values.reshape(-1, COLUMNS), 150)
    return partial(getattr(evencut, function), values, 5 * n)


def draw(seed, n):
    """A call on n values, which may well be one that is refused."""
    rng = np.random.default_rng(seed)
    function = pick(rng, ["cut_length", "cut", "cut", *["apportion"] * 5, *["apportion_many"] * 2])
    shape, dtype = pick(rng, list(SHAPES)), pick(rng, TYPES)
    values = SHAPES[shape](rng, n)
    if values.dtype.kind == "f" and "int" in dtype:
        values = np.minimum(np.ceil(values * 100), 60_000)
    values = values.astype(dtype)
    if function == "apportion_many":
        values = values.reshape(-1, COLUMNS)
        values[:, 0] += values.max(axis=1) == 0
        k = pick(rng, [5, 20, 150, 630, 10**6, 10**9])
    else:
        whole = int(values.sum(dtype=float))
        counts = [n // 100, n + 1, 5 * n, 100 * n, 10**9 + seed, 10**12, whole, whole // 2]
        k = max(pick(rng, counts), 1)
    choose = {"cut_length": lambda *_: {}, "cut": _saw}.get(function, _rules)
    options = choose(rng, values, k)
    shown = [f"{name}={_in_words(value)}" for name, value in options.items()]
    words = ", ".join([f"{shape} as {dtype}", f"k={k}", *shown])
    return Mix(function, words, partial(getattr(evencut, function), values, k, **options))


def pick(rng, choices):
    return choices[rng.integers(len(choices))]


def _in_words(value):
    return "each" if isinstance(value, np.ndarray) else value


def _saw(rng, values, k):
    mean = float(values.mean(dtype=float))
    pitch = mean * min(1, values.size / k)
    sizes = {
        "kerf": pitch * pick(rng, [0.01, 0.3, 2]),
        "trim": mean * pick(rng, [0.01, 0.3]),
        "step": pitch * pick(rng, [0.01, 0.1]),
    }
    digits = pick(rng, [1, 1, 17])
    return {name: float(f"{size:.{digits}g}") for name, size in sizes.items() if rng.random() < 0.6}


def _rules(rng, values, k):
    size = values.shape[-1]
    options, mean = {"method": pick(rng, METHODS)}, k // size
    if options["method"] not in QUOTAS and rng.random() < 0.15:
        options["first_divisor"] = pick(rng, [0.5, 2 / 3])
    low = rng.integers(0, mean // 2 + 2, size) * (mean > 0)
    options |= pick(
        rng,
        [
            *[{}] * 4,
            {"min_seats": min(mean, 1)},
            {"max_seats": mean + mean // 2 + 1},
            {"min_seats": mean // 2, "max_seats": 3 * mean + 1},
            {"min_seats": low, "max_seats": low + rng.integers(mean + 1, 3 * mean + 2, size)},
        ],
    )
    if rng.random() < 0.35:
        options["threshold"] = pick(rng, [Fraction(1, size), Fraction(1, 3 * size), 0.4 / size])
        options |= pick(rng, [{}, {}, {"exempt": [1]}, {"blank": 100}])
    return options | pick(rng, [{}, {}, {}, {"ties": "largest"}, {"ties": "random", "seed": 1}])
