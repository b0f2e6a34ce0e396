"""``cut`` and ``cut_at``: from lengths and allowances to a cutting plan."""

from __future__ import annotations

from collections.abc import Mapping
from fractions import Fraction

import numpy as np

from evencut.engine.quotients import check
from evencut.errors import InfeasibleError, InputError, bad_value, message_of
from evencut.inputs.arrays import above
from evencut.inputs.numbers import Exact, to_exact, to_whole
from evencut.inputs.weights import Weights
from evencut.messages import Message, Option
from evencut.sticks.cutting import Cutting, cutting_of
from evencut.sticks.details import PlanDetails
from evencut.sticks.pieces import FewestSticks, Pieces, Saw, Sawing
from evencut.sticks.stock import Stock, as_stock, settle_units
from evencut.sticks.units import LengthFormat, Unit, ratio, to_unit
from evencut.subnormals import with_subnormals
from evencut.text import listing, plural
from evencut.typing import Number, Numbers

K, UNIT, FEWEST_STICKS = Option("k"), Option("unit"), Option("fewest_sticks")
LENGTH, KERF, TRIM, STEP = Option("length"), Option("kerf"), Option("trim"), Option("step")
_ZERO = Fraction(0)


@with_subnormals
def cut(
    lengths: Numbers,
    k: Number,
    *,
    kerf: Number = 0,
    trim: Number = 0,
    step: Number | None = None,
    unit: Unit | None = None,
) -> Cutting:
    """Plan k equal pieces, as long as they can be.

    Any length, the options' too, may be a number or text as on a tape, such as ``"2.4m"`` or
    ``"11-5/8in"``. A float counts as the decimal it prints as.

    Args:
        lengths: The sticks' lengths: a list, mapping, array or Series. A mapping's keys or a
            pandas index label the sticks. Text such as ``"3x2.4m"`` stands for several sticks.
        k: How many pieces to cut, from 1 to 2**63 - 1.
        kerf: What the saw takes at each cut.
        trim: What comes off each end of each stick, its own saw cut included.
        step: Round the length of a piece down to a multiple of this.
        unit: The unit of the answer: mm, cm, dm, m, km, in, ft or yd. The default is the first
            unit given. If no stick's length has a unit, they are all taken to be in this one.

    Returns:
        The plan: the length of a piece, the pieces that each stick gives, and where to cut.

    Raises:
        InputError: A length is negative, missing or unreadable, no stick is longer than zero,
            the unit of a bare number is in doubt, or an option is out of its range.
        InfeasibleError: The trim or the kerf uses up the sticks, or the longest possible piece
            is shorter than the step.

    >>> plan = cut([8, 7, 6], 9)
    >>> plan.length, plan.pieces.tolist(), plan.cuts, plan.spare
    (Fraction(2, 1), [4, 3, 2], 8, 1)
    >>> cut(['5 1/2"'], 4, kerf='1/8"').length
    Fraction(41, 32)
    """
    options = {KERF: kerf, TRIM: trim} | ({} if step is None else {STEP: step})
    return plan(as_stock(lengths), to_whole(k, K, 1), options, _unit(unit))


@with_subnormals
def cut_at(
    lengths: Numbers,
    length: Number,
    *,
    k: Number | None = None,
    kerf: Number = 0,
    trim: Number = 0,
    unit: Unit | None = None,
    fewest_sticks: bool = False,
) -> Cutting:
    """Plan all the pieces of a given length that fit, or only as many as are needed.

    Any length, the options' too, may be a number or text as on a tape, such as ``"2.4m"`` or
    ``"11-5/8in"``. A float counts as the decimal it prints as.

    Args:
        lengths: The sticks' lengths: a list, mapping, array or Series. A mapping's keys or a
            pandas index label the sticks. Text such as ``"3x2.4m"`` stands for several sticks.
        length: The length of a piece, above zero.
        k: The fewest pieces that will do. Those beyond it are cut too, and counted as spare.
        kerf: What the saw takes at each cut.
        trim: What comes off each end of each stick, its own saw cut included.
        unit: The unit of the answer: mm, cm, dm, m, km, in, ft or yd. The default is the first
            unit given. If no stick's length has a unit, they are all taken to be in this one.
        fewest_sticks: Cut exactly k pieces, from as few sticks as possible. The longest are used
            first, and the last is the shortest that suffices. The others are left whole: they are
            not trimmed, and are no waste.

    Returns:
        The plan. Without k it may have no piece at all, and its ``notes`` then say why.

    Raises:
        InputError: A length is negative, missing or unreadable, no stick is longer than zero,
            the unit of a bare number is in doubt, or an option is out of its range.
        InfeasibleError: Fewer than k pieces fit.

    >>> plan = cut_at([8, 7, 6], 3, k=5)
    >>> plan.pieces.tolist(), plan.spare, plan.waste
    ([2, 2, 2], 1, Fraction(3, 1))
    """
    options = {LENGTH: length, KERF: kerf, TRIM: trim}
    wanted = None if k is None else to_whole(k, K, 1)
    if fewest_sticks not in (True, False):
        raise bad_value(FEWEST_STICKS, fewest_sticks, "give True or False")
    if fewest_sticks and k is None:
        raise InputError("needs the number of pieces", Message("add ", K), place=FEWEST_STICKS)
    return plan(as_stock(lengths), wanted, options, _unit(unit), fewest_sticks)


