"""The kernel's routes, held to the oracle and to the Python engine."""

import math
from fractions import Fraction
from functools import partial

import mixes
import numpy as np
import oracle
import pytest
import samples

import evencut
from evencut import apportion, apportion_many, cut
from evencut.engine import backend, quotients
from evencut.inputs.weights import Weights

pytestmark = pytest.mark.skipif(not backend.WIDTHS, reason="the kernel is not installed")

SAMPLED = 9001


def on_every_engine(monkeypatch, job, engines=(*backend.WIDTHS, "python")):
    answers = []
    for width in engines:
        monkeypatch.setattr(backend.settings(), "width", width)
        answers.append(job())
    return answers


def all_about(call):
    try:
        result = call()
    except evencut.EvencutError as error:
        return str(error)
    if isinstance(result, evencut.Apportionment):
        return result.seats.tolist(), result.tie, result.last_seat, result.next_seat
    if isinstance(result, evencut.Batch):
        return result.seats.tolist(), result.tied.tolist()
    if isinstance(result, evencut.Cutting):
        return result.length, result.pieces.tolist(), result.cuts, result.spare, result.notes
    return result


@pytest.mark.parametrize(("size", "seeds"), [(16, 400), (200, 200), (9200, 24)])
def test_random_mixes_agree(monkeypatch, size, seeds):
    for seed in range(size, size + seeds):
        _, words, call = mixes.draw(seed, size)
        *found, expected = on_every_engine(monkeypatch, partial(all_about, call))
        assert found == [expected] * len(found), words


