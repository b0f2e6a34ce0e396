"""``elect_many`` and its result: the seats in every draw of a forecast."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Mapping, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import DTypeLike, NDArray

from evencut.elections.by_cell import ByEntry
from evencut.elections.count import Count
from evencut.elections.draws import DrawArray, read_named_draws, won_by_draw
from evencut.elections.elect import Named, RuleOptions
from evencut.elections.known_systems import find_system
from evencut.elections.outcome import cells_in
from evencut.elections.overrides import law_of
from evencut.elections.plan import RULES, Plan
from evencut.elections.route import read_plan
from evencut.elections.stages import run_stages
from evencut.elections.votes import GivenVotes, Votes
from evencut.errors import InputError, bad_value
from evencut.inputs.labels import Labels
from evencut.inputs.options import chosen_entries
from evencut.inputs.weights import Counts
from evencut.messages import Doubt, Message, Option
from evencut.result import Tabular, as_array, frozen, report
from evencut.seats.blank import refuse_blank_entries
from evencut.seats.bounds import WON
from evencut.subnormals import with_subnormals
from evencut.text import plural, quote
from evencut.typing import Colors, Draws, FilePath, Label, Number, PerDistrict

if TYPE_CHECKING:
    from matplotlib.figure import Figure
    from typing_extensions import Unpack

_COALITIONS = Option("coalitions")

# Cells in a block. Its dozen working copies stay well below the size of a large output.
_BLOCK, _LARGEST_BLOCK, _BLOCKS = 2**16, 2**18, 32


class Forecast(Tabular):
    """The seats in every draw, and the chances that follow from them.

    ``len(forecast)`` counts the draws, ``forecast["A"]`` is a party's seats in each, and
    ``numpy.asarray(forecast)`` is ``seats``. ``to_frame`` has a row for each party and coalition.

    Attributes:
        seats: A read-only int64 array in the shape of the draws.
        party_seats: Each party's seats in all districts together, with a row for each draw.
        tied: For each draw, whether a tie decided a seat at some stage.
        stranded: For each draw, how many seats the system's procedure leaves empty.
        parties: The parties' names, or their positions if they have none.
        districts: The same for the districts, or None for draws by parties.
        method: The method's name.
        system: The name of the electoral system, or None.
        seed: The seed of the lots under ``ties="random"``. Each draw has lots of its own.
        notes: What a reader of this result should be told.
    """

    seats: Counts
    party_seats: Counts
    tied: NDArray[np.bool_]
    stranded: Counts
    parties: tuple[Hashable, ...]
    districts: tuple[Hashable, ...] | None
    method: str
    system: str | None
    seed: int | None
    notes: tuple[str, ...]
    _labels: Labels
    _coalitions: dict[str, NDArray[np.bool_]]

    def __init__(
        self,
        plan: Plan,
        axes: Sequence[Labels],
        seats: Counts,
        tied: NDArray[np.bool_],
        stranded: Counts,
        coalitions: dict[str, NDArray[np.bool_]],
    ) -> None:
        parties = tuple(axes[-1].keys)
        totals = seats if seats.ndim == 2 else np.einsum("ijk->ik", seats)
        notes = plan.notes + plan.rules.blank.notes
        if short := int(np.count_nonzero(stranded)):
            notes += (Doubt(f"in {plural(short, 'draw')}, a levelling seat cannot be filled"),)
        self.__dict__.update(
            seats=frozen(seats),
            party_seats=frozen(totals),
            tied=frozen(tied),
            stranded=frozen(stranded),
            parties=parties,
            districts=tuple(axes[1].keys) if len(axes) == 3 else None,
            method=plan.rules.method.name,
            system=plan.system,
            seed=plan.rules.tie_break.seed,
            notes=notes,
            _labels=axes[-1],
            _coalitions=coalitions,
        )

    @cached_property
    def house(self) -> Counts:
        """The size of the house in each draw, with any overhang and any empty seats."""
        sizes: Counts = self.party_seats.sum(axis=1) + self.stranded
        return frozen(sizes)

    def __len__(self) -> int:
        return len(self.seats)

    def __iter__(self) -> Any:
        return iter(self.seats)

    def __getitem__(self, parties: Label | Iterable[Label]) -> Counts:
        if isinstance(parties, str) and parties in self._coalitions and parties not in self.parties:
            chosen = self._coalitions[parties]
        else:
            chosen = _members(parties, self._labels, "parties")
        return seats_of(self, chosen)

    def __array__(self, dtype: DTypeLike | None = None, copy: bool | None = None) -> NDArray[Any]:
        return as_array(self.seats, dtype, copy)

    def distribution(self, parties: Label | Iterable[Label]) -> dict[int, float]:
        """How likely each number of seats is.

        Args:
            parties: One party, several whose seats are added up, or the name of a coalition.

        Returns:
            The share of the draws for each number of seats that occurs, from the fewest up.

        Raises:
            UnknownNameError: A name matches nobody.
        """
        seats, counts = np.unique(self[parties], return_counts=True)
        return dict(zip(seats.tolist(), (counts / len(self)).tolist(), strict=True))

    def majority(self, parties: Label | Iterable[Label]) -> float:
        """The chance of more than half of the house, whose size may differ from draw to draw.

        Args:
            parties: One party, several whose seats are added up, or the name of a coalition.

        Returns:
            The share of the draws in which they have a majority.

        Raises:
            UnknownNameError: A name matches nobody.
        """
        return chance_of_majority(self, self[parties])

    def plot(
        self,
        path: FilePath | None = None,
        *,
        coalitions: Mapping[str, Iterable[Label]] | None = None,
        colors: Colors | None = None,
    ) -> Figure:
        """Draw each party's distribution of seats, and each coalition's against the majority.

        Args:
            path: A .svg, .png or .pdf file to save the picture in.
            coalitions: Each coalition's parties by its name, in place of those of ``elect_many``.
            colors: The parties' colours, by label or one for each party.

        Returns:
            The Matplotlib figure.

        Raises:
            InputError: The path or a colour cannot be used, or a name matches nobody.
            MissingExtraError: Matplotlib is not installed.
        """
        members = None if coalitions is None else read_coalitions(coalitions, self._labels)
        figure: Figure = report(self, coalitions=members, colors=colors).plot(path)
        return figure


def seats_of(forecast: Forecast, chosen: NDArray[np.bool_]) -> Counts:
    """Some parties' seats together, in each draw."""
    seats: Counts = forecast.party_seats[:, chosen].sum(axis=1)
    return seats


