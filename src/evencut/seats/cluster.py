"""Apportionment of a Dask array or Series. No step holds more than a partition of it.

Each round computes the collection anew. So the round that counts the seats proves the answer
again by itself, and the round that yields them checks that it still sees the same counts.
"""

from __future__ import annotations

import operator
from collections.abc import Hashable, Mapping, Sequence
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from evencut.engine import narrowing, passes, quotients
from evencut.engine.dask_input import (
    blocks_of,
    check_column,
    counted_blocks,
    read_blocks,
    tasks_of,
)
from evencut.engine.divisors import WHOLE_PIECES, Divisors
from evencut.engine.partitions import Partitions, unsteady
from evencut.engine.problem import (
    Candidate,
    OutOfReachError,
    Problem,
    Tally,
    UnusableError,
    keep_first,
)
from evencut.errors import InputError
from evencut.inputs.containers import as_column, as_list, is_dask, is_single
from evencut.inputs.labels import Labels
from evencut.inputs.numbers import Exact
from evencut.inputs.weights import Counts, Weights, whole_sum
from evencut.seats.blank import (
    Blank,
    as_items,
    find_labels,
    is_mask,
    mask_of,
    may_name_entries,
    read_blank,
    wins_nothing,
)
from evencut.seats.bounds import DEFAULTS, read_bound, read_bounds, sum_of
from evencut.seats.claims import Claim, claim_of, first_seats
from evencut.seats.cluster_result import DaskApportionment, Rounds, needs_memory
from evencut.seats.problem import SeatProblem, Totals, check_totals, spread, totals
from evencut.seats.rules import Rules, read_rules
from evencut.seats.thresholds import Threshold
from evencut.seats.ties import Tie, TieBreak, describe_tie, refuse_tie
from evencut.text import plural

_WEIGHTS = "weights"

_SUGGESTED = 10_000  # labels in all, among which a misspelt one is looked for


class _Found(NamedTuple):
    """The candidate of some seat, and the problems in which it counts."""

    problems: Partitions
    candidate: Candidate
    claim: Claim


class _Count(NamedTuple):
    """What a partition's tally came to, and how many of its tied entries keep their seats."""

    total: int
    tied: int
    winners: int = 0


def apportion_partitions(given: Any, seats: int, options: dict[str, Any]) -> DaskApportionment:
    """``apportion``, with the seats as a Dask collection of the same partitions."""
    check_column(given, "weights")
    options = {"exempt": None, "threshold": None, "blank": None} | options
    bounds = {what: options.get(what) for what in DEFAULTS}
    apart = {*bounds, "blank"}
    rules = _read_common({k: v for k, v in options.items() if k not in apart})
    blocks, parts = line_up(given, bounds)
    weights = read_blocks(blocks, "weights")
    blank, masks, has_blank_entries = find_blank(options["blank"], blocks, bounds)
    rules = rules._replace(blank=blank)
    assert rules.method.divisors
    votes = None if rules.threshold is None else sum(weights.checked(quotients.total))
    posed = weights.map(partial(_pose, seats, rules, votes), masks, *parts)
    if is_single(bounds["base_seats"]) and not (has_blank_entries and bounds["base_seats"]):
        base = read_bounds(Labels(0), 0, None, bounds["base_seats"]).base
        bases = [sum_of(base, size) for size in blocks.sizes]
    else:
        bases = posed.map(_base).compute()
    k, problems = seats - sum(bases), posed.map(SeatProblem.for_engine)
    last, tie = _locate(problems, rules.method.divisors, k), None
    if last is None:
        counts, sums = problems.map(_minimums), _check_minimums(posed, seats)
    else:
        counts, won, tie = _settle(last, weights, k, rules.tie_break)
        sums = [base + more for base, more in zip(bases, won, strict=True)]
    final = _like(given, blocks, counts.map(_with_base, posed.tasks, sums))
    rounds = Rounds(problems, counts, rules, seats, k, last and last.claim)
    return DaskApportionment(final, tie, rounds)


