"""Forecasts: Norway beside interregnum, and every system on draws of several kinds."""

from __future__ import annotations

import tracemalloc
from collections.abc import Callable
from importlib.util import find_spec
from typing import Any

import numpy as np
from numpy.typing import NDArray
from timing import aim_at_least, aim_at_most, best_times, print_table, speedup

import evencut

DRAWS, PEER_DRAWS, TARGET = 20_000, 10, 3000
SHARES = np.array([26, 20, 13, 12, 8, 5, 4.5, 4, 3.8, 3.7]) / 100


def draws_of(districts: int, count: int = DRAWS) -> NDArray[np.float64]:
    """One country, with a national swing and local noise in each draw."""
    noise = np.random.default_rng(0).lognormal
    usual = noise(12, 0.5, (districts, 1)) * SHARES * noise(0, 0.3, (districts, SHARES.size))
    return usual * noise(0, 0.1, (count, 1, SHARES.size)) * noise(0, 0.05, (count, *usual.shape))


def seats_for(draws: NDArray[Any], house: int) -> NDArray[np.int64]:
    return evencut.apportion(draws[0].sum(axis=1), house, min_seats=2).seats


def by_interregnum(votes: NDArray[np.int64], sizes: NDArray[np.int64]) -> NDArray[np.int64]:
    """Norway's rules, declared as that package wants them."""
    from interregnum.district import unserialize_node

    counties = [
        {
            "name": f"d{i}",
            "seats": int(size) - 1,
            "max_adjustment_seats": 1,
            "candidates": [{"name": f"p{j}", "votes": int(n)} for j, n in enumerate(row)],
        }
        for i, (row, size) in enumerate(zip(votes, sizes, strict=True))
    ]
    national = {"name": "national", "type": "compensatory", "mode": "exclude_overhang_parties"}
    national |= dict.fromkeys(["first_vote", "candidates"], "id[counties:-1]")
    national |= dict.fromkeys(["skip_initial_seats", "subtract_excluded_candidates"], True)
    national |= {"exclude": "valid_votes < 4%", "seats": int(sizes.sum())}
    placed = {"name": "placed", "type": "reapportionment", "adjustment": "national"}
    placed |= {"method": "highest_averages", "method_params": {"divisor_f": "sainte_lague"}}
    placed |= dict.fromkeys(["first_vote", "candidates"], "counties")
    placed |= {"relative": "quota", "total_votes": "valid_votes"}
    group = {"name": "counties", "type": "group", "aggregate": True, "divisions": counties}
    root = unserialize_node(
        {"name": "house", "type": "group", "divisions": [national, placed, group]}
        | {"method": "highest_averages", "method_params": {"divisor_f": "sainte_lague_1.4"}},
        cwd=None,
    )
    root.build()()
    seats = np.zeros_like(votes)
    for name in ["placed", *(county["name"] for county in counties)]:
        for own in root.find_district(name).result.allocation:
            district = own.name.district if name == "placed" else name
            seats[int(district[1:]), int(own.name.name[1:])] += own.seats
    return seats


def norway() -> None:
    floats = draws_of(19)
    wholes, sizes = floats.astype(np.int64), seats_for(floats, 169)
    jobs: dict[str, Callable[[], Any]] = {
        kind: lambda draws=draws: evencut.elect_many(draws, "norway", district_seats=sizes)
        for kind, draws in (("whole votes", wholes), ("floats", floats))
    }
    peer = {}
    if find_spec("interregnum"):
        peer["peer"] = lambda: [by_interregnum(draw, sizes) for draw in wholes[:PEER_DRAWS]]
        assert np.array_equal(peer["peer"](), jobs["whole votes"]().seats[:PEER_DRAWS])
    times, rows = best_times(jobs | peer, budget=8), []
    for kind, job in jobs.items():
        tracemalloc.start()
        output = job().seats.nbytes
        memory = tracemalloc.get_traced_memory()[1] / output
        tracemalloc.stop()
        aim_at_most(2, memory, f"memory for {kind}, over the output's")
        own, theirs = times[kind] / DRAWS, times.get("peer", np.nan) / PEER_DRAWS
        aim_at_least(TARGET, theirs / own, f"Norway from {kind}, beside interregnum")
        rows.append(
            [
                kind,
                f"{own * 1e6:.1f}",
                f"{theirs * 1e3:.0f}",
                speedup(theirs / own),
                f"{memory:.2f}",
            ]
        )
    headings = ["Norway from", "µs a draw", "interregnum, ms a draw", "Times faster"]
    print_table([*headings, "Peak memory over the output's"], rows)


def systems() -> None:
    pairs, won = {"alliances": [[0, 4], [1, 3], [5, 8]]}, np.eye(1, SHARES.size, dtype=int) * 5
    cases: dict[str, tuple[int, int, dict[str, Any]]] = {  # districts, their seats, and options
        "israel": (0, 0, pairs),
        "new-zealand": (0, 0, {"won": [35, 25, 0, 0, 0, 0, 0, 6, 1, 0]}),
        "scotland": (8, 129, {"won": won.repeat(8, axis=0) // 2}),
        "germany": (16, 0, {}),
        "sweden": (29, 310, {}),
        "spain": (52, 350, {}),
        "zurich": (18, 180, {}),
    }
    rows = []
    for name, (districts, house, options) in cases.items():
        floats = draws_of(districts or 1, 20 if name == "zurich" else DRAWS // 4)
        options = options | ({"district_seats": seats_for(floats, house)} if house else {})
        floats = floats if districts else floats[:, 0]
        polls = (100 * floats / floats.sum(axis=-1, keepdims=True)).round(1)
        kinds = {"wholes": floats.astype(np.int64), "floats": floats, "polls": polls}
        times = best_times(
            {
                kind: lambda draws=draws, name=name, options=options: evencut.elect_many(
                    draws, name, **options
                )
                for kind, draws in kinds.items()
                if (name, kind) != ("zurich", "polls")  # whose voter numbers round to nothing
            }
        )
        cells = [
            f"{times[kind] / len(floats) * 1e6:,.1f}" if kind in times else "" for kind in kinds
        ]
        rows.append([name, districts or "", *cells])
    headings = ["Whole votes, µs a draw", "Floats, µs", "Percentages with one decimal, µs"]
    print_table(["System", "Districts", *headings], rows)


if __name__ == "__main__":
    norway()
    systems()
