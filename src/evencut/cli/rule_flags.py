"""The flags for electoral systems and their rules."""

from __future__ import annotations

from evencut.cli.flags import Flag
from evencut.jobs.flags import SWITCHABLE

SYSTEM = [
    Flag("system", "NAME", "A system that `evencut systems` lists, or your own .toml file."),
    Flag("without", "RULE", "Switch a rule off, as in --without overhang.", SWITCHABLE, True),
]
WITHIN_LISTS = [
    Flag("alliances", "COL|A+B", "Lists that compete as one. Repeatable.", repeats=True),
    Flag("suballiances", "COL|A+B", "The same within an alliance.", repeats=True),
    Flag("alliance_limit", "N", "The most lists in one alliance."),
    Flag("won", "COL|NAME=N", "Seats already won, as in constituencies.", repeats=True),
    Flag("overhang", None, "Seats won beyond a party's share enlarge the house."),
    Flag("exempt_if_won", "N", "A party that has won N seats needs no threshold."),
    Flag("majority_clause", None, "A majority of the votes is sure of a majority of the seats."),
]
ACROSS_DISTRICTS = [
    Flag("levelling", "WHERE", "each-district or anywhere.", ("each-district", "anywhere")),
    Flag("levelling_seats", "N", "How many: in each district (one by default), or in all."),
    Flag("open_districts", None, "The threshold is for levelling seats only."),
    Flag("return_excess", None, "A party hands back district seats beyond its share."),
    Flag("parties_first", None, "Share the house among parties, then among their lists."),
]
