"""Apportion one list of weights."""

from __future__ import annotations

from inspect import signature

import numpy as np

from evencut.elections.plan import Law, plan_for_list
from evencut.elections.route import count_list
from evencut.inputs.containers import computed_together, is_dask
from evencut.inputs.totals import read_weights
from evencut.seats.apportionment import Apportionment
from evencut.seats.methods import Method
from evencut.seats.short import apportion_short
from evencut.subnormals import with_subnormals
from evencut.typing import Allied, BlankVotes, Exempt, Number, Numbers, PerEntry, TieRule


@with_subnormals
def apportion(
    weights: Numbers,
    seats: Number,
    method: str | Method = "sainte-lague",
    *,
    first_divisor: Number | None = None,
    min_seats: PerEntry | None = 0,
    max_seats: PerEntry | None = None,
    base_seats: PerEntry | None = 0,
    threshold: PerEntry | None = None,
    exempt: Exempt | None = (),
    blank: BlankVotes | None = 0,
    keep_others: bool = False,
    alliances: Allied | None = None,
    suballiances: Allied | None = None,
    won: PerEntry | None = None,
    overhang: bool = False,
    keep_won: bool = True,
    exempt_if_won: int | None = None,
    majority_clause: bool = False,
    ties: TieRule = "first",
    seed: int | None = None,
) -> Apportionment:
    """Share out whole seats in proportion to the weights.

    The bounds and the threshold each take one value for all entries, or one for each. Where such
    an option and the weights both carry labels (a mapping's keys or a pandas index), they are
    matched by label, and an entry that the option leaves out has no such rule.

    Args:
        weights: The votes or other weights, each zero or more: a list, mapping, array or Series.
            A Dask array or Series is apportioned where it lies, and its seats stay there.
        seats: How many seats there are in all.
        method: A name such as ``"dhondt"``, ``"hill"`` or ``"hare"``, a formula such as
            ``"3j+1"``, or the result of ``linear_method`` or ``custom_method``.
        first_divisor: A number to replace the method's first divisor, as 1.2 does in 1.2, 3, 5.
        min_seats: The fewest seats that an entry may get.
        max_seats: The most seats that an entry may get. Infinity is no cap.
        base_seats: Seats that an entry gets before the method shares out the rest. They count in
            ``seats`` and toward both bounds.
        threshold: The share of all votes that an entry needs, such as ``0.05`` or ``"5%"``.
            Exactly that share is enough, and an entry below it gets only its minimum.
        exempt: The entries that need not reach the threshold: their labels (positions, if they
            have none), or True or False for each entry.
        blank: Votes that count toward the total of which the threshold is a share, but toward no
            quota, and win nothing: a number of further votes, the label of an entry, or a list
            of these. Text is an entry's name if it can be, and an int is always a number of
            votes; True or False for each entry picks entries with numbers or no labels.
            A blank entry stays in the result with no seats, whatever the bounds for all.
        keep_others: Whether an entry such as ``"Others"`` may win seats, as one party. Otherwise
            it is blank wherever the weights are known to be votes, as they are with a threshold.
        alliances: Lists that compete as one and then share their seats: groups of labels, as in
            ``[["A", "B"]]``, or the name of each entry's alliance, with None for no alliance.
            Each list must reach the threshold alone.
        suballiances: Lists that compete as one within their alliance, in the same forms.
        won: The seats that each entry has won already, as in constituencies. They count in
            ``seats`` and toward the entry's share, and the others pay for any excess.
        overhang: Whether seats won beyond an entry's share enlarge the house instead.
        keep_won: Whether a winner keeps a seat that the entry's share does not cover. An entry
            without votes, such as an independent, always does.
        exempt_if_won: How many seats won spare an entry the threshold.
        majority_clause: Whether an entry with over half of the votes that take part gets further
            seats, until it has more than all others together.
        ties: Who gets a seat that several claim equally: the ``"first"`` in input order, the
            ``"largest"`` weights, or a ``"random"`` lot. ``"error"`` raises TieError instead.
        seed: The seed of the lot. Without it, one is drawn and kept in the result.

    Returns:
        The seats of each entry, with any tie and how close the decision was.

    Raises:
        InputError: A weight or an option cannot be used, or there are seats to share out and
            no weight above zero.
        InfeasibleError: The bounds or the threshold leave no way to fill exactly these seats.
        TieError: A tie decides a seat, and ``ties`` is ``"error"``.

    >>> result = apportion({"A": 5300, "B": 3100, "C": 1600}, 7, "dhondt")
    >>> result.to_dict(), result["B"]
    ({'A': 4, 'B': 2, 'C': 1}, 2)
    """
    # With none of these options, a short list costs less in the kernel than reading them does.
    if (
        alliances is suballiances is won is exempt_if_won is None
        and first_divisor is max_seats is seed is None
        and overhang is majority_clause is keep_others is False
        and keep_won is True
        and type(min_seats) is type(base_seats) is type(blank) is int
        and (type(seats) is int or type(seats) is np.int64)
        and not (min_seats or base_seats or blank)
        and type(exempt) is tuple
        and not exempt
        and type(method) is type(ties) is str
        and (result := apportion_short(weights, int(seats), method, threshold, ties)) is not None
    ):
        return result
    arguments = locals()
    law = Law({name: arguments[name] for name, usual in _USUAL if arguments[name] is not usual})
    if is_dask(weights):
        if not law.further():
            from evencut.seats.cluster import apportion_partitions

            return apportion_partitions(weights, law.seats(), law.basic())
        weights, *values = computed_together(weights, *law.options.values())
        law = Law(dict(zip(law.options, values, strict=True)))
    return count_list(plan_for_list(read_weights(weights, narrow=True), law))


# Each option of ``apportion`` with its default. Only the options that differ from it are read.
_USUAL = [(name, found.default) for name, found in signature(apportion).parameters.items()][1:]
