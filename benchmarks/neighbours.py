"""Calls that differ a little from another, each as a multiple of that other's time."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from decimal import Decimal
from fractions import Fraction
from functools import partial

import inputs
import numpy as np
from baselines import COMPILED
from inputs import N
from timing import aim_at_most, best_times, print_table, span

import evencut

Job = Callable[[], object]
# The work, what it is compared with, the most that it should take, and pairs of the two.
Row = tuple[str, str, float | None, list[tuple[Job, Job]]]


def narrow_types() -> Iterator[Row]:
    values = np.random.default_rng(1).uniform(1, 60_000, N)
    for function in (evencut.cut_length, evencut.apportion):
        narrow = (values.astype(dtype) for dtype in ("float32", "int32", "uint16"))
        pairs = [
            (partial(function, each, 2 * N), partial(function, values, 2 * N)) for each in narrow
        ]
        yield f"`{function.__name__}` on 10⁷ float32, int32 or uint16", "float64", 1, pairs


def long_rows() -> Iterator[Row]:
    def loop(matrix: inputs.Array, k: int) -> list[inputs.Array]:
        return [evencut.apportion(row, k).seats for row in matrix]

    for rows, columns in ((1000, 10**4), (4, 10**6)):
        matrix, k = inputs.make("1 + exponential", n=rows * columns).reshape(rows, -1), 5 * columns
        assert (evencut.apportion_many(matrix, k).seats == loop(matrix, k)).all()
        pair = partial(evencut.apportion_many, matrix, k), partial(loop, matrix, k)
        yield (
            f"`apportion_many`, {rows:,} rows of {columns:,}",
            "a loop over `apportion`",
            1,
            [pair],
        )


def middle_sizes() -> Iterator[Row]:
    for label, names in (("smooth", inputs.SMOOTH), ("tied", inputs.TIED)):
        arrays = [
            inputs.make(name, n=n) for name in names for n in (100, 300, 1000, 3000, 10**4, 10**5)
        ]
        pairs = [
            (partial(evencut.cut_length, values, k), partial(rival, values, k))
            for values in arrays
            for k in (values.size // 10, 2 * values.size, 100 * values.size)
            for rival in COMPILED.values()
        ]
        yield f"`cut_length`, 100 to 10⁵ {label} values", "each C++ algorithm", 1, pairs


def short_calls() -> Iterator[Row]:
    array = np.random.default_rng(1).lognormal(13, 1, 8).astype(int)
    votes, named = array.tolist(), dict(zip("ABCDEFGH", array.tolist(), strict=True))
    calls = {
        "a dict with a threshold, and `to_dict()`": lambda: evencut.apportion(
            named, 150, threshold=0.05
        ).to_dict(),
        "an array": lambda: evencut.apportion(array, 150).seats,
        "largest remainders": lambda: evencut.apportion(votes, 150, "hare").seats,
    }
    for label, call in calls.items():
        yield (
            f"8 entries: {label}",
            "a plain list",
            3,
            [(call, lambda: evencut.apportion(votes, 150).seats)],
        )


def python_numbers() -> Iterator[Row]:
    cents = np.random.default_rng(1).integers(1, 10**7, 10**5).tolist()
    amounts = [Decimal(amount).scaleb(-2) for amount in cents]
    lists = {
        "10⁵ Decimals with two places": (amounts, 20),
        "10⁵ Decimals with 28 digits": ([amount / 7 for amount in amounts], None),
    }
    for label, (items, target) in lists.items():
        pairs = [
            (partial(evencut.apportion, items, 10**6, method), partial(sum, items))
            for method in ("webster", "hare")
        ]
        yield label, "`sum` of the list", target, pairs
    unlike = [Fraction(amount, 10**6 + i) for i, amount in enumerate(cents)]
    pair = tuple(
        partial(evencut.apportion, items, 10**6, "hare") for items in (unlike, unlike[: 10**4])
    )
    yield "Largest remainders on 10⁵ unlike Fractions", "10⁴ of them", 15, [pair]


def own_divisors() -> Iterator[Row]:
    values = inputs.make("1 + exponential", n=10**6)
    method = evencut.custom_method(lambda j: 2 * j + 1 + j % 2, a=2, b_low=1, b_high=2)
    call = partial(evencut.apportion, values, 5 * values.size)
    yield "`custom_method` on 10⁶ values", "a built-in method", 10, [(partial(call, method), call)]


def rows() -> Iterator[list[str]]:
    for source in (
        narrow_types,
        long_rows,
        middle_sizes,
        short_calls,
        python_numbers,
        own_divisors,
    ):
        for work, base, target, pairs in source():
            times = [best_times({"work": job, "base": other}, budget=1) for job, other in pairs]
            ratios = [each["work"] / each["base"] for each in times]
            if target:
                aim_at_most(target, max(ratios), work)
            yield [work, base, span(ratios, 2 if max(ratios) < 2 else 1)]


if __name__ == "__main__":
    print_table(["Work", "Compared with", "Times as long"], rows())
