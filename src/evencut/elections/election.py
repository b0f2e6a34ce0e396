"""The result of an election by district."""

from __future__ import annotations

from collections.abc import Hashable, Mapping, Sequence
from fractions import Fraction
from functools import cached_property
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np
from numpy.typing import DTypeLike, NDArray

from evencut.elections.outcome import Outcome, cells_in, results_by_district
from evencut.elections.plan import Plan
from evencut.elections.votes import Votes
from evencut.inputs.labels import Labels, positions
from evencut.inputs.weights import Counts
from evencut.result import ByLabel, as_array, frozen, report
from evencut.seats.apportionment import Apportionment
from evencut.seats.methods import Method
from evencut.seats.ties import Cell, ElectionTie
from evencut.typing import Colors, FilePath

if TYPE_CHECKING:
    from matplotlib.figure import Figure


class Election(ByLabel[dict[Hashable, int]]):
    """The seats of a whole election, by district and party.

    It is a mapping from each district to its parties' seats, as in ``result["North"]["A"]``, and
    ``numpy.asarray(result)`` is ``seats``.

    Attributes:
        districts: The districts' names, in input order.
        parties: The parties' names, in input order.
        seats: A read-only int64 array with a row for each district and a column for each party.
        district_seats: The seats of each district.
        party_seats: The seats of each party.
        method: The method's name.
        ties: Every tie that decided a seat.
        seed: The seed of the lots under ``ties="random"``, and otherwise None.
        notes: What a reader of this result should be told.
        system: The name of the electoral system that was asked for, or None.
        stranded: How many seats stay empty because the system's procedure finds them no holder.
    """

    districts: tuple[Hashable, ...]
    parties: tuple[Hashable, ...]
    seats: Counts
    district_seats: Counts
    party_seats: Counts
    method: str
    ties: tuple[ElectionTie, ...]
    seed: int | None
    notes: tuple[str, ...]
    system: str | None
    stranded: int
    _plan: Plan
    _outcome: Outcome
    _votes: Votes

    def __init__(self, plan: Plan, outcome: Outcome) -> None:
        cells = cells_in(plan)
        seats = cells.to_matrix(outcome.seats)
        party_seats = seats.sum(axis=0)
        notes = plan.notes + plan.rules.blank.notes + outcome.notes
        self.__dict__.update(
            _plan=plan,
            _outcome=outcome,
            _votes=plan.votes,
            districts=cells.districts,
            parties=cells.parties,
            seats=frozen(seats),
            district_seats=frozen(seats.sum(axis=1)),
            party_seats=frozen(party_seats),
            method=plan.rules.method.name,
            ties=tuple(tie for tie, _ in outcome.ties),
            seed=plan.rules.tie_break.seed,
            notes=tuple(dict.fromkeys(notes)),
            system=plan.system,
            stranded=outcome.stranded,
        )

    @property
    def breakdown(self) -> Mapping[str, Counts]:
        """How the seats came, as arrays in the shape of ``seats``.

        These are the CSV's columns after ``seats``, such as ``"won"`` or ``"levelling"``.
        """
        cells, parts = cells_in(self._plan), self._outcome.breakdown
        return {name: frozen(cells.to_matrix(part).view()) for name, part in parts.items()}

    @cached_property
    def passed(self) -> NDArray[np.bool_]:
        """For each party, whether it reaches a threshold somewhere, or is exempt."""
        if self._outcome.passed is None:
            return frozen(np.ones(len(self.parties), bool))
        return frozen(cells_in(self._plan).by_party.reduce(np.logical_or, self._outcome.passed))

    @property
    def _divisors(self) -> Sequence[Fraction | None]:
        proof = self._outcome.proof
        return proof.divisors if proof else [None] * sum(self.seats.shape)

    @property
    def district_divisors(self) -> dict[Hashable, Fraction | None]:
        """Biproportional seats are each cell's votes / (district divisor * party divisor), rounded.

        In any other election every divisor is None.
        """
        return dict(zip(self.districts, self._divisors, strict=False))

    @property
    def party_divisors(self) -> dict[Hashable, Fraction | None]:
        """The other divisor of each cell; None for a party that takes no part."""
        return dict(zip(self.parties, self._divisors[len(self.districts) :], strict=True))

    @property
    def guaranteed(self) -> tuple[Cell, ...]:
        """The (district, party) of each strongest list whose seat the divisors do not give."""
        cells = self._outcome.proof.guaranteed if self._outcome.proof else ()
        return tuple((self.districts[i], self.parties[j]) for i, j in cells)

    @cached_property
    def _results(self) -> tuple[Apportionment, ...]:
        return tuple(results_by_district(self._plan, self._outcome))

    def district(self, name: Hashable) -> Apportionment:
        """One district's own result.

        Args:
            name: The district's name, or its position if the districts have no names.

        Returns:
            Its seats, with its ties and breakdown. Where the district fills its seats in one step,
            this also has its divisor range and margins.

        Raises:
            UnknownNameError: There is no such district.
        """
        return self._results[self._row_of(name)]

    def _row_of(self, district: Hashable) -> int:
        if district in self.districts:
            return self.districts.index(district)
        return positions([district], self._labels, "district")[0][0]

    def __getstate__(self) -> dict[str, Any]:
        if self.method != "custom":
            return self.__dict__
        # The caller's function may be a lambda, so what depends on it is worked out now.
        plan = self._plan._replace(rules=self._plan.rules._replace(method=Method("custom", None)))
        return self.__dict__ | {"_results": self._results, "_plan": plan}

    @cached_property
    def _entries(self) -> list[Counts]:
        return self._votes.entries_by_district()

    @property
    def _labels(self) -> Labels:
        return Labels.named(self.districts)

    @property
    def _items(self) -> list[dict[Hashable, int]]:
        return list(self.to_dict().values())

    def __getitem__(self, key: Hashable) -> dict[Hashable, int]:
        return self._seats_in(self._row_of(key))

    def __array__(self, dtype: DTypeLike | None = None, copy: bool | None = None) -> NDArray[Any]:
        return as_array(self.seats, dtype, copy)

    def _seats_in(self, district: int) -> dict[Hashable, int]:
        stood = self._votes.party_of[self._entries[district]].tolist()
        return {self.parties[j]: self.seats.item(district, j) for j in stood}

    def totals(self) -> dict[Hashable, int]:
        """Each party's seats in all districts together."""
        return dict(zip(self.parties, self.party_seats.tolist(), strict=True))

    def to_dict(self) -> dict[Hashable, dict[Hashable, int]]:
        """The seats by district and then by party, for every party that stood there."""
        return {district: self._seats_in(i) for i, district in enumerate(self.districts)}

    def plot(self, path: FilePath | None = None, *, colors: Colors | None = None) -> Figure:
        """Draw the whole house above each party's share of the votes and of the seats.

        Args:
            path: A .svg, .png or .pdf file to save the picture in.
            colors: The parties' colours, by label or one for each party.

        Returns:
            The Matplotlib figure.

        Raises:
            InputError: There are over 10,000 seats, or the path or a colour cannot be used.
            MissingExtraError: Matplotlib is not installed.
        """
        figure: Figure = report(self, colors=colors).plot(path)
        return figure


# The names of the results of ``apportion_districts`` and ``biproportional``.
DistrictApportionment: TypeAlias = Election
BiproportionalApportionment: TypeAlias = Election


def working_of(election: Election) -> tuple[Plan, Outcome]:
    """What an election was decided from, and what its count found."""
    return election._plan, election._outcome


def results_of(election: Election) -> tuple[Apportionment, ...]:
    """Every district's own result."""
    return election._results