def chance_of_majority(forecast: Forecast, seats: Counts) -> float:
    """The share of the draws in which these seats are more than half."""
    return int(np.count_nonzero(seats > forecast.house // 2)) / len(forecast)


def coalitions_of(forecast: Forecast) -> dict[str, NDArray[np.bool_]]:
    """The parties of each coalition that a forecast was made with."""
    return forecast._coalitions


def labels_of(forecast: Forecast) -> Labels:
    """The parties, for matching an option to them."""
    return forecast._labels


def _members(given: Any, parties: Labels, what: str) -> NDArray[np.bool_]:
    chosen = chosen_entries(given, parties, what)
    if chosen is None:
        raise InputError("has no party", "name at least one", place=what)
    return chosen


def read_coalitions(given: object, parties: Labels) -> dict[str, NDArray[np.bool_]]:
    """Each coalition's parties."""
    if given is None:
        return {}
    if not isinstance(given, Mapping):
        raise bad_value(_COALITIONS, given, "give a mapping such as {'Left': ['A', 'B']}")
    return {
        str(name): _members(members, parties, Message(_COALITIONS, f"[{quote(name)}]"))
        for name, members in given.items()
    }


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
    given_votes, won = GivenVotes(votes.first()), won_by_draw(given.get("won"), votes)
    if won is not None:
        given["won"] = ByEntry([0] * given_votes.votes.values.size)
    law = law_of(None if system is None else find_system(system), given, given_votes)
    plan, blocs = read_plan(given_votes, law), read_coalitions(coalitions, votes.axes[-1])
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
            refuse_blank_entries(blank.declared, held, draws.axes[-1], WON)
        votes = blank.without_turnout(draws.block(start, stop)[:, counted])
        count = Count(plan, cells, votes, held, Labels.named(draws.axes[0].keys[start:stop]), start)
        run_stages(count)
        seats[start:stop, counted], tied[start:stop] = count.seats, count.tied
        if count.due is not None:
            stranded[start:stop] = count.due.sum(axis=1)
    return seats.reshape(draws.values.shape), tied, stranded