def _read_common(options: dict[str, Any]) -> Rules:
    """The rules that hold for all entries alike. Dask takes no others, but for the bounds."""
    exempt = options.pop("exempt")
    is_named = exempt is not None and (is_single(exempt) or len(as_column(exempt, "exempt").values))
    if is_named or not is_single(options["threshold"]):
        needs_memory("a threshold for each entry, or an exemption,")
    rules = read_rules(Labels(0), **options)
    if rules.method.divisors is None:
        needs_memory(f"the method {rules.method.name}")
    return rules


def _pose(
    seats: int,
    rules: Rules,
    votes: Exact | None,
    weights: Weights,
    mask: NDArray[np.bool_] | None,
    *bounds: object,
) -> SeatProblem:
    shares, blank = rules.threshold, Blank(rules.blank.votes, mask)
    rules = rules._replace(bounds=read_bounds(weights.labels, *bounds, blank=blank), blank=blank)
    thresholds = [] if shares is None else [Threshold(weights, votes, shares, blank.votes)]
    return SeatProblem.of(weights, seats, rules, thresholds)


def _base(part: SeatProblem) -> int:
    return part.seats - part.open_seats


def _check_minimums(posed: Partitions, seats: int) -> list[int]:
    """Each partition's seats if the minimums take them all, and otherwise the error."""
    each = posed.checked(totals)
    whole = Totals._make(map(sum, zip(*each, strict=True)))
    check_totals(whole, seats, Weights(np.empty(min(posed.size, 1))))
    if whole.needed != seats:
        raise unsteady()
    return [part.needed for part in each]


def _minimums(problem: Problem) -> Counts:
    return spread(problem.low, problem)


def _with_base(counts: Counts, part: SeatProblem, expected: int) -> Counts:
    seats = counts + part.bounds.base
    if whole_sum(seats) != expected:
        raise unsteady()
    return seats


def _locate(problems: Partitions, divisors: Divisors, k: int) -> _Found | None:
    """The k-th seat, as ``claims.locate`` finds it; None if there is no such seat."""
    for found_in in (divisors, WHOLE_PIECES):
        try:
            candidate = narrowing.select(problems, k)
        except UnusableError:
            return None
        except OutOfReachError as reach:
            if k > reach.most or not found_in.first_positive:
                return None
            problems = problems.map(first_seats)
        else:
            return _Found(problems, candidate, claim_of(candidate, found_in, divisors))
    return None


def _settle(
    last: _Found, weights: Partitions, k: int, rule: TieBreak
) -> tuple[Partitions, list[int], Tie | None]:
    """The counts with their tie broken, their sum in each partition, and that tie."""
    tallies = last.problems.map(partial(passes.tally, candidate=last.candidate))
    counted = _count(tallies, k)
    _, size, seats = map(sum, zip(*counted, strict=True))
    tie = Tie(tallies.map(_tied).as_array(np.bool_), seats, size) if seats < size else None
    if tie and rule.refuses:
        raise refuse_tie(describe_tie(tie, None))
    if tie is None or rule.by_order:
        return tallies.map(_first_win, counted), list(map(_kept, counted)), tie
    # The greatest priorities are those that win one seat each, so the same engine finds them.
    priorities = weights.map(partial(_priorities, rule), tallies.tasks)
    bar = _locate(priorities, WHOLE_PIECES, seats)
    if bar is None:
        raise unsteady()
    wins = priorities.map(partial(passes.tally, candidate=bar.candidate))
    won = _count(wins, seats)
    sums = [part.total - part.tied + _kept(extra) for part, extra in zip(counted, won, strict=True)]
    return tallies.map(_untied_plus, wins.map(_first_win, won).tasks, counted), sums, tie


def _count(tallies: Partitions, k: int) -> list[_Count]:
    """Each partition's count, with the contested seats given out in input order."""
    counted: list[_Count] = tallies.map(_add_up).compute()
    left = k - sum(part.total - part.tied for part in counted)
    if not 0 < left <= sum(part.tied for part in counted):
        raise unsteady()
    for i, part in enumerate(counted):
        counted[i] = part._replace(winners=min(left, part.tied))
        left -= counted[i].winners
    return counted


def _add_up(tally: Tally) -> _Count:
    return _Count(tally.total, int(np.count_nonzero(tally.tied)))


def _kept(count: _Count) -> int:
    return count.total - count.tied + count.winners


def _tied(tally: Tally) -> object:
    return tally.tied


