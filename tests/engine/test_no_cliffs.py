"""Machine numbers stay in the kernel, whatever their type, method and options. No clock is read."""

import sys
import tracemalloc
from contextlib import suppress
from decimal import Decimal
from fractions import Fraction

import mixes
import numpy as np
import pytest

import evencut
from evencut import apportion, apportion_many, cut, cut_length
from evencut.engine import backend, rational, remainders

pytestmark = pytest.mark.skipif(not backend.WIDTHS, reason="the kernel is not installed")

SIZE = 48_000
FEW = mixes.COLUMNS  # a batch words an error by solving that row again


@pytest.fixture(autouse=True)
def on_kernel(monkeypatch):
    monkeypatch.setattr(backend.settings(), "width", backend.WIDTHS[0])


@pytest.fixture
def assert_quick(monkeypatch):
    """Fails if a call sends entries through the Python engine, or loops over them in Python."""
    entries = []

    def counted(function):
        return lambda problem, *rest: (
            entries.append(problem.values.size) or function(problem, *rest)
        )

    for module, name in ((rational, "solve"), (rational, "tally"), (remainders, "tally")):
        monkeypatch.setattr(module, name, counted(getattr(module, name)))

    def check(call, words=""):
        steps = []

        def trace(*_):
            steps.append(None)
            return trace

        with suppress(evencut.EvencutError):
            call()  # loads what it needs
        before = sys.gettrace()
        sys.settrace(trace)
        try:
            with suppress(evencut.EvencutError):
                call()
        finally:
            sys.settrace(before)
        assert sum(entries) <= FEW, words
        assert len(steps) < SIZE / 8, words

    return check


@pytest.mark.parametrize("start", range(0, 600, 100))
def test_random_mixes(assert_quick, start):
    for seed in range(start, start + 100):
        _, words, call = mixes.draw(seed, SIZE)
        assert_quick(call, words)


def test_the_check_sees_a_slow_call(assert_quick):
    with pytest.raises(AssertionError):
        assert_quick(lambda: cut_length([Fraction(1, 3)] * 100, 7))


RANDOM, THIRDS = np.random.default_rng(0).random(SIZE), np.full(SIZE, 1 / 3)
CLIFFS = {
    "any k": lambda: [cut(RANDOM, 10**9 + more) for more in range(84, 89)],
    "a kerf on float32": lambda: cut(RANDOM.astype(np.float32), SIZE, kerf=0.003).pieces,
    "a kerf on thirds": lambda: cut(THIRDS, 2 * SIZE + 1, kerf=0.003).pieces,
    "an infeasible kerf": lambda: cut(RANDOM, 100 * SIZE, kerf=0.1),
    "a step": lambda: cut(RANDOM, SIZE, step=1e-7 / 3).pieces,
    "a long offset": lambda: apportion(RANDOM, SIZE, evencut.linear_method(1, 2 / 3)),
    "a first divisor": lambda: apportion(RANDOM, SIZE, "hill", first_divisor=0.7),
    "an exemption": lambda: apportion(RANDOM, SIZE, threshold=1 / SIZE, exempt=[3]),
    "on the threshold": lambda: apportion(THIRDS, SIZE, threshold=Fraction(1, SIZE)),
    "a threshold for each": lambda: apportion(RANDOM, SIZE, threshold=RANDOM[::-1] / SIZE),
    "a long threshold": lambda: apportion_many(RANDOM.reshape(-1, 8), 9, threshold=1 / 3000),
    "next in line": lambda: apportion(RANDOM, SIZE, "hare", max_seats=2).next_seat,
}


@pytest.mark.parametrize("call", CLIFFS.values(), ids=CLIFFS)
def test_known_cliffs(assert_quick, call):
    assert_quick(call)


def test_short_decimals_are_machine_numbers(assert_quick):
    amounts = [Decimal(cents).scaleb(-2) for cents in range(SIZE)]
    assert_quick(lambda: apportion(amounts, SIZE, "hare"))


@pytest.mark.parametrize(
    "dtype", ["float32", "int32", "uint32", "int16", "uint16", "int8", "uint8"]
)
def test_narrow_arrays_are_not_converted(dtype):
    values = np.random.default_rng(0).uniform(1, 127, 800_000).astype(dtype)
    wide = values.astype(float)
    # A plan keeps a copy of the values; seats take eight bytes each, and ties one.
    calls = [
        (0, lambda v: cut_length(v, 10**7)),
        (values.itemsize + 2, lambda v: cut(v, 10**7, kerf=0.1, trim=1).length),
        (values.itemsize + 10, lambda v: apportion(v, 10**7, "hare").seats),
        (10, lambda v: apportion_many(v.reshape(-1, 8), 100).seats),
    ]
    for allowed, call in calls:
        expected = call(wide)
        tracemalloc.start()
        found = call(values)
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        assert np.array_equal(found, expected)
        assert peak < (allowed + 0.5) * values.size
