"""Biproportional apportionment beside votelib and biprop, and at large sizes."""

from __future__ import annotations

import contextlib
import io
from collections.abc import Callable
from fractions import Fraction
from importlib.util import find_spec
from typing import Any

import numpy as np
from numpy.typing import NDArray
from timing import aim_at_least, best_times, print_table, speedup

import evencut

Matrix = NDArray[np.int64]
TARGET = 10
ELECTIONS = 10


def election(districts: int, parties: int, seats: int, seed: int) -> tuple[Matrix, Matrix]:
    """Votes that vary by party, by district and by cell, and seats by district size."""
    draw = np.random.default_rng(seed).lognormal
    votes = (
        draw(8, 0.8, parties) * draw(0, 0.4, (districts, 1)) * draw(0, 0.5, (districts, parties))
    )
    whole = votes.astype(np.int64) + 1
    return whole, evencut.apportion(whole.sum(axis=1), seats).seats


def with_divisors(votes: Matrix, sizes: Matrix) -> Any:
    """The short divisors are worked out when they are first read."""
    result = evencut.biproportional(votes, sizes)
    assert result.party_divisors
    return result


def checked(votes: Matrix, sizes: Matrix) -> Matrix:
    """Our seats, held to both totals and to one division in each cell."""
    result = evencut.biproportional(votes, sizes)
    totals = evencut.apportion(votes.sum(axis=0), int(sizes.sum())).seats
    assert (result.seats.sum(axis=1) == sizes).all()
    assert (result.seats.sum(axis=0) == totals).all()
    rows, columns = result.district_divisors, result.party_divisors
    for (i, j), seats in np.ndenumerate(result.seats):
        assert abs(int(votes[i, j]) / (rows[i] * columns[j]) - int(seats)) <= Fraction(1, 2)
    return result.seats


def by_biprop(votes: Matrix, sizes: Matrix) -> Callable[[], Any]:
    import biprop

    def run() -> Any:
        with contextlib.redirect_stdout(io.StringIO()):
            seats = biprop.Election(votes.T).biproportional_apportionment(
                total_seats=int(sizes.sum()), party_seats=np.round, region_seats=sizes
            )
        return seats.T

    return run


def by_votelib(votes: Matrix, sizes: Matrix) -> Callable[[], Any]:
    from votelib.evaluate.proportional import BiproportionalEvaluator

    parties = [f"p{j}" for j in range(votes.shape[1])]
    nested = {f"d{i}": dict(zip(parties, row, strict=True)) for i, row in enumerate(votes.tolist())}
    seats = dict(zip(nested, sizes.tolist(), strict=True))

    def run() -> Any:
        found = BiproportionalEvaluator("sainte_lague").evaluate(nested, seats)
        return [[found[district].get(party, 0) for party in parties] for district in nested]

    return run


PEERS = {"votelib": by_votelib, "biprop": by_biprop}


def race(seed: int, present: list[str]) -> dict[str, float]:
    """The time of everyone who gets one election right."""
    votes, sizes = election(30, 20, 300, seed)
    right = checked(votes, sizes)
    jobs = {
        "seats": lambda: evencut.biproportional(votes, sizes),
        "seats and short divisors": lambda: with_divisors(votes, sizes),
    }
    peers = {name: PEERS[name](votes, sizes) for name in present}
    for name, job in list(peers.items()):
        try:
            agrees = np.array_equal(job(), right)
        except Exception:  # a peer may give up in any way
            agrees = False
        if not agrees:
            del peers[name]
    slow = {"votelib": peers.pop("votelib")} if "votelib" in peers else {}
    return best_times(jobs | peers) | best_times(slow, rounds=1)


def beside_peers() -> None:
    present = [name for name in PEERS if find_spec(name)]
    for name in sorted(PEERS.keys() - present):
        print(f"{name} is not installed, so it is left out: pip install {name}\n")
    if not present:
        return
    races = [race(seed, present) for seed in range(ELECTIONS)]
    rows = []
    for peer in present:
        run = [times for times in races if peer in times]
        if not run:
            print(f"{peer} gave the right seats in none of {ELECTIONS} elections\n")
        for ours in ("seats", "seats and short divisors") if run else ():
            theirs, own = (sum(times[who] for times in run) / len(run) for who in (peer, ours))
            each = [times[peer] / times[ours] for times in run]
            aim_at_least(TARGET, theirs / own, f"{ours}, against {peer}")
            rows.append(
                [
                    peer,
                    f"{len(run)} of {ELECTIONS}",
                    f"{theirs * 1e3:.1f}",
                    ours,
                    f"{own * 1e3:.2f}",
                    speedup(theirs / own),
                    f"{min(each):.1f} to {max(each):.1f}",
                ]
            )
    headings = ["Peer", "Solved", "Peer, ms", "evencut gives", "evencut, ms", "Times faster"]
    print_table([*headings, "Range over the elections"], rows)


def at_size() -> None:
    cases = {
        "200 by 200, 100,000 seats": election(200, 200, 10**5, 0),
        "200 by 200, 100,000 seats, all votes equal": (np.ones((200, 200), int), np.full(200, 500)),
        "200 by 200, 10¹² seats": election(200, 200, 10**12, 0),
        "20 by 30, 10⁶ seats": election(30, 20, 10**6, 0),
        "20 by 30, 10¹² seats": election(30, 20, 10**12, 0),
        "20 by 30, 10¹⁸ seats": election(30, 20, 10**18, 0),
    }
    rows = []
    for label, case in cases.items():
        checked(*case)
        seconds = best_times({label: lambda case=case: with_divisors(*case)}, rounds=3)[label]
        rows.append([label, f"{seconds * 1e3:,.0f}"])
    print_table(["Parties by districts", "Seats and short divisors, ms"], rows)


if __name__ == "__main__":
    beside_peers()
    at_size()
