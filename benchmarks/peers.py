"""One call on a plain list, beside the Python packages that do the same job."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import partial
from importlib.metadata import version

import apportionment.methods
import inputs
import iteround
import numpy as np
import votelib.evaluate.proportional
import voting.apportionment
from largest_remainder import LargestRemainder
from timing import aim_at_least, best_times, print_table, speedup

import evencut

ELECTIONS = 50
Call = Callable[[], list[int]]


def calls(votes: list[int], seats: int) -> dict[str, Call]:
    """Sainte-Laguë in each package. Whatever can be set up beforehand is."""
    names = [f"p{i}" for i in range(len(votes))]
    named = dict(zip(names, votes, strict=True))
    averages = votelib.evaluate.proportional.HighestAverages("sainte_lague")
    compute = partial(apportionment.methods.compute, parties=names, verbose=False)
    return {
        "evencut": lambda: evencut.apportion(votes, seats, "webster").seats,
        "voting": lambda: voting.apportionment.webster(votes, seats),
        "apportionment": lambda: compute("saintelague", votes, seats),
        "votelib": lambda: averages.evaluate(named, seats),
    }


def remainder_calls(votes: list[int], seats: int) -> dict[str, Call]:
    """Largest remainders in each package. iteround is handed the quotas ready made."""
    quotas = [vote * seats / sum(votes) for vote in votes]
    return {
        "evencut": lambda: evencut.apportion(votes, seats, "hare").seats,
        "largest-remainder": lambda: LargestRemainder.round(votes, total=seats),
        "iteround": lambda: iteround.saferound(quotas, 0),
    }


def as_list(answer: object, size: int) -> list[int]:
    return (
        [answer.get(f"p{i}", 0) for i in range(size)] if isinstance(answer, dict) else list(answer)
    )


def rows(size: int, seats: int, by_remainders: bool = False) -> Iterator[list[object]]:
    lists = np.random.default_rng(size).lognormal(13, 1, (ELECTIONS, size)).astype(int)
    spent, right = {}, {}
    for votes in lists:
        jobs = (remainder_calls if by_remainders else calls)(votes.tolist(), seats)
        expected = jobs["evencut"]()
        if by_remainders:
            inputs.check_remainders(votes, seats, expected)
        else:
            inputs.check_seats(votes, seats, "sainte-lague", expected)
        for name, seconds in best_times(jobs, rounds=4).items():
            spent[name] = spent.get(name, 0) + seconds / ELECTIONS
            right[name] = right.get(name, 0) + (as_list(jobs[name](), size) == expected.tolist())
    for name, seconds in spent.items():
        ratio = seconds / spent["evencut"]
        if name != "evencut":
            target = 50 if (name, size) == ("apportionment", 50) else 1
            aim_at_least(target, ratio, f"{size} entries, against {name}")
        shown = [
            f"{name} {version(name)}",
            f"{right[name]} of {ELECTIONS}",
            f"{seconds * 1e6:,.1f}",
        ]
        yield [
            "largest remainders" if by_remainders else "Sainte-Laguë",
            f"{size}, {seats}",
            *shown,
            "" if name == "evencut" else speedup(ratio),
        ]


if __name__ == "__main__":
    headings = [
        "Method",
        "Entries, seats",
        "Package",
        "Right",
        "µs a call",
        "Times as long as evencut",
    ]
    print_table(headings, [*rows(8, 150), *rows(50, 435), *rows(8, 150, by_remainders=True)])
