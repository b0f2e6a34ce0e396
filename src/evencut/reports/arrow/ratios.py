"""Multiples of one size as exact text: a decimal where there is one, else in lowest terms."""

from __future__ import annotations

from fractions import Fraction
from functools import lru_cache

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from evencut.inputs.numbers import MAX_COUNT
from evencut.inputs.weights import Counts
from evencut.reports.arrow.arrays import TEXT, digits, from_numpy, from_strings, joined, merged
from evencut.reports.spelling import BLOCK, Texts, as_decimal

_FACTOR_DIGITS = 56  # with the 19 of an int64, all that a 256-bit decimal takes


def ratio_texts(values: Counts, size: Fraction) -> Texts:
    """What ``exact`` gives for each multiple, of zero or more."""
    top, bottom = size.numerator, size.denominator
    if bottom == 1:
        return _times(values, top)
    recurring, widen, places = as_decimal(bottom)
    shares = values // recurring if recurring <= MAX_COUNT else np.zeros_like(values)
    rests = values - shares * min(recurring, MAX_COUNT)
    parts = []
    if len(rows := np.flatnonzero(rests == 0)):
        parts.append((rows, _with_point(_times(shares[rows], top * widen), places)))
    if len(rows := np.flatnonzero(rests != 0)):
        tops = values[rows]
        common = _gcd(rests[rows], recurring) * _twos_and_fives(tops, bottom)
        parts.append((rows, joined(_times(tops // common, top), _bottoms(common, bottom))))
    return merged(len(values), parts)


def _times(values: Counts, factor: int) -> Texts:
    """The digits of each product, which may pass int64."""
    if int(values.max(initial=1)) * factor <= MAX_COUNT:
        return digits(values * factor)
    width = len(str(factor))
    if width > _FACTOR_DIGITS:
        return from_strings([str(value * factor) for value in values.tolist()])
    wide = pa.decimal128 if width <= 18 else pa.decimal256
    scalar = from_strings([str(factor)]).cast(wide(width, 0))[0]
    return pc.multiply(from_numpy(values).cast(wide(19, 0)), scalar).cast(TEXT)


def _with_point(texts: Texts, places: int) -> Texts:
    padded = pc.ascii_lpad(texts, places + 1, "0")
    pointed = pc.binary_replace_slice(padded, -places, -places, ".")
    return pc.ascii_rtrim(pc.ascii_rtrim(pointed, "0"), ".")


def _gcd(rests: Counts, number: int) -> Counts:
    """What positive values, each less than a number of any size, have in common with it."""
    if number <= BLOCK:
        return _gcd_table(number)[rests]
    return np.asarray(np.gcd(rests, number if number <= MAX_COUNT else _modulo(number, rests)))


@lru_cache(8)
def _gcd_table(number: int) -> Counts:
    return np.gcd(np.arange(number, dtype=np.int64), number)


def _modulo(number: int, values: Counts) -> Counts:
    """Long division, bringing down as many bits at a time as uint64 has room for."""
    step = 64 - int(values.max()).bit_length()
    divisors, rests = values.view(np.uint64), np.zeros(len(values), np.uint64)
    for shift in reversed(range(0, number.bit_length(), step)):
        bits = np.uint64(number >> shift & (1 << step) - 1)
        rests = (rests << np.uint64(step) | bits) % divisors
    return rests.view(np.int64)


def _twos_and_fives(values: Counts, bottom: int) -> Counts:
    """The powers of 2 and 5 that positive values share with a number. Euclid is much slower."""
    common: Counts = np.minimum(values & -values, min(bottom & -bottom, MAX_COUNT))
    rows = np.arange(len(values))
    while bottom % 5 == 0 and len(rows):
        fifths = values // 5
        divisible = np.flatnonzero(fifths * 5 == values)
        rows, values, bottom = rows[divisible], fifths[divisible], bottom // 5
        common[rows] *= 5
    return common


def _bottoms(common: Counts, bottom: int) -> Texts:
    """The stroke and the reduced denominator, of which there are few."""
    coded = from_numpy(common).dictionary_encode()
    bottoms = [f"/{bottom // factor}" for factor in coded.dictionary.to_pylist()]
    return from_strings(bottoms).take(coded.indices)