def _check_count(tally: Tally, expected: _Count) -> None:
    if _add_up(tally)[:2] != expected[:2]:
        raise unsteady()


def _first_win(tally: Tally, expected: _Count) -> Counts:
    _check_count(tally, expected)
    counts = tally.counts.copy()  # other tasks may share the tally
    keep_first(counts, tally.tied, expected.winners)
    return counts


def _priorities(rule: TieBreak, weights: Weights, tally: Tally) -> Problem:
    places = np.arange(weights.start, weights.start + weights.values.size)
    priorities = np.where(tally.tied, rule.priorities(weights.values, places), 0)
    return Problem(priorities, WHOLE_PIECES, 0, 1)


def _untied_plus(tally: Tally, won: Counts, expected: _Count) -> Counts:
    _check_count(tally, expected)
    return tally.counts - tally.tied + won


def _like(given: Any, blocks: Partitions, seats: Partitions) -> Any:
    """The seats as an array, or as a Series with the weights' index."""
    if not is_series(given):
        return seats.as_array(np.int64)
    from dask.dataframe import from_delayed
    from dask.dataframe.utils import make_meta

    parts = seats.map(_as_series, blocks.tasks).tasks
    meta = _as_series(np.empty(0, np.int64), make_meta(given))
    # Some releases of Dask join partitions whatever they are told.
    divisions = given.divisions if given.npartitions == blocks.parts else None
    return from_delayed(parts, meta=meta, divisions=divisions, verify_meta=False)


def _as_series(seats: Counts, weights: Any) -> object:
    return type(weights)(seats, index=weights.index, name="seats")


def is_series(given: Any) -> bool:
    """Whether a Dask collection of one dimension is a Series, whose rows have labels."""
    return is_dask(given) and hasattr(given, "divisions") and hasattr(given, "index")


def line_up(weights: Any, bounds: Mapping[str, Any]) -> tuple[Partitions, list[Sequence[Any]]]:
    """The blocks of the weights, and each bound cut alike, by label where both have labels."""
    for what, bound in bounds.items():
        if is_dask(bound) and getattr(bound, "ndim", None) != 1:
            raise InputError("is no Dask array or Series", "give one column", place=what)
    beside = _alike_in_partitions(weights, bounds)
    sizes: list[int] = []
    if beside:
        tasks = tasks_of(_as_frame(weights, beside))
        seen = Partitions(tasks, []).map(_size_and_columns).compute()
        sizes = [size for size, _ in seen]
        beside = {what: b for what, b in beside.items() if all(what in names for _, names in seen)}
    others = {what: bound for what, bound in bounds.items() if what not in beside}
    # Whatever is not computed together with the weights relies on their order.
    order_matters = not all(map(is_single, others.values()))
    if not beside:
        blocks = blocks_of(weights, order_matters=order_matters)
        return blocks, [_cut(b, what, weights, blocks) for what, b in bounds.items()]
    if order_matters:
        frames = blocks_of(_as_frame(weights, beside), order_matters=True)
    else:
        frames = counted_blocks(tasks, sizes)
    blocks = frames.map(operator.getitem, [_WEIGHTS] * frames.parts)
    parts = {what: frames.map(_bound_in, [str(what)] * frames.parts).tasks for what in beside}
    parts |= {what: _cut(bound, what, weights, blocks) for what, bound in others.items()}
    return blocks, [parts[what] for what in bounds]


def _alike_in_partitions(weights: Any, bounds: Mapping[str, Any]) -> dict[str, Any]:
    """The bounds that are Series with as many partitions as the weights.

    If they have the same labels too, one graph computes them with the weights, so they agree even
    on a shuffled order.
    """
    if not is_series(weights):
        return {}
    found = {}
    for what, bound in bounds.items():
        if not is_series(bound):
            continue
        ends, bound_ends = (operator.itemgetter(0, -1)(s.divisions) for s in (weights, bound))
        if weights.known_divisions and ends == bound_ends and bound.divisions != weights.divisions:
            bound = bound.repartition(divisions=list(weights.divisions))
        if bound.npartitions == weights.npartitions:
            found[what] = bound
    return found


