"""``elect_many``: the seats in every draw of a forecast."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from evencut.elections.systems.draws import DrawArray, read_named_draws, won_by_draw
from evencut.elections.systems.elect import Named, RuleOptions, by_district
from evencut.elections.systems.forecast import Forecast, new_forecast, read_coalitions
from evencut.elections.systems.plan import Plan, read_plan
from evencut.elections.systems.procedure import Procedure
from evencut.elections.systems.result import doubt_others
from evencut.elections.systems.returns import ByEntry, Returns
from evencut.elections.votes import Votes
from evencut.errors import EvencutError, InputError, within
from evencut.inputs.labels import Labels
from evencut.inputs.weights import Counts
from evencut.messages import Doubt
from evencut.seats.stages.count import Count
from evencut.subnormals import with_subnormals
from evencut.text import plural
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
    if unknown := options.keys() - RuleOptions.__annotations__.keys():
        raise TypeError(f"elect_many() got an unexpected keyword argument {min(unknown)!r}")
    cast = read_named_draws(draws, parties, districts)
    given: dict[str, Any] = {**options, "seats": seats, "district_seats": district_seats}
    template, won = cast.template(), won_by_draw(given.get("won"), cast)
    if won is not None:
        given["won"] = ByEntry([0] * template.values.size)
    plan = read_plan(Returns(template), system, given)
    blocs = read_coalitions(coalitions, cast.axes[-1])
    size = len(cast.values)
    found = np.empty(cast.values.shape, np.int64), np.zeros(size, bool), np.zeros(size, np.int64)
    if plan.system.biproportional:
        _draw_by_draw(plan, cast, given.get("party_seats"), *found[:2])
    else:
        _in_blocks(Procedure(plan), cast, won, *found)
    name = None if system is None else plan.system.name
    forecast = new_forecast(found, cast.axes, plan, name, blocs)
    forecast.__dict__["notes"] = (*plan.notes, *_notes(forecast))
    return forecast


def _in_blocks(
    procedure: Procedure,
    draws: DrawArray,
    won: DrawArray | None,
    seats: Counts,
    tied: NDArray[np.bool_],
    stranded: Counts,
) -> None:
    block = min(max(seats.size // _BLOCKS, _BLOCK), _LARGEST_BLOCK)
    step, keys = max(1, block // procedure.cells.size), draws.axes[0].keys
    for start in range(0, len(seats), step):
        stop = min(start + step, len(seats))
        votes = draws.block(start, stop)
        for draw in np.flatnonzero(~(votes > 0).any(axis=1))[:1].tolist():
            fix = "give at least one number above zero"
            raise InputError("has no votes", fix, place=draws.place(start + draw))
        count = Count(votes, procedure.rules, Labels.named(keys[start:stop]))
        own = procedure.plan.won if won is None else won.wholes(start, stop)
        outcome = procedure.run(count, own)
        seats[start:stop], tied[start:stop] = (
            outcome.seats.reshape(-1, *seats.shape[1:]),
            count.tied,
        )
        if outcome.lacking is not None:
            stranded[start:stop] = outcome.lacking.sum(axis=1)


def _draw_by_draw(
    plan: Plan, draws: DrawArray, party_seats: Any, seats: Counts, tied: NDArray[np.bool_]
) -> None:
    assert isinstance(plan.votes, Votes)
    for draw in range(len(seats)):
        votes = plan.votes._replace(values=draws.block(draw, draw + 1)[0])
        try:
            election = by_district(plan, votes, party_seats)
        except EvencutError as fault:
            raise within(draws.place(draw), fault) from None
        seats[draw], tied[draw] = election.seats, bool(election.ties)


def _notes(forecast: Forecast) -> list[str]:
    notes = doubt_others(forecast.parties, forecast.party_seats.max(axis=0))
    if short := int(np.count_nonzero(forecast.stranded)):
        notes.append(Doubt(f"in {plural(short, 'draw')}, a levelling seat cannot be filled"))
    return notes
