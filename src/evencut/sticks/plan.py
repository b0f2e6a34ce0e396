"""``cut`` and ``cut_at``: from lengths and allowances to a cutting plan."""

from __future__ import annotations

from collections.abc import Mapping
from fractions import Fraction
from typing import Any

import numpy as np

from evencut.errors import InfeasibleError, InputError
from evencut.inputs.numbers import Exact, to_whole
from evencut.inputs.weights import Weights
from evencut.sticks.cutting import Cutting
from evencut.sticks.pieces import Pieces
from evencut.sticks.saw import Saw, Sawing
from evencut.sticks.stock import Stock, as_stock, settle_units
from evencut.sticks.units import Ruler, ratio, to_unit
from evencut.text import listing, plural, quote
from evencut.typing import Number


def cut(
    lengths: Any,
    k: Number,
    *,
    kerf: Number = 0,
    trim: Number = 0,
    step: Number | None = None,
    unit: str | None = None,
) -> Cutting:
    """Plan k equal pieces, as long as they can be.

    ``kerf`` is lost at each cut, ``trim`` comes off each end of each stick, and the length is
    rounded down to a multiple of ``step``. Any length may be tape text, such as ``"2.4m"``;
    the answer is in ``unit``, or else in the first unit given.

    >>> plan = cut([8, 7, 6], 9)
    >>> plan.length, plan.pieces.tolist(), plan.cuts, plan.spare
    (Fraction(2, 1), [4, 3, 2], 8, 1)
    >>> cut(['5 1/2"'], 4, kerf='1/8"').length
    Fraction(41, 32)
    """
    options = {"kerf": kerf, "trim": trim} | ({} if step is None else {"step": step})
    return plan(as_stock(lengths), to_whole(k, "k", 1), options, _unit(unit))


def cut_at(
    lengths: Any,
    length: Number,
    *,
    k: Number | None = None,
    kerf: Number = 0,
    trim: Number = 0,
    unit: str | None = None,
) -> Cutting:
    """Plan all the pieces of a given length that fit; InfeasibleError if fewer than k do.

    >>> plan = cut_at([8, 7, 6], 3, k=5)
    >>> plan.pieces.tolist(), plan.spare, plan.waste
    ([2, 2, 2], 1, Fraction(3, 1))
    """
    options = {"length": length, "kerf": kerf, "trim": trim}
    wanted = None if k is None else to_whole(k, "k", 1)
    return plan(as_stock(lengths), wanted, options, _unit(unit))


def _unit(unit: str | None) -> str | None:
    return None if unit is None else to_unit(unit, "unit")


def plan(stock: Stock, k: int | None, options: Mapping[str, object], wanted: str | None) -> Cutting:
    """The plan for stock that it may keep.

    ``options`` holds any of kerf, trim, step and length, under the names that errors should use
    (``kerf`` or ``--kerf``). Without a length, there must be a k.
    """
    stock, unit, amounts = settle_units(stock, options, wanted)
    for what, amount in amounts.items():
        if not amount and what.lstrip("-") in ("step", "length"):
            raise InputError(f"{what} is {quote(options[what])}: give a length above zero")
    given = {what.lstrip("-"): Fraction(amount) for what, amount in amounts.items()}
    kerf, trim, step = given.get("kerf", 0), given.get("trim", 0), given.get("step")
    # The lengths stay in their own unit, where an array of them is exact; the rest is converted.
    scale, ruler = ratio(stock.unit, unit), Ruler(unit)
    saw = Saw(kerf / scale, trim / scale)
    hopeless = None
    if any(saw) or "length" in given:
        hopeless = _why_no_piece(_longest(stock.weights) * scale, trim, given.get("length"), ruler)
        if hopeless and k is not None:
            raise InfeasibleError(hopeless)
    sawing = Sawing(stock.weights, saw)
    if "length" in given:
        length = given["length"]
        pieces = Pieces(sawing, (length + kerf) / scale, None)
        _check_enough(pieces.fit, k, ruler.given(length))
    else:
        assert k is not None
        length = _usable(sawing.longest_pitch(k) * scale - kerf, k, kerf, step, ruler)
        pieces = Pieces(sawing, (length + kerf) / scale, k)
    return Cutting(
        length=length,
        spare=pieces.fit - k if k else 0,
        cuts=pieces.cuts,
        unit=unit,
        kerf=Fraction(kerf),
        trim=Fraction(trim),
        step=step,
        notes=(*stock.notes, *filter(None, [hopeless or _used_up_note(stock, saw)])),
        _weights=stock.weights,
        _scale=scale,
        _pieces=pieces,
        _count=pieces.taken,
        _k=k,
        _length_was_given="length" in given,
    )


def _longest(weights: Weights) -> Exact:
    weights.check()
    longest = weights.at(int(np.argmax(weights.values))) if weights.values.size else 0
    if not longest:
        raise weights.nothing_positive()
    return longest


def _why_no_piece(longest: Exact, trim: Exact, length: Exact | None, ruler: Ruler) -> str | None:
    show = ruler.given
    if longest <= 2 * trim:
        return (
            f"a trim of {show(trim)} off each end uses up every stick; "
            f"the longest is {show(longest)}: trim less"
        )
    if length and longest - 2 * trim < length:
        return (
            f"no stick gives a piece of {show(length)}; the longest is {show(longest - 2 * trim)}"
            f"{' once trimmed' if trim else ''}: ask for shorter pieces"
        )
    return None


def _check_enough(fit: int, k: int | None, length: str) -> None:
    if k is not None and fit < k:
        raise InfeasibleError(
            f"the sticks give {plural(fit, 'piece')} of {length}, not {k:,}: "
            "ask for fewer or shorter pieces"
        )


def _usable(length: Fraction, k: int, kerf: Exact, step: Fraction | None, ruler: Ruler) -> Fraction:
    """The longest length rounded down to the step, if anything is left of it."""
    if length <= 0:
        raise InfeasibleError(
            f"the cuts for {plural(k, 'piece')} would turn all the stock to sawdust at a kerf of "
            f"{ruler.given(kerf)}: ask for fewer pieces, or use a thinner blade"
        )
    if step and length < step:
        raise InfeasibleError(
            f"{plural(k, 'piece')} can be no longer than {ruler.full(length)}, which is less than "
            f"the step of {ruler.given(step)}: ask for fewer pieces, or give a smaller step"
        )
    return length // step * step if step else length


def _used_up_note(stock: Stock, saw: Saw) -> str | None:
    gone = saw.used_up(stock.weights.values)
    if not gone.size:
        return None
    names = stock.weights.names
    which = [f"no. {p + 1}" if names is None else names[p] for p in gone[:8].tolist()]
    if len(gone) > 8:
        which.append(f"{len(gone) - 8:,} more")
    return f"the trim uses up {plural(len(gone), 'stick')}: {listing(which, 9)}"