def _unit(unit: str | None) -> str | None:
    return None if unit is None else to_unit(unit, UNIT)


def plan(
    stock: Stock,
    k: int | None,
    options: Mapping[Option, object],
    wanted: str | None,
    fewest_sticks: bool = False,
) -> Cutting:
    """The plan for stock that it may keep, in the wanted unit.

    ``options`` holds any of LENGTH, KERF, TRIM and STEP. Without a length, there must be a k.
    """
    stock, unit, amounts = settle_units(stock, options, wanted)
    for option, amount in amounts.items():
        if not amount and option in (STEP, LENGTH):
            raise bad_value(option, options[option], "give a length above zero")
    given = {option: Fraction(amount) for option, amount in amounts.items()}
    kerf, trim, step = given.get(KERF, _ZERO), given.get(TRIM, _ZERO), given.get(STEP)
    # The lengths stay in their own unit, where an array of them is exact; the rest is converted.
    scale, style = ratio(stock.unit, unit), LengthFormat(unit)
    saw = Saw(kerf / scale, trim / scale)
    hopeless = None
    if any(saw) or LENGTH in given:
        hopeless = _why_no_piece(_longest(stock.weights) * scale, trim, given.get(LENGTH), style)
        if hopeless and k is not None:
            raise hopeless
    sawing = Sawing(stock.weights, saw)
    pieces: Pieces | FewestSticks
    if LENGTH in given:
        length = given[LENGTH]
        pieces = Pieces(sawing, (length + kerf) / scale, None)
        if k is not None and pieces.fit < k:
            raise _too_few(pieces.fit, k, style.given(length))
        if k is not None and fewest_sticks:
            pieces = FewestSticks(sawing, (length + kerf) / scale, k)
    else:
        assert k is not None
        length = _usable(sawing.longest_pitch(k) * scale - kerf, k, kerf, step, style)
        pieces = Pieces(sawing, (length + kerf) / scale, k)
    used_up = None if fewest_sticks else _used_up_note(stock, saw)
    note = message_of(hopeless) if hopeless else used_up
    details = PlanDetails(
        given=stock.weights,
        labels=stock.labels,
        scale=scale,
        counter=pieces,
        length=length,
        length_was_given=LENGTH in given,
        k=k,
        unit=unit,
        kerf=kerf,
        trim=trim,
        step=step,
        notes=(*stock.notes, note) if note else stock.notes,
    )
    return cutting_of(details)


def _longest(weights: Weights) -> Exact:
    check(weights)
    longest = weights.values.max(initial=0)
    if not longest:
        raise weights.nothing_positive()
    return to_exact(longest, weights.what)


def _why_no_piece(
    longest: Exact, trim: Exact, length: Exact | None, style: LengthFormat
) -> InfeasibleError | None:
    show = style.given
    if longest <= 2 * trim:
        return InfeasibleError(
            f"a trim of {show(trim)} off each end uses up every stick; "
            f"the longest is {show(longest)}",
            "trim less",
            option=TRIM.name,
        )
    if length and longest - 2 * trim < length:
        return InfeasibleError(
            f"no stick gives a piece of {show(length)}; the longest is {show(longest - 2 * trim)}"
            f"{' once trimmed' if trim else ''}",
            "ask for shorter pieces",
            option=LENGTH.name,
        )
    return None


def _too_few(fit: int, k: int, length: str) -> InfeasibleError:
    return InfeasibleError(
        f"the sticks give {plural(fit, 'piece')} of {length}, not {k:,}",
        "ask for fewer or shorter pieces",
        option=K.name,
    )


def _usable(
    length: Fraction, k: int, kerf: Exact, step: Fraction | None, style: LengthFormat
) -> Fraction:
    """The longest length rounded down to the step, if anything is left of it."""
    if length <= 0:
        raise InfeasibleError(
            f"the cuts for {plural(k, 'piece')} would turn all the stock to sawdust at a kerf of "
            f"{style.given(kerf)}",
            "ask for fewer pieces, or use a thinner blade",
            option=K.name,
        )
    if step and length < step:
        raise InfeasibleError(
            f"{plural(k, 'piece')} can be no longer than {style.full(length)}, which is less than "
            f"the step of {style.given(step)}",
            "ask for fewer pieces, or give a smaller step",
            option=STEP.name,
        )
    return length // step * step if step else length


def _used_up_note(stock: Stock, saw: Saw) -> str | None:
    values, names = stock.weights.values, stock.weights.names
    if not saw.trim or (kept := above(values, 2 * saw.trim)).all():
        return None
    gone = np.not_equal(values > 0, kept, out=kept)
    count = int(np.count_nonzero(gone))
    which: list[object] = []
    for _ in range(min(count, 8)):
        position = int(np.argmax(gone))
        gone[position] = False
        which.append(f"no. {position + 1}" if names is None else names[position])
    if count > 8:
        which.append(f"{count - 8:,} more")
    return f"the trim uses up {plural(count, 'stick')}: {listing(which, 9)}" if count else None
