"""The systems that evencut knows by name."""

from __future__ import annotations

from collections.abc import Mapping

from evencut.elections.system import System, declared
from evencut.errors import InputError, bad_value
from evencut.inputs.vocabulary import fold
from evencut.messages import Option
from evencut.text import listing, quote

_EXHAUSTED = "Lists with too few candidates."
_SYSTEMS = [
    System(
        "germany",
        "The German Bundestag, by party and state",
        "since 2025",
        (
            "Which constituency winners go unseated.",
            "The second votes of those who elected an independent, which you must take out.",
            "Minority parties other than the SSW, which you must name as exempt.",
            _EXHAUSTED,
        ),
        seats=630,
        threshold="5%",
        exempt=("SSW*", "Südschleswigscher Wählerverband*"),
        counts_blank=False,
        columns=("won",),
        keep_won=False,
        exempt_if_won=3,
        majority_clause=True,
        parties_first=True,
    ),
    System(
        "israel",
        "The Knesset, with surplus agreements",
        "since 2015",
        (
            "The first round by whole quotas, which the law rounds down to whole votes.",
            "The limit on further seats for a list that holds half of the house.",
        ),
        seats=120,
        method="dhondt",
        threshold="3.25%",
        counts_blank=False,
        columns=("alliance",),
        alliance_limit=2,
    ),
    System(
        "netherlands",
        "The Tweede Kamer",
        "since 2021; earlier elections had alliances",
        ("The further seat for a list with a majority of the votes.", _EXHAUSTED),
        seats=150,
        method="dhondt",
        threshold="1/150",
        counts_blank=False,
        columns=(),
    ),
    System(
        "new-zealand",
        "New Zealand's House of Representatives",
        "since 1996",
        ("Umbrella parties, whose components' electorates you must add up.", _EXHAUSTED),
        seats=120,
        threshold="5%",
        counts_blank=False,
        columns=("won",),
        overhang=True,
        exempt_if_won=1,
    ),
    System(
        "norway",
        "The Storting; each county's seats include its levelling seat",
        "since 2005",
        (
            "That only registered parties get levelling seats, and from 2025 only those that stand "
            "in every county. A threshold of 100% bars any other.",
        ),
        seats=169,
        by_district=True,
        method="modified-sainte-lague",
        threshold="4%",
        counts_blank=False,
        columns=(),
        levelling="each-district",
        open_districts=True,
        ties="largest",
    ),
    System(
        "poland",
        "The Sejm",
        "since 2005",
        (
            "Coalitions and minority committees whose names are not written as in the official "
            "results, which you must give their threshold or name as exempt.",
            "The lower thresholds that apply if at most one list reaches these.",
        ),
        seats=460,
        by_district=True,
        method="dhondt",
        threshold="5%",
        threshold_for={"Koalicyjny Komitet Wyborczy*": "8%"},
        exempt=("*Mniejszość Niemiecka*",),
        counts_blank=False,
        columns=(),
        ties="largest",
    ),
    System(
        "scotland",
        "The Scottish Parliament; each region's seats include its constituencies",
        "since 1999",
        (
            "That an independent holds one seat at most, and a list no more than it has "
            "candidates. A maximum of seats does both.",
            "The law's own way of breaking a tie for the last seat.",
        ),
        seats=129,
        by_district=True,
        method="dhondt",
        counts_blank=False,
        columns=("won",),
    ),
    System(
        "spain",
        "The Congress of Deputies",
        "since 1977",
        ("The lot between lists with equal votes, for which input order stands in.",),
        seats=350,
        by_district=True,
        method="dhondt",
        district_threshold="3%",
        columns=(),
        ties="largest",
    ),
    System(
        "sweden",
        "The Riksdag; each constituency's seats are its fixed seats",
        "since 2018",
        (
            "Two cases on which the law is silent. Here a party keeps an excess that it cannot "
            "return, and a party below 4% receives no returned seat.",
        ),
        seats=349,
        by_district=True,
        method="modified-sainte-lague",
        first_divisor="1.2",
        threshold="4%",
        district_threshold="12%",
        counts_blank=False,
        columns=(),
        levelling="anywhere",
        levelling_seats=39,
        return_excess=True,
    ),
    System(
        "switzerland",
        "The National Council, in one canton",
        "since 1979",
        ("The law's own order for ties: by first remainder, then by votes, then by lot.",),
        method="dhondt",
        counts_blank=False,
        columns=("alliance", "suballiance"),
    ),
    System(
        "us-house",
        "The US House of Representatives, shared among the states",
        "since the census of 1940",
        ("The District of Columbia and the territories, which you must leave out.",),
        seats=435,
        method="huntington-hill",
        columns=(),
    ),
    System(
        "zurich",
        "The Cantonal Council of Zurich, by the double Pukelsheim",
        "since 2023; from 2007 to 2019 there was no way in by 3% of all votes",
        ("The city's council, which has 125 seats and no threshold of all votes.",),
        seats=180,
        by_district=True,
        threshold="3%",
        district_threshold="5%",
        counts_blank=False,
        columns=(),
        biproportional=True,
        weight_by_seats=True,
        round_voters=True,
    ),
]
NAMES = tuple(system.name for system in _SYSTEMS)


def systems() -> dict[str, System]:
    """The electoral systems that ``elect`` knows by name.

    Returns:
        Each system by its name.

    >>> systems()["norway"].seats
    169
    """
    return dict(zip(NAMES, _SYSTEMS, strict=True))


def find_system(given: object) -> System:
    """The system that a name, a declaration or a System stands for."""
    if isinstance(given, System):
        return given
    if isinstance(given, Mapping):
        return declared(given)
    if not isinstance(given, str):
        raise bad_value(Option("system"), given, "give a name such as 'norway', or a System", NAMES)
    known = {fold(name).replace(" ", ""): system for name, system in systems().items()}
    letters = fold(given[:200]).replace(" ", "")
    if letters in known:
        return known[letters]
    import difflib

    nearest = difflib.get_close_matches(letters, known, n=1, cutoff=0.7)
    hint = f"did you mean '{known[nearest[0]].name}'? " if nearest else ""
    fix = f"{hint}the systems are {listing(NAMES, len(NAMES))}"
    raise InputError(f"no system is called {quote(given)}", fix, option="system", choices=NAMES)
