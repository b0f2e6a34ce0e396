"""The rounds that serve a cluster, run on one block in memory."""

from fractions import Fraction

import numpy as np
import oracle
import pytest
import samples

from evencut.engine import backend, narrowing, passes
from evencut.engine.divisors import WHOLE_PIECES, Custom, Geometric, Linear
from evencut.engine.problem import Problem

SIZE = 2000
LARGE = 300_000

needs_kernel = pytest.mark.skipif(not backend.WIDTHS, reason="the kernel is not installed")


class Block:
    """Counts its rounds, and the entries that its bands send back."""

    parts = 1

    def __init__(self, problem):
        self.problem, self.size = problem, problem.values.size
        self.rounds = self.sent = 0

    def survey(self):
        self.rounds += 1
        return passes.survey(self.problem, 0, self.size)

    def split(self, *arguments):
        self.rounds += 1
        assert self.rounds < 100
        found = passes.split(self.problem, *arguments)
        self.sent += found.band.values.size if found.band else 0
        return found


def length_and_block(lengths, k):
    block = Block(Problem(lengths, WHOLE_PIECES))
    return narrowing.select(block, k).quotient(WHOLE_PIECES), block


def assert_seats_are_right(problem, k, method):
    """The counts at the answer, with any of its ties dropped, are an apportionment."""
    counts, tied, total = passes.tally(problem, narrowing.select(Block(problem), k))
    counts[np.flatnonzero(tied)[: total - k]] -= 1
    low, high = (np.broadcast_to(b, counts.size).tolist() for b in (problem.low, problem.high))
    square = oracle.SQUARES[method]
    assert oracle.is_apportionment(problem.values, k, square, counts.tolist(), low, high)


@pytest.fixture
def on_kernel(monkeypatch):
    monkeypatch.setattr(backend.settings(), "width", backend.WIDTHS[0])


@pytest.mark.parametrize("shape", samples.SHAPES)
def test_lengths_are_optimal(shape):
    lengths = samples.make(shape, SIZE)
    exact = oracle.exactly(lengths)
    for k in (1, 2 * SIZE, 10**18):
        assert oracle.is_optimal(exact, k, length_and_block(lengths, k)[0])


@pytest.mark.parametrize("shape", samples.SHAPES)
def test_bounds_for_each_entry(shape):
    rng = np.random.default_rng(1)
    low = rng.integers(0, 3, SIZE // 2)
    high = low + rng.integers(1, 40, low.size)
    problem = Problem(samples.make(shape, low.size), Geometric(), low, high)
    reach = passes.survey(problem, 0, low.size)
    for k in (reach.least + 1, (reach.least + reach.most) // 2, reach.most):
        assert_seats_are_right(problem, k, "huntington-hill")


@pytest.mark.parametrize("size", [1, 2, 9, 400])
@pytest.mark.parametrize("weight", [5e-324, 3, np.finfo(float).max])
def test_the_outermost_weights(size, weight):
    lengths = np.full(size, weight)
    for k in (1, size + 1, 2**63 - 1):
        assert oracle.is_optimal(lengths, k, length_and_block(lengths, k)[0])


@pytest.mark.parametrize("sampled", [0, 1e-300, 1e12, 1e300])
@pytest.mark.parametrize("how_many", [1, SIZE])
def test_a_sample_that_is_unlike_the_rest(sampled, how_many):
    lengths = samples.make("uniform", SIZE)
    lengths[passes.sample_places(0, SIZE, SIZE)[:how_many]] = sampled
    for k in (SIZE // 2, 10**15):
        length, block = length_and_block(lengths, k)
        assert oracle.is_optimal(lengths, k, length)
        assert block.rounds <= 8


@pytest.mark.parametrize("k", [2, 3, 10**18, 2**63 - 1])
def test_an_entry_that_is_sampled_twice(monkeypatch, k):
    monkeypatch.setattr(passes, "sample_places", lambda *_: np.array([0, 0]))
    for size in (4, 500):
        lengths = np.append(10**6, np.arange(1, size))
        assert oracle.is_optimal(lengths, k, length_and_block(lengths, k)[0])


@pytest.mark.parametrize("deviations", [0, 1e9])
@pytest.mark.parametrize("shape", ["uniform", "poisson", "giants"])
def test_the_answer_does_not_need_good_guesses(monkeypatch, shape, deviations):
    monkeypatch.setattr(narrowing, "_DEVIATIONS", deviations)
    lengths = samples.make(shape, SIZE)
    assert oracle.is_optimal(lengths, 10**4, length_and_block(lengths, 10**4)[0])


@pytest.mark.parametrize("size", [20, SIZE])
@pytest.mark.parametrize(
    "divisors", [Linear(2, 1), Custom(lambda j: j + 0.5, 1, Fraction(1, 2), Fraction(1, 2))]
)
def test_python_solves_few_times(monkeypatch, divisors, size):
    solved, solve = [], passes.solve
    monkeypatch.setattr(backend.settings(), "width", "python")
    monkeypatch.setattr(passes, "solve", lambda *given: solved.append(given) or solve(*given))
    problem = Problem(samples.make("uniform", size), divisors)
    assert_seats_are_right(problem, 3 * size, "sainte-lague")
    assert len(solved) <= 8


@needs_kernel
@pytest.mark.parametrize("shape", samples.SHAPES)
def test_the_rounds_are_few_and_the_bands_small(on_kernel, shape):
    lengths = samples.make(shape, LARGE, seed=1)  # about one guess in a thousand misses
    # A subnormal's decimal is far from the double that the survey adds up.
    most = {"fooling": 5, "subnormal": 3}.get(shape, 2)
    for k in (1, LARGE // 100, 2 * LARGE, 10**12):
        block = length_and_block(lengths, k)[1]
        assert block.rounds <= most
        assert block.sent <= 4 * passes.sample_size(LARGE)


@needs_kernel
def test_a_band_that_outgrows_its_room_is_thinned(on_kernel, monkeypatch):
    monkeypatch.setattr(narrowing, "_LARGEST_BAND", 5000)
    lengths = samples.make("uniform", LARGE)
    length, block = length_and_block(lengths, 10**9)
    assert length == passes.solve(block.problem, 10**9).quotient(WHOLE_PIECES)
    assert block.rounds == 3
