"""The stages of a count, in the order in which they run.

A stage is a function that changes the Count, and returns the columns that show what it did. Its
docstring cites a statute that has such a rule, as a pointer for the reader. What holds a stage to
the law is the published results and the oracle in the tests.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import partial
from itertools import takewhile
from typing import NamedTuple

import numpy as np

from evencut.elections.cells import Competition, allied_competitions
from evencut.elections.count import Breakdown, Count, Lists, StageRecord, VoteBlock
from evencut.elections.levelling import place_levelling_seats, return_excess, share_whole_house
from evencut.elections.plan import Plan
from evencut.errors import EvencutError, InfeasibleError, InputError
from evencut.inputs.arrays import widened
from evencut.inputs.numbers import MAX_COUNT, Exact
from evencut.inputs.weights import Counts, as_weights, exact_values, sums_by
from evencut.messages import Message, Option
from evencut.seats.apportionment import unseated_note
from evencut.seats.bounds import Bounds
from evencut.seats.groups import Mask
from evencut.seats.thresholds import distinct_shares
from evencut.seats.ties import IN_ORDER
from evencut.text import plural, quote


class Stage(NamedTuple):
    """One step of a count, and when it is taken."""

    name: str  # as in "margins are not available with ..."
    run: Callable[[Count], Breakdown]
    options: Sequence[str] = ()  # of which one must be in force; none for a stage of every count
    is_one_list: bool = False  # whether the seats still follow from one list of claims


def run_stages(count: Count) -> None:
    """Take each stage that the plan has."""
    _check_room(count)
    for stage in stages_in(count.plan):
        try:
            parts = stage.run(count)
        except EvencutError:
            count.refuse_empty_district()  # which would be the true cause, at whatever stage
            raise
        if count.draws is None:
            count.records.append(StageRecord(stage.name, count.by_party, count.seats, parts))


def stages_in(plan: Plan) -> list[Stage]:
    """The stages that a plan has."""
    further = plan.further.keys()
    return [stage for stage in STAGES if not (stage.options and further.isdisjoint(stage.options))]


def _check_room(count: Count) -> None:
    """Further stages add seats up in 64 bits."""
    if count.plan.further.keys() <= _ADD_NO_SEATS:
        return
    most_won = 0 if count.won is None else int(count.won.max(initial=0))
    terms = count.cells.size + 2
    if (count.plan.house.seats + most_won) * terms > MAX_COUNT:
        cause = "there are too many seats for a count in several stages"
        raise InputError(cause, f"give at most {MAX_COUNT // terms // 2:,}", option="seats")


def apply_thresholds(count: Count) -> Breakdown:
    """A list takes part with its party's share of all votes, or with a share of its district's.

    Sweden's Instrument of Government, ch. 3 art. 7, has both. Under New Zealand's Electoral Act
    1993, s. 191, a seat won will do instead.
    """
    plan, cells, parties = count.plan, count.cells, count.cells.by_party
    rules, whole = plan.rules, plan.votes.whole
    if not (rules.threshold or rules.district_threshold) and rules.blank.entries is None:
        return {}
    # Blank votes count, but percentages meet a threshold as they are written.
    beside = plan.house.blank if whole is None else [whole] * cells.shape[0]
    reaching = partial(count.reaching, is_whole=whole is not None)
    spared = None if count.won is None else plan.spared_by(parties.sums(count.won))

    national = local = None
    if rules.threshold is not None:
        totals = count.votes if cells.districts is None else count.votes.sums(parties)
        shares = distinct_shares(rules.threshold, parties.size, None)
        qualified = reaching(totals, cells.totals.by_district, shares, [sum(beside)])
        count.qualified = qualified if spared is None else qualified | spared
        national = parties.spread(count.qualified)
    if rules.district_threshold is not None:
        distinct, which = distinct_shares(rules.district_threshold, parties.size, None)
        which = which if isinstance(which, int) else parties.spread(which)
        local = reaching(count.votes, cells.by_district, (distinct, which), beside)
        if spared is not None:
            local |= parties.spread(spared)
    either = local if national is None else national if local is None else national | local
    passed = local if "open_districts" in plan.further else either
    is_levelling_open = "levelling" in plan.further and national is None
    count.passed = None if passed is None or is_levelling_open else either
    if rules.blank.entries is not None:  # which take part at no stage
        stand = np.broadcast_to(~rules.blank.entries, (len(count.given), parties.size))
        count.qualified = _both(count.qualified, stand)
        passed, count.passed = (
            _both(some, parties.spread(stand)) for some in (passed, count.passed)
        )
    count.lists = count.lists._replace(passed=passed)
    return {}


def _both(passed: Mask | None, stand: Mask) -> Mask:
    return stand if passed is None else passed & stand


def add_up_parties(count: Count) -> Breakdown:
    """The parties compete for the whole house, each with the votes of all its lists.

    Germany's Bundeswahlgesetz, § 4 (1) and (2). A party that passes in one district takes part,
    as in Zurich's Gesetz über die politischen Rechte, § 102.
    """
    lists, parties, totals = count.lists, count.cells.by_party, count.cells.totals
    passed = None if lists.passed is None else parties.reduce(np.logical_or, lists.passed)
    count.lists = Lists(
        Competition("party totals", totals, totals.by_district),
        count.votes.sums(parties),
        np.array([count.plan.house.seats]),
        None if lists.won is None else parties.sums(lists.won),
        lists.bounds,
        passed,
    )
    count.passed = None if passed is None else parties.spread(passed)
    count.seats, count.by_party = np.zeros(count.lists.votes.values.shape, np.int64), True
    return {}


def weigh_by_seats(count: Count) -> Breakdown:
    """Where a voter has a vote for each seat, a list's votes over the seats are its voters.

    Zurich's Gesetz über die politischen Rechte, § 103.
    """
    cells, fixed = count.cells, count.plan.house.fixed
    assert fixed is not None
    sizes, rows = cells.by_district.spread(fixed).tolist(), []
    for votes in count.given:
        pairs = zip(exact_values(widened(votes)), sizes, strict=True)
        voters: list[Exact] = [Fraction(value, size) if size else 0 for value, size in pairs]
        if "round_voters" in count.plan.further:
            voters = [(2 * number + 1) // 2 for number in voters]
        sums = sums_by(cells.by_party.group_of, np.array(voters, object), cells.by_party.size)
        rows += sums.tolist()
    block = VoteBlock(as_weights(rows).values.reshape(len(count.given), -1))
    count.lists = count.lists._replace(votes=block)
    return {}


def keep_seats_won(count: Count) -> Breakdown:
    """Seats won in constituencies come out of the house, and count toward their party's share.

    Scotland Act 1998, ss. 7 and 8. Under Germany's Bundeswahlgesetz, § 6, only those of
    independents do, and a party's other winners need a seat of its share.
    """
    lists, further = count.lists, count.plan.further
    won, (base, low, high) = lists.won, lists.bounds
    assert won is not None
    kept = won
    if "overhang" in further:
        kept = np.where(lists.admitted.values > 0, 0, won)
    elif "keep_won" in further:
        kept = np.where(lists.votes.values > 0, 0, won)
    low = np.maximum(low, kept - base)
    _check_won(count, low + base if "keep_won" in further else won, low + base)
    count.lists = lists._replace(bounds=Bounds(base, low, high))
    return {}


def _check_won(count: Count, held: Counts, least: Counts) -> None:
    competition, votes, seats, _, (base, _, high), _ = count.lists
    held = np.broadcast_to(held, votes.values.shape)
    for draw, cell in np.argwhere(held - base > high)[:1].tolist():
        cause = f"has won {plural(held.item(draw, cell), 'seat')}, more than its maximum"
        fix = Message("raise ", Option("max_seats"))
        fault = InfeasibleError(cause, fix, place=quote(competition.name(cell)[1]))
        raise count.located(fault, draw, competition, cell)
    needed = competition.groups.sums(np.broadcast_to(least, held.shape))
    for draw, group in np.argwhere(needed > seats)[:1].tolist():
        fault = InfeasibleError(
            f"the seats already won and any minimums add up to {needed[draw, group]:,}, "
            f"more than the {plural(seats.item(group), 'seat')} to give",
            "count those won among the seats",
            option="won",
        )
        raise count.located(fault, draw, competition, competition.groups.firsts.item(group))


def share_out(count: Count) -> Breakdown:
    """The method shares out the seats. Allied lists compete as one, and then among themselves.

    Switzerland's Bundesgesetz über die politischen Rechte, arts. 40 to 42.
    """
    lists, alliances = count.lists, count.plan.alliances
    if (totals := count.plan.further.get("party_seats")) is not None:
        count.seats = np.broadcast_to(totals, lists.votes.values.shape)
        return {}
    votes, seats, (base, low, high) = lists.admitted, lists.seats, lists.bounds
    has_base = not isinstance(base, int) or base
    if has_base:
        seats = seats - lists.competition.groups.sums(np.broadcast_to(base, votes.values.shape))
    if alliances:
        filled = _fill_allied(
            count, allied_competitions(lists.competition, alliances), votes, seats
        )
    else:
        filled = count.fill(lists.competition, votes, seats, low, high)
    count.seats = filled + base if has_base else filled
    if count.draws is None and count.cells.districts is not None:
        _note_unseated(count, votes)
    return {}


def _fill_allied(
    count: Count, competitions: Sequence[Competition], votes: VoteBlock, seats: Counts
) -> Counts:
    """Each list's seats. A list that takes no part keeps its minimum, outside its alliance."""
    _, low, high = count.lists.bounds
    takes_part = votes.values > 0
    apart, least = np.where(takes_part, 0, low), np.where(takes_part, low, 0)
    seats = seats - count.lists.competition.groups.sums(apart)
    most = None
    if np.any(high != MAX_COUNT):
        most = np.where(takes_part, np.minimum(high, max(seats.max(), least.max())), 0)
    for competition in competitions:
        blocs = competition.blocs
        assert blocs is not None
        lows = blocs.sums(least) if least.any() else 0
        highs = MAX_COUNT if most is None else blocs.sums(most)
        seats = count.fill(competition, votes.sums(blocs), seats, lows, highs)
    filled: Counts = seats + apart
    return filled


