"""``elect_many``: the seats in every draw of a forecast."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from evencut.elections.count import Count
from evencut.elections.outcome import cells_in
from evencut.elections.plan import RULES, Plan
from evencut.elections.route import read_plan
from evencut.elections.stages import run_stages
from evencut.elections.systems.draws import DrawArray, read_named_draws, won_by_draw
from evencut.elections.systems.elect import Named, RuleOptions
from evencut.elections.systems.forecast import Forecast, read_coalitions
from evencut.elections.systems.known import find_system
from evencut.elections.systems.overrides import law_of
from evencut.elections.systems.returns import ByEntry, Returns
from evencut.elections.votes import Votes
from evencut.inputs.labels import Labels
from evencut.inputs.weights import Counts
from evencut.seats.blank import refuse_blank_entries
from evencut.seats.bounds import WON
from evencut.subnormals import with_subnormals
from evencut.typing import Draws, Label, Number, PerDistrict

if TYPE_CHECKING:
    from typing_extensions import Unpack

# Cells in a block. Its dozen working copies stay well below the size of a large output.
_BLOCK, _LARGEST_BLOCK, _BLOCKS = 2**16, 2**18, 32


@with_subnormals
def elect_many(
    draws: Draws,
    system: Named = None,
    *,
    seats: Number | None = None,
    district_seats: PerDistrict | None = None,
    parties: Iterable[Label] | None = None,
    districts: Iterable[Label] | None = None,
    coalitions: Mapping[str, Iterable[Label]] | None = None,
    **options: Unpack[RuleOptions],
) -> Forecast:
    """The seats in every draw of a forecast, each exactly as ``elect`` gives them.

    Args:
        draws: Draws by parties, or draws by districts by parties: an array, a data frame, an
            xarray DataArray, or a list of elections. A party that does not stand has 0.
        system: As for ``elect``.
        seats: The size of the house, before any overhang.
        district_seats: Each district's seats, as the system means them.
        parties: The parties' names, where the draws have none.
        districts: The districts' names, where the draws have none.
        coalitions: Each coalition's parties by its name, to show in the table and the picture.
        options: Any further argument of ``elect``, which then holds for all draws. Only ``won``
            may also have the shape of the draws.

    Returns:
        The seats in the shape of the draws, the draws in which a tie decided one, and the chances.

    Raises:
        InputError: A vote or an option cannot be used. The message names the draw.
        InfeasibleError: In some draw no party reaches a threshold.
        TieError: A tie decides a seat, and ``ties`` is ``"error"``.

    >>> polls = [[46, 40, 14], [38, 53, 9], [52, 45, 3]]
    >>> forecast = elect_many(polls, "israel", parties=["A", "B", "C"])
    >>> forecast.seats.tolist()
    [[55, 48, 17], [46, 64, 10], [64, 56, 0]]
    >>> round(forecast.majority(["A", "C"]), 2)
    0.67
    """
    if unknown := options.keys() - RULES.keys():
        raise TypeError(f"elect_many() got an unexpected keyword argument {min(unknown)!r}")
    votes = read_named_draws(draws, parties, districts)
    given: dict[str, Any] = {**options, "seats": seats, "district_seats": district_seats}
    returns, won = Returns(votes.first()), won_by_draw(given.get("won"), votes)
    if won is not None:
        given["won"] = ByEntry([0] * returns.votes.values.size)
    law = law_of(None if system is None else find_system(system), given, returns)
    plan, blocs = read_plan(returns, law), read_coalitions(coalitions, votes.axes[-1])
    return Forecast(plan, votes.axes, *_count_draws(plan, votes, won), blocs)


def _count_draws(
    plan: Plan, draws: DrawArray, won: DrawArray | None
) -> tuple[Counts, NDArray[np.bool_], Counts]:
    """The seats in the shape of the draws; and for each draw, any tie and the stranded seats."""
    size, cells, blank = len(draws.values), cells_in(plan), plan.rules.blank
    counted: Counts | slice = slice(None)
    if isinstance(plan.votes, Votes) and plan.votes.as_given:
        counted = plan.votes.cells_as_given()  # totals and turnout keep their place, with no seats
    seats = np.zeros((size, draws.values[0].size), np.int64)
    tied, stranded = np.zeros(size, bool), np.zeros(size, np.int64)
    block = min(max(seats.size // _BLOCKS, _BLOCK), _LARGEST_BLOCK)
    step = max(1, block // cells.size)
    for start in range(0, size, step):
        stop = min(start + step, size)
        held = plan.won if won is None else won.wholes(start, stop)[:, counted]
        if held is not None:
            refuse_blank_entries(blank.entries, held, draws.axes[-1], WON)
        votes = blank.without_turnout(draws.block(start, stop)[:, counted])
        count = Count(plan, cells, votes, held, Labels.named(draws.axes[0].keys[start:stop]), start)
        run_stages(count)
        seats[start:stop, counted], tied[start:stop] = count.seats, count.tied
        if count.due is not None:
            stranded[start:stop] = count.due.sum(axis=1)
    return seats.reshape(draws.values.shape), tied, stranded