def largest_remainders(weights, k):
    weights = oracle.exactly(weights)
    unit = math.lcm(*{w.denominator for w in weights})
    wholes = [int(w * unit) for w in weights]
    total = sum(wholes)
    seats = [w * k // total for w in wholes]
    for i in sorted(range(len(seats)), key=lambda i: -(wholes[i] * k % total))[: k - sum(seats)]:
        seats[i] += 1
    return seats


@pytest.mark.parametrize("shape", samples.SHAPES)
def test_largest_remainders_of_every_shape(monkeypatch, shape):
    weights = samples.make(shape, SAMPLED)
    for k in (7, 5 * SAMPLED + 1, 10**5 if shape == "subnormal" else 10**15 + 1):
        found = on_every_engine(
            monkeypatch, lambda k=k: apportion(weights, k, "hare").seats.tolist(), backend.WIDTHS
        )
        assert found == [largest_remainders(weights, k)] * len(found)


@pytest.mark.parametrize("divisor", [1, 100])
@pytest.mark.parametrize("part", [Fraction(1), Fraction(1, 2), Fraction(1, 3)])
@pytest.mark.parametrize("more", [-1, 0, 1])
def test_remainders_that_floats_cannot_order(engine, divisor, part, more):
    wholes = np.random.default_rng(0).integers(0, 10**9, SAMPLED)
    k = int(int(wholes.sum()) * part) + more
    seats = apportion(wholes if divisor == 1 else wholes / divisor, k, "hare").seats
    assert seats.tolist() == largest_remainders(wholes, k)


@pytest.mark.parametrize("shape", ["uniform", "poisson", "equal", "cents", "ulps", "past-2**53"])
@pytest.mark.parametrize(("kerf", "trim"), [(0.003, 0), (Fraction(1, 70), 0.01), (0, 0.04999)])
def test_the_saw_is_exact(monkeypatch, shape, kerf, trim):
    lengths, k = samples.make(shape, SAMPLED), 2 * SAMPLED + 1
    found = on_every_engine(
        monkeypatch, lambda: cut(lengths, k, kerf=kerf, trim=trim).length, backend.WIDTHS
    )
    blade, end = oracle.exactly([kerf, trim])
    weights = [w - 2 * end + blade for w in oracle.exactly(lengths) if w > 2 * end]
    assert len(set(found)) == 1
    assert oracle.is_optimal(weights, k, found[0] + blade)


@pytest.mark.parametrize("method", ["dhondt", "hill", "hare", "droop", "imperiali-quota"])
@pytest.mark.parametrize("ties", ["first", "largest"])
@pytest.mark.parametrize("divisor", [1, 10, 97])
def test_tied_polls_are_solved_as_single_lists(engine, method, ties, divisor):
    polls = np.random.default_rng(0).multinomial(100, [0.3, 0.25, 0.2, 0.15, 0.05, 0.05], 60)
    polls = polls * (100 if method == "droop" else 1) / divisor
    options = {"threshold": 0.05, "max_seats": [5, 9, 9, 9, 9, 9], "ties": ties}
    batch = apportion_many(polls, 20, method, **options)
    each = [apportion(row, 20, method, **options) for row in polls]
    assert batch.seats.tolist() == [result.seats.tolist() for result in each]
    assert batch.tied.tolist() == [result.tie is not None for result in each]


@pytest.mark.parametrize("rule", ["largest", "random"])
@pytest.mark.parametrize("seats", [1, 5000, 19_999])
def test_a_large_tie_falls_as_a_small_one_would(monkeypatch, rule, seats):
    weights = np.random.default_rng(0).integers(1, 4, 20_000)
    k = int(weights.sum()) - 20_000 + seats

    def winners():
        return apportion(weights, k, "dhondt", ties=rule, seed=3).seats.tolist()

    found = on_every_engine(monkeypatch, winners, backend.WIDTHS)
    monkeypatch.setattr(evencut.seats.ties, "_MANY", math.inf)
    assert found == [winners()] * len(found)


def test_sums_read_every_float_as_it_prints(engine):
    rng = np.random.default_rng(0)
    for values in (10 ** rng.uniform(-12, 17, 20_000), rng.integers(0, 10**6, 5000) / 1000):
        assert quotients.total(Weights(values)) == sum(oracle.exactly(values))


def test_bounds_may_leave_droop_few_votes(engine):
    assert apportion([10**6, 3], 63, "droop", max_seats=54).seats.tolist() == [54, 9]
    assert apportion([10**6, 3, 2], 63, "droop", max_seats=54).seats.tolist() == [54, 5, 4]
    assert apportion_many([[10**6, 3]], 63, "droop", max_seats=54).seats.tolist() == [[54, 9]]


@pytest.mark.parametrize("method", ["webster", "adams", "hare"])
@pytest.mark.parametrize("threshold", [None, 0.1, "10%"])
def test_a_short_call_gives_the_usual_result(method, threshold):
    rng = np.random.default_rng(0)
    for votes in rng.integers(1, 9, (30, 5)):
        named = dict(zip("ABCDE", votes.tolist(), strict=True))
        for given in (votes, votes.astype(np.int8), (votes / 10).tolist(), named):
            short = apportion(given, 7, method, threshold=threshold)
            usual = apportion(given, 7, method, threshold=threshold, exempt=[])
            assert (type(short), short.to_dict(), short.tie) == (
                type(usual),
                usual.to_dict(),
                usual.tie,
            )
            assert (repr(short), short.passed.tolist()) == (repr(usual), usual.passed.tolist())


@pytest.mark.parametrize("method", ["hare", "dhondt", "adams", "hill", "imperiali"])
@pytest.mark.parametrize("size", [300, SAMPLED])
def test_shares_that_are_nearly_whole(monkeypatch, method, size):
    votes = np.random.default_rng(0).integers(0, 60_000, size)
    call = partial(apportion, votes / votes.sum(), int(votes.sum()), method)
    *found, expected = on_every_engine(monkeypatch, partial(all_about, call))
    assert found == [expected] * len(found)
    assert (expected[0] == votes.tolist()) == (method != "imperiali")


@pytest.mark.parametrize("method", ["dhondt", "hill", "hare"])
@pytest.mark.parametrize("seats", [10**11 + 3, 4 * 10**12 + 1, 10**15])
def test_rows_with_many_seats(monkeypatch, method, seats):
    rows = np.random.default_rng(0).integers(0, 50, (100, 8))
    call = partial(apportion_many, rows, seats, method)
    *found, expected = on_every_engine(monkeypatch, partial(all_about, call))
    assert found == [expected] * len(found)


@pytest.mark.parametrize("method", mixes.QUOTAS)
def test_held_entries_may_dwarf_the_free_ones(engine, method):
    weights = [1e-20, 1.0000000000000001e-20, 1.0000000000000001e-20, 1.0000000000000002e-20]
    result = apportion(weights + [1e300] * 4, 5, method, max_seats=[99] * 4 + [1] * 4)
    assert result.seats.tolist() == [0, 0, 0, 1, 1, 1, 1, 1]


def test_a_batch_refuses_more_base_seats_than_there_are(engine):
    with pytest.raises(evencut.InfeasibleError, match="add up to 8, more than the 3 seats"):
        apportion_many(np.arange(1, 257).reshape(-1, 8), 3, base_seats=1)


def test_arrays_that_the_kernel_cannot_read_are_converted():
    for dtype in (">g", ">f8", ">i4", "e"):
        assert apportion(np.array([3, 2, 1], dtype), 6).seats.tolist() == [3, 2, 1]
    with pytest.raises(evencut.InputError, match="empty"):
        apportion_many(np.empty((1, 0)), 1, threshold=0.1, blank=7)