def _note_unseated(count: Count, votes: VoteBlock) -> None:
    """Say where lists miss the first seat that the method promises them."""
    competition, _, seats, _, bounds, _ = count.lists
    if not (count.method.divisors and count.method.divisors.first_positive):
        return
    is_unseated = (count.seats == 0) & (votes.values > 0) & (bounds.high > 0)
    missing = competition.groups.sums(is_unseated[0].astype(np.int64))
    for group in np.flatnonzero(missing * (seats > 0)).tolist():
        district, _ = competition.name(competition.groups.firsts.item(group))
        (note,) = unseated_note(count.method.name, missing.item(group))
        count.notes.append(note if count.by_party else f"in district {district}, {note}")


def add_overhang(count: Count) -> Breakdown:
    """A party keeps the seats that it has won beyond its share, and the house grows by them.

    New Zealand's Electoral Act 1993, s. 192.
    """
    assert count.lists.won is not None
    overhang = np.maximum(count.lists.won - count.seats, 0)
    count.seats = count.seats + overhang
    return {"overhang": overhang}


def secure_majority(count: Count) -> Breakdown:
    """A party with most of the votes that take part gains seats until it has most of those.

    Germany's Bundeswahlgesetz, § 4 (4).
    """
    lists, seats, half = count.lists, count.seats, ([Fraction(1, 2)], 0)
    leads = count.reaching(lists.admitted, lists.competition.groups, half, [0], strictly=True)
    lacking = seats.sum(axis=1, keepdims=True) - 2 * seats + 1
    room = lists.bounds.high - (seats - lists.bounds.base)
    added = np.where(leads, np.clip(lacking, 0, room), 0)
    count.seats = seats + added
    return {"majority": added}