def _as_frame(weights: Any, bounds: Mapping[str, Any]) -> Any:
    from dask.dataframe import map_partitions
    from dask.dataframe.utils import make_meta

    names, series = [str(what) for what in bounds], [weights, *bounds.values()]
    meta = _side_by_side(*map(make_meta, series), names=names)
    options = {"align_dataframes": False, "enforce_metadata": False}
    return map_partitions(_side_by_side, *series, names=names, meta=meta, **options)


def _side_by_side(weights: Any, *bounds: Any, names: list[str]) -> Any:
    """A frame of the weights, and of each bound that has the same labels."""
    from pandas import DataFrame

    pairs = zip(names, bounds, strict=True)
    alike = {name: bound.array for name, bound in pairs if bound.index.equals(weights.index)}
    return DataFrame({_WEIGHTS: weights.array, **alike}, weights.index, copy=False)


def _size_and_columns(frame: Any) -> tuple[int, list[str]]:
    return len(frame), list(frame.columns)


def _bound_in(frame: Any, name: str) -> Any:
    if name not in frame:
        raise unsteady()
    return as_column(frame[name], name).values


def _cut(bound: Any, what: str, weights: Any, blocks: Partitions) -> Sequence[Any]:
    """A bound's part for each block of the weights."""
    if is_single(bound):
        return [bound] * blocks.parts
    if is_dask(bound) and not (is_series(bound) and is_series(weights)):
        return _by_position(bound, what, blocks)
    column, entries = as_column(bound, what), Labels(blocks.size)
    if column.labels.exist and is_series(weights):
        first, *rest = blocks.map(_index).compute()
        entries = Labels.of_index(first.append(rest))
    whole = np.asarray(read_bound(column, entries, what))
    return np.split(whole, blocks.starts[1:])


def _index(block: Any) -> Any:
    return block.index


def _by_position(bound: Any, what: str, blocks: Partitions) -> Sequence[Any]:
    column = blocks_of(bound, order_matters=True)
    if column.size != blocks.size:
        cause = f"has {plural(column.size, 'value')} for {plural(blocks.size, 'entry', 'entries')}"
        raise InputError(cause, "give one for each", place=what)
    array = column.map(_as_array, [str(what)] * column.parts).as_array(np.int64)
    return list(array.rechunk((tuple(blocks.sizes),)).to_delayed())


def _as_array(block: Any, what: str) -> Any:
    values = as_column(block, what).values
    return values if isinstance(values, np.ndarray) else np.array(values, object)


def find_blank(
    given: object, blocks: Partitions, bounds: Mapping[str, Any]
) -> tuple[Blank, Sequence[Any], bool]:
    """The further votes, each partition's blank entries, and whether there are any such entries."""
    column = as_items(0 if given is None else given)
    if is_mask(column):
        needs_memory("blank as True or False for each entry")
    items, names = as_list(column.values), []
    if may_name_entries(items):  # which takes a round
        seen = blocks.map(partial(_labels_to_see, items, _SUGGESTED // blocks.parts)).compute()
        names = [name for part in seen for name in part]
    blank = read_blank(column, Labels.named(names))
    if blank.entries is None:
        return blank, [None] * blocks.parts, False
    _refuse_bounds_by_name([names[i] for i in blank.positions()], bounds)
    return blank._replace(entries=None), blocks.map(partial(_mask, items)).tasks, True


def _refuse_bounds_by_name(names: list[Hashable], bounds: Mapping[str, Any]) -> None:
    """The partitions see a mapping only as a column, which may have a cell for a blank entry."""
    for what, bound in bounds.items():
        if isinstance(bound, Mapping):
            bounded = [name for name, seats in bound.items() if seats not in (None, 0)]
            for name in find_labels(names, Labels.named(bounded)):
                raise wins_nothing(name, what)


def _labels_to_see(items: list[Any], more: int, block: Any) -> list[Hashable]:
    """The labels that the items name, and some names in text for an error to suggest."""
    labels = as_column(block, "weights").labels
    named = [labels.keys[first] for first, *_ in find_labels(items, labels).values()]
    return named + [name for name in labels.keys[:more] if isinstance(name, str)]


def _mask(items: list[Any], block: Any) -> NDArray[np.bool_]:
    """An array in every partition, since the engine takes bounds of one kind from them all."""
    return mask_of(find_labels(items, as_column(block, "weights").labels), len(block))
