"""Names of parties and districts: when two are the same, and how to cut them to fit."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Sequence
from itertools import takewhile

_LONG_START = 14  # letters
# What official results list beside the parties.
_NO_PARTY = re.compile(
    r"(?:(?:number of|votos|votes|voti|schede|bulletins) )?(?:en )?"
    r"(?:blanks?|blanke|blancs?|blancos?|bianche|leere?|invalid|spoilt|spoiled|rejected|void|"
    r"nulos|nuls|nulle|ungültige?|ongeldige?|valid|válidos|gültige?|exprimés|abstentions?|"
    r"electorate|electors|eligible|registered|turnout|voters|inscrits|votants|censo|votantes|"
    r"wahlberechtigte|stimmberechtigte|wähler|wählende|wahlbeteiligung|kiesgerechtigden)"
    r"(?: (?:votes|voters|ballots|stimmen|stemmen|stemmer))?"
)


def plain(name: object) -> str:
    """One key for 7, '7' and '07', for either case, and for accents composed or apart."""
    text = unicodedata.normalize("NFC", str(name)).casefold()
    return text.lstrip("0") if text.isdigit() else text


def is_no_party(name: object) -> bool:
    """Whether the name is that of a count of ballots or voters.

    >>> is_no_party("Blank votes"), is_no_party("Free Voters")
    (True, False)
    """
    return bool(_NO_PARTY.fullmatch(" ".join(plain(name).replace("_", " ").split())))


def short_names(names: Sequence[object], most: int) -> list[str]:
    """Names of at most so many letters, without a long start that several share.

    >>> short_names(["Voters' committee North", "Voters' committee South", "Greens"], 10)
    ['…North', '…South', 'Greens']
    """
    texts = [str(name) for name in names]
    return [_cut(_without_shared_start(text, texts, most), most) for text in texts]


def _without_shared_start(text: str, texts: list[str], most: int) -> str:
    if len(text) <= most:
        return text
    start = min(most - 1, _LONG_START)
    alike = [other for other in texts if other != text and other[:start] == text[:start]]
    if not alike:
        return text
    words = text.split(" ")
    pairs = (zip(words[:-1], other.split(" "), strict=False) for other in alike)
    shared = max(len(list(takewhile(lambda pair: pair[0] == pair[1], each))) for each in pairs)
    return "…" + " ".join(words[shared:]) if shared else "…" + text[1 - most :]


def _cut(text: str, most: int) -> str:
    return text if len(text) <= most else text[: most - 1].rstrip() + "…"
