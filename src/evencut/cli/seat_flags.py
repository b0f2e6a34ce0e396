"""The flags that the commands for seats and amounts share."""

from __future__ import annotations

from evencut.cli.flags import Flag
from evencut.seats.ties import TIE_RULES

SEATS = Flag("seats", "N", "How many seats there are.")
FIRST_DIVISOR = Flag("first_divisor", "X", "Replace the first divisor, as in 1.2, 3, 5.")
BOUNDS = [
    Flag("min_seats", "N", "At least N each; or NAME=N, or a heading.", repeats=True),
    Flag("max_seats", "N", "At most N each; or NAME=N, or a heading.", repeats=True),
    Flag(
        "base_seats", "N", "First N each, the rest by votes; or NAME=N, or a heading.", repeats=True
    ),
]
THRESHOLD = Flag(
    "threshold", "SHARE", "The share of all votes needed: 5%; or NAME=8%, or a heading.", (), True
)
EXEMPT = Flag("exempt", "NAME", "Needs no threshold. Repeatable.", repeats=True)
BLANK = Flag(
    "blank", "N|NAME", "Votes that count only toward the threshold. Repeatable.", repeats=True
)
TIES = [
    Flag("ties", "RULE", "first (the default), largest, random or error.", TIE_RULES),
    Flag("seed", "N", "Repeat a lot drawn by --ties random."),
]