def compare_without_alliances(count: Count) -> Breakdown:
    """What each list owes to the alliances. No law asks this, and it decides nothing."""
    if count.draws is not None:
        return {}
    plan = count.plan
    further = {name: rule for name, rule in plan.further.items() if name != "alliances"}
    # A tie in this trial count decides no real seat, so it must not stop the election.
    rules = plan.rules._replace(tie_break=IN_ORDER) if count.tie_break.refuses else plan.rules
    alone = Count(plan._replace(further=further, rules=rules), count.cells, count.given, count.won)
    for stage in takewhile(
        lambda stage: stage.run is not compare_without_alliances, stages_in(plan)
    ):
        stage.run(alone)
    return {"alliance_gain": count.seats - alone.seats}


def place_in_districts(count: Count) -> Breakdown:
    """Each party's seats are shared out among its district lists.

    Germany's Bundeswahlgesetz, § 4 (3).
    """
    parties, low = count.cells.by_party, 0 if count.won is None else count.won
    if "keep_won" in count.plan.further:
        low = np.where(parties.spread(count.lists.votes.values > 0), 0, low)
    competition = Competition("party lists", count.cells, parties)
    count.seats, count.by_party = count.fill(competition, count.votes, count.seats, low), False
    return {}


def meet_both_totals(count: Count) -> Breakdown:
    """Divisors for the districts and for the parties give each of them its total.

    Zurich's Gesetz über die politischen Rechte, § 104.
    """
    from evencut.elections.biproportional.seat_matrix import fill_matrices  # slow to load

    count.seats, count.by_party = fill_matrices(count), False
    return {}


STAGES = [
    Stage("thresholds", apply_thresholds, is_one_list=True),
    Stage("party totals", add_up_parties, ["parties_first", "biproportional"]),
    Stage("voter numbers", weigh_by_seats, ["weight_by_seats"]),
    Stage("seats already won", keep_seats_won, ["won"], is_one_list=True),
    Stage("the method", share_out, is_one_list=True),
    Stage("overhang", add_overhang, ["overhang"]),
    Stage("a majority clause", secure_majority, ["majority_clause"]),
    Stage("alliances", compare_without_alliances, ["alliances"]),
    Stage("parties first", place_in_districts, ["parties_first"]),
    Stage("a biproportional apportionment", meet_both_totals, ["biproportional"]),
    Stage("levelling seats", share_whole_house, ["levelling"]),
    Stage("returned seats", return_excess, ["return_excess"]),
    Stage("levelling seats", place_levelling_seats, ["levelling"]),
]
_ADD_NO_SEATS = {
    "biproportional",
    "weight_by_seats",
    "round_voters",
    "strongest_list",
    "party_seats",
}
