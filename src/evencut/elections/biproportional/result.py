"""The result of ``biproportional``."""

from __future__ import annotations

from collections.abc import Hashable
from fractions import Fraction
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from evencut.elections.biproportional.divisors import short_divisors
from evencut.elections.biproportional.solve import Solution
from evencut.elections.election import Election
from evencut.inputs.weights import Weights
from evencut.result import frozen
from evencut.seats.stages.ties import Cell


class BiproportionalApportionment(Election):
    """The Election whose seats meet both totals, with divisors by which anyone can check a cell.

    Attributes:
        passed: For each party, whether it reaches a threshold or is exempt.
    """

    passed: NDArray[np.bool_]
    _voters: Weights | None  # if they, not the votes, decided the party totals
    _strongest: dict[int, int]  # each district's party with a guaranteed seat
    _solution: Solution

    @cached_property
    def _divisors(self) -> tuple[Fraction | None, ...]:
        return tuple(short_divisors(self._solution))

    @property
    def district_divisors(self) -> dict[Hashable, Fraction | None]:
        """A cell's seats are its votes / (district divisor * party divisor), rounded."""
        return dict(zip(self.districts, self._divisors, strict=False))

    @property
    def party_divisors(self) -> dict[Hashable, Fraction | None]:
        """The other divisor of each cell; None for a party that takes no part."""
        return dict(zip(self.parties, self._divisors[len(self.districts) :], strict=True))

    @cached_property
    def _raised(self) -> frozenset[tuple[int, int]]:
        problem, districts = self._solution.scaling.problem, len(self.districts)
        first, power = problem.divisors.at(0), problem.divisors.power
        products = {
            (i, j): (self._divisors[i] or 0) * (self._divisors[districts + j] or 0)
            for i, j in self._strongest.items()
        }
        return frozenset(
            cell
            for cell, product in products.items()
            if problem.votes_at(*cell) ** power <= first * product**power
        )

    @property
    def guaranteed(self) -> tuple[Cell, ...]:
        """The (district, party) of each strongest list whose seat the divisors do not give."""
        return tuple((self.districts[i], self.parties[j]) for i, j in sorted(self._raised))

    def __getstate__(self) -> dict[str, Any]:
        # The solution holds the method, which may be a lambda.
        state = self.__dict__ | {"_divisors": self._divisors, "_raised": self._raised}
        return {name: value for name, value in state.items() if name != "_solution"}


def with_proof(
    result: BiproportionalApportionment,
    passed: NDArray[np.bool_],
    voters: Weights | None,
    strongest: dict[int, int],
    solution: Solution,
) -> BiproportionalApportionment:
    """Complete a new result with what explains its seats."""
    result.__dict__.update(
        passed=frozen(passed), _voters=voters, _strongest=strongest, _solution=solution
    )
    return result


def voters_of(result: BiproportionalApportionment) -> Weights | None:
    """Each party's voters, if they and not the votes decided the party totals."""
    return result._voters
