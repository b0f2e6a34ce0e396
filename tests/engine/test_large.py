"""Arrays large enough for sampling, vector passes and threads."""

import pickle
import tracemalloc
from fractions import Fraction

import numpy as np
import oracle
import pytest
import samples

from evencut import apportion, custom_method, cut_length
from evencut.engine import backend

SIZE = 9001  # enough to be sampled
THREADED = 600_011

needs_kernel = pytest.mark.skipif(not backend.WIDTHS, reason="the kernel is not installed")


@pytest.fixture
def on_kernel(monkeypatch):
    monkeypatch.setattr(backend.settings(), "width", backend.WIDTHS[0])
    return backend.settings()


def everywhere(monkeypatch, job):
    """The one answer that every width gives, on one thread and on two."""
    answers = []
    for width in backend.WIDTHS:
        for threads in (1, 2):
            monkeypatch.setattr(backend.settings(), "width", width)
            monkeypatch.setattr(backend.settings(), "threads", threads)
            answers.append(job())
    assert all(np.array_equal(answer, answers[0]) for answer in answers)
    return answers[0]


@needs_kernel
@pytest.mark.parametrize("shape", samples.SHAPES)
def test_lengths_are_optimal(monkeypatch, shape):
    lengths = samples.make(shape, SIZE)
    exact = oracle.exactly(lengths)
    for k in (SIZE // 100, 2 * SIZE, 10**12):
        length = everywhere(monkeypatch, lambda k=k: cut_length(lengths, k))
        assert oracle.is_optimal(exact, k, length)


@needs_kernel
@pytest.mark.parametrize("bounded", [False, True])
@pytest.mark.parametrize("shape", samples.SHAPES)
def test_seats_meet_the_min_max_inequality(monkeypatch, shape, bounded):
    rng = np.random.default_rng([bounded, *shape.encode()])
    weights, method = samples.make(shape, SIZE), str(rng.choice(list(oracle.SQUARES)))
    low = rng.integers(0, 3, SIZE) * bounded
    high = low + rng.integers(0, 40, SIZE) if bounded else np.full(SIZE, 2**63 - 1)
    seats = int(low.sum() + np.minimum(high - low, 9)[weights > 0].sum() // 2)
    bounds = {"min_seats": low, "max_seats": high} if bounded else {}
    counts = everywhere(monkeypatch, lambda: apportion(weights, seats, method, **bounds).seats)
    assert oracle.is_apportionment(
        weights, seats, oracle.SQUARES[method], counts.tolist(), low.tolist(), high.tolist()
    )


@needs_kernel
@pytest.mark.parametrize("shape", ["integers", "poisson"])
@pytest.mark.parametrize("k", [THREADED // 100, 5 * THREADED, 10**10, "the sum"])
def test_threads_change_nothing(monkeypatch, shape, k):
    weights = samples.make(shape, THREADED)
    k = int(weights.sum()) if k == "the sum" else k
    length = everywhere(monkeypatch, lambda: cut_length(weights / 100, k)) * 100
    fits, left = np.divmod(weights * length.denominator, length.numerator)
    even = (left == 0) & (weights > 0)
    assert fits.sum() - even.sum() < k <= fits.sum()
    fits[np.flatnonzero(even)[k - (fits - even).sum() :]] -= 1
    assert (everywhere(monkeypatch, lambda: apportion(weights, k, "dhondt").seats) == fits).all()


@needs_kernel
def test_a_mapped_file_needs_little_memory(on_kernel, tmp_path):
    np.save(tmp_path / "lengths.npy", samples.make("uniform", 4_000_000))
    lengths = np.load(tmp_path / "lengths.npy", mmap_mode="r")
    tracemalloc.start()
    length = cut_length(lengths, 10**7)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < lengths.nbytes / 10
    assert abs((lengths / float(length)).astype(np.int64).sum() - 10**7) <= 1


@needs_kernel
@pytest.mark.parametrize(
    "method", ["hare", "adams", custom_method(lambda j: j + 1, a=1, b_low=1, b_high=1)]
)
@pytest.mark.parametrize("seats", [0, 1000, 600_001])
def test_every_route_copies_what_the_result_keeps(method, seats):
    votes, caps = np.arange(1.0, 600_001), np.full(600_000, 2)
    kept = apportion(votes, seats, method, max_seats=caps, threshold=1e-7)
    expected = apportion(votes.copy(), seats, method, max_seats=2, threshold=1e-7)
    votes[:], caps[:] = 1, 0
    assert (kept.last_seat, kept.next_seat) == (expected.last_seat, expected.next_seat)
    assert (kept.to_frame().votes == np.arange(1.0, 600_001)).all()


@needs_kernel
def test_a_large_result_keeps_its_own_weights_and_bounds():
    size = 2**21 + 3
    votes, caps = np.full(size, 3.0), np.full(size, 5)
    votes[-1] = 4
    result = apportion(votes, size + 1, "dhondt", max_seats=caps)
    votes[:], caps[:] = 1, 0
    for each in (result, pickle.loads(pickle.dumps(result))):
        assert (each.seats[:-1] == 1).all()
        assert each.last_seat == (size - 1,)
        assert each.divisor_range == (Fraction(3, 2), 2)
        assert not each.seats.flags.writeable
