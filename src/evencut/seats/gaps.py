"""How far seats lie from the exact quotas, without a Fraction for each entry."""

from __future__ import annotations

import math
import operator
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from evencut.engine.quotients import decimals
from evencut.inputs.numbers import MAX_COUNT, Exact, printed_ratio
from evencut.inputs.weights import Counts

FEW = 100  # entries, for which Python's numbers are quicker than NumPy's


class Group(NamedTuple):
    """Some entries' votes, as multiples of one unit."""

    rows: NDArray[np.intp] | slice
    multiples: NDArray[Any]
    unit: Exact


def grouped(votes: NDArray[Any]) -> list[Group]:
    """The votes exactly. Many floats are grouped by the exponent of their last digit."""
    if votes.dtype.kind != "f":
        return [Group(slice(None), votes.astype(object) if votes.size <= FEW else votes, 1)]
    if votes.size <= FEW:
        ratios = list(map(printed_ratio, votes.tolist()))
        common = math.lcm(*(bottom for _, bottom in ratios))
        tops = np.array([top * (common // bottom) for top, bottom in ratios], object)
        return [Group(slice(None), tops, Fraction(1, common))]
    digits, exponents = decimals(votes)
    order = np.argsort(exponents, kind="stable")
    alike = np.split(order, np.flatnonzero(np.diff(exponents[order])) + 1)
    return [Group(rows, digits[rows], Fraction(10) ** int(exponents[rows[0]])) for rows in alike]


def as_fractions(votes: list[Group], share: Fraction) -> list[Fraction]:
    """Each entry's votes times a share."""
    found = np.empty(sum(group.multiples.size for group in votes), object)
    for rows, multiples, unit in votes:
        top, bottom = (share * unit).as_integer_ratio()
        each = (Fraction(multiple * top, bottom) for multiple in multiples.tolist())
        found[rows] = np.fromiter(each, object, multiples.size)
    return list(found)


def indices(votes: list[Group], rows: Counts, house: int) -> list[tuple[float, float]]:
    """The indices of Gallagher, and of Loosemore and Hanby, for each row of seats."""
    whole = _weighted(votes, np.ones(rows.shape[1], bool))
    squared = sum(_dot(each, each) * unit**2 for _, each, unit in votes)
    floors = floors_and_ceilings(votes, Fraction(house, whole))[0]
    found = []
    # Each gap is seats * whole - votes * house. They add up to 0, so half is above it.
    for seats, over in zip(rows, rows > floors, strict=True):
        squares = _dot(seats, seats) * whole**2 + squared * house**2
        squares -= 2 * house * whole * _weighted(votes, seats)
        excess = _dot(seats, over) * whole - _weighted(votes, over) * house
        gallagher = math.sqrt(5000 * squares / (whole * house) ** 2)
        found.append((gallagher, float(100 * excess / (whole * house))))
    return found


def floors_and_ceilings(votes: list[Group], share: Fraction) -> Counts:
    """The votes times a share, rounded down in one row and up in another."""
    ends = np.empty((2, sum(group.multiples.size for group in votes)), np.int64)
    for rows, multiples, unit in votes:
        ends[0, rows], ends[1, rows] = _rounded(multiples, share * unit)
    return ends


def _rounded(multiples: NDArray[Any], size: Fraction) -> tuple[NDArray[Any], NDArray[Any]]:
    """Products that fit int64, rounded down and up. Floats settle all but the nearly whole."""
    if multiples.dtype.kind == "O":
        tops = multiples * size.numerator
        return tops // size.denominator, -(-tops // size.denominator)
    # A size past the upper limit meets only zeros, and one below the lower rounds as that does.
    rough = multiples * max(float(min(size, Fraction(MAX_COUNT))), 2.0**-64)
    # Three roundings err by less than 2**-51 of the product.
    doubtful = np.flatnonzero(abs(rough - np.rint(rough)) < rough * 2.0**-50)
    rough[doubtful] = 0
    lower, upper = np.floor(rough).astype(np.int64), np.ceil(rough).astype(np.int64)
    lower[doubtful], upper[doubtful] = _rounded(multiples[doubtful].astype(object), size)
    return lower, upper


def _weighted(votes: list[Group], counts: NDArray[Any]) -> Exact:
    """The sum of each entry's votes times its count."""
    return sum(_dot(multiples, counts[rows]) * unit for rows, multiples, unit in votes)


def _dot(left: NDArray[Any], right: NDArray[Any]) -> Exact:
    """The exact sum of products of zero or more. Factors too long for int64 are split."""
    if left.size <= FEW or left.dtype.kind == "O":
        found: Exact = sum(map(operator.mul, left.tolist(), right.tolist()))
        return found
    most, other = int(left.max()), int(right.max())
    if other > most:
        return _dot(right, left)
    if most * other * left.size <= MAX_COUNT:
        return int(np.einsum("i,i", left, right, dtype=np.int64))
    half = most.bit_length() // 2
    return _dot(left >> half, right) * (1 << half) + _dot(left & ((1 << half) - 1), right)
