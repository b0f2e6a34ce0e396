"""The result of ``elect_many``."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Mapping, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import DTypeLike, NDArray

from evencut.elections.plan import Plan
from evencut.errors import InputError, bad_value
from evencut.inputs.labels import Labels
from evencut.inputs.options import chosen_entries
from evencut.inputs.weights import Counts
from evencut.messages import Doubt, Message, Option
from evencut.result import Tabular, as_array, frozen, report
from evencut.text import plural, quote
from evencut.typing import Colors, FilePath, Label

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_COALITIONS = Option("coalitions")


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
        notes = plan.notes_on(parties, totals.max(axis=0)) + plan.rules.blank.notes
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
        own = None if coalitions is None else read_coalitions(coalitions, self._labels)
        figure: Figure = report(self, coalitions=own, colors=colors).plot(path)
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
