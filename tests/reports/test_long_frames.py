"""Frames convert each distinct Fraction once, and must hold what a cell at a time would give."""

from fractions import Fraction

import numpy as np
import pytest

from evencut import compare, cut
from evencut.inputs.numbers import simplest

pytest.importorskip("pandas")
pytest.importorskip("polars")


def check(result, name, fractions):
    cells = list(map(simplest, fractions))
    found = result.to_frame("pandas")[name].tolist()
    assert (found, list(map(type, found))) == (cells, list(map(type, cells)))
    expected = cells if set(map(type, cells)) == {int} else list(map(float, cells))
    assert result.to_frame("polars")[name].to_list() == expected


@pytest.mark.parametrize("size", [4, 300])
@pytest.mark.parametrize("most", [3, 50, 10**6, 2**62])
def test_offcuts_and_quotas(size, most):
    values = np.random.default_rng(size).integers(1, most, size)
    plan = cut(values, 5 * size + 1)
    pairs = zip(values.tolist(), plan.pieces.tolist(), strict=True)
    offcuts = [value - pieces * plan.length for value, pieces in pairs]
    assert plan.offcuts.tolist() == offcuts
    assert set(map(type, plan.offcuts)) == {Fraction}
    check(plan, "offcut", offcuts)
    check(plan, "piece_length", [plan.length] * size)
    whole = sum(values.tolist())
    for house in (7, min(whole, 2**62)):
        quotas = [Fraction(value * house, whole) for value in values.tolist()]
        check(compare(values, house, "dhondt"), "quota", quotas)


def test_the_table_shows_the_largest_of_those_that_differ_first():
    for most in (3, 500):
        result = compare(np.random.default_rng(most).integers(1, most, 900), 4000, ["hare", "dean"])
        seats = result.seats
        ranked = np.lexsort((-seats.max(axis=0), seats[0] == seats[1]))
        shown = [int(line.split()[0]) for line in repr(result).splitlines()[4:44]]
        assert shown == sorted(ranked[:40])
