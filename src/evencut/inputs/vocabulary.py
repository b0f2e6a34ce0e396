"""The words by which headings and totals are known, in several languages."""

from __future__ import annotations

import re
import unicodedata
from functools import lru_cache


@lru_cache(maxsize=4096)
def fold(text: str) -> str:
    """Text without case, accents or punctuation, for comparing.

    >>> fold(" Liczba_Głosów* ")
    'liczba głosow'
    """
    if not text.isascii():
        parts = unicodedata.normalize("NFKD", text)
        text = unicodedata.normalize(
            "NFC", "".join(c for c in parts if not "\u0300" <= c < "\u0370")
        )
    return " ".join(re.sub(r"[^\w%#]|_", " ", text.casefold()).split())


def _words(text: str) -> frozenset[str]:
    """Words as ``fold`` spells them, with _ for a space."""
    return frozenset(word.replace("_", " ") for word in text.split())


VOTES = _words(
    "votes vote value values weight weights population pop count load size amount inhabitants "
    "residents voters stimmen anzahl einwohner bevolkerung wert voix suffrages votos poblacion "
    "habitantes voti popolazione stemmen stemmer roster głosy hlasy голоса"
)
LENGTHS = _words(
    "length lengths len size value values lange laenge longueur longitud largo lunghezza lengte "
    "langd lengde længde długosc comprimento delka длина"
)
NAMES = _words("name names label nom nombre nome naam navn namn nazwa название")
PARTIES = _words(
    "party parties list candidate entry partei liste parti partido partito partij partia lista "
    "party_name list_name partinavn gruppenname партия"
)
PEOPLE = _words(
    "person agent who household family member player participant user owner tenant heir "
    "guest child team familie haushalt famille personne familia persona"
)
THINGS = PEOPLE | _words(
    "state country province provincia provincias region county city land bundesland group "
    "service stratum board boards stick sticks item part description"
)
DISTRICTS = _words(
    "district districts constituency wahlkreis bezirk circonscription circunscripcion distrito "
    "kieskring valkrets okreg district_name"
)
SEATS = _words("seats seat sitze mandate sieges escanos seggi zetels mandater mandaty magnitude")
BLANK = _words("blank blanks blank_votes blank_ballots")
QUANTITIES = _words(
    "quantity qty count number pcs pieces anzahl menge stuck stk quantite qte cantidad quantita "
    "aantal antal antall ilosc"
)
UNITS = _words("unit units einheit unite unidad")
IDS = _words("id no nr # index code rank position key unnamed")
ASIDES = _words(
    "min max minimum maximum min_seats max_seats base base_seats threshold exempt color colour "
    "note notes comment comments remarks year date % percent percentage share offcut spare cuts "
    "width thickness price"
)
HEADINGS = VOTES | LENGTHS | NAMES | PARTIES | THINGS | DISTRICTS | SEATS | QUANTITIES
MEASURES = _words(
    "mm cm m in ft inch inches feet metres meters % percent n number persons people thousands "
    "abs absolute unit units"
)
NAME_HEADINGS = NAMES | PARTIES | THINGS | DISTRICTS
NEVER_NAMES = ASIDES | UNITS | QUANTITIES | VOTES | LENGTHS
# Numbers under these are not taken for the values, unless they are the kind that is sought.
OTHER_NUMBERS = IDS | ASIDES | SEATS | QUANTITIES | LENGTHS | VOTES
# A column of a wide election table that mentions one of these is no party's.
NO_PARTY_WORDS = (VOTES | SEATS | BLANK | IDS | ASIDES) | _words(
    "electorate eligible registered turnout valid invalid liczba antall"
)
# A heading that only mentions one of these may hold blank ballots; one in BLANK surely does.
BLANK_WORDS = _words("blank blanks blanco blancos blanc blancs bianche blanke leere")
SEAT_WORDS = SEATS | {"value"}
THRESHOLDS = _words("threshold")
SURE_QUANTITIES = _words("quantity qty")
OFFCUTS = _words("offcut")
# The keys of JSON that name a column, and those under which a table lies, the likeliest first.
FIELD_KEYS = HEADINGS | ASIDES | BLANK
TABLE_KEYS = ("rows", "sticks", "data")
WRAPPER_KEYS = HEADINGS | {*TABLE_KEYS, "results", "result", "valuations"}

_TOTALS = _words(
    "total totals totale totali totales totaux totaal totalt totalen sum sums summe summa suma "
    "somme somma soma som gesamt gesamtsumme gesamtergebnis insgesamt zusammen ogołem razem "
    "łacznie celkem spolu ukupno skupaj osszesen yhteensa kokku toplam ialt i_alt tilsammen "
    "итого всего всього разом общо συνολο 合計 合计 总计 總計 総計 総数 計 합계 총계 계 "
    "المجموع الاجمالي סה_כ jumlah"
)
_SUBTOTALS = _words(
    "subtotal subtotals zwischensumme teilsumme subtotaal subtotale delsum delsumma 小計 小计 소계"
)
_AROUND_TOTAL = _words(
    "grand general generale geral overall national nacional all of the de des valid votes vote "
    "cast population length lengths seats stock stimmen gultige voix votos validos"
)
_WHOLES = _words(
    "all overall all_parties all_lists all_states valid valid_votes valid_ballots votes_cast "
    "gultige gultige_stimmen gultig exprimes suffrages_exprimes votos_validos voti_validi "
    "geldige_stemmen alle ensemble national nationwide together combined"
)
_ORGANISATIONS = _words("party partei parti partido list liste lista alliance movement union")
_LABELS = _TOTALS | _SUBTOTALS | _WHOLES
# Every total's label holds one of the parts, and begins or ends with one of the edges.
TOTAL_PARTS = frozenset(label.split()[-1] for label in _LABELS)
TOTAL_EDGES = _LABELS | _AROUND_TOTAL | {"sub", "sous"}
# What official results list beside the parties.
_NO_PARTY = re.compile(
    r"(?:(?:number of|votos|votes|voti|schede|bulletins) )?(?:en )?"
    r"(?:blanks?|blanke|blancs?|blancos?|bianche|leere?|invalid|spoilt|spoiled|rejected|void|"
    r"nulos|nuls|nulle|ungültige?|ongeldige?|valid|válidos|gültige?|exprimés|abstentions?|"
    r"electorate|electors|eligible|registered|turnout|voters|inscrits|votants|censo|votantes|"
    r"wahlberechtigte|stimmberechtigte|wähler|wählende|wahlbeteiligung|kiesgerechtigden)"
    r"(?: (?:votes|voters|ballots|stimmen|stemmen|stemmer))?"
)
_LETTERS = re.compile("[a-z]+")
NO_TOTAL, MAYBE_TOTAL, SUBTOTAL, TOTAL = range(4)


def bare(heading: str) -> str:
    """A heading's words, less brackets, units and years.

    >>> bare("Length (mm)"), bare("Votes 2021"), bare("length_in")
    ('length', 'votes', 'length')
    """
    words = fold(re.sub(r"\([^()]*\)|\[[^\[\]]*\]", " ", heading)).split()
    while len(words) > 1 and (is_year(words[-1]) or words[-1] in MEASURES - {"%", "percent"}):
        words.pop()
    if len(words) > 1 and (is_year(words[0]) or words[0] == "#"):
        del words[0]
    return " ".join(words)


def mentions(heading: str, words: frozenset[str]) -> bool:
    """Whether one of the heading's words is among these."""
    return not words.isdisjoint(fold(heading).split())


def is_year(cell: str) -> bool:
    """Whether the cell could be a year."""
    return len(cell) == 4 and cell.isdecimal() and "1790" <= cell <= "2099"


def counts_up(cells: list[str]) -> bool:
    """Whether the cells are whole numbers in steps of one, as labels often are."""
    if not all(cell.isdecimal() and len(cell) < 9 for cell in cells):
        return False
    return all(int(cell) == int(cells[0]) + step for step, cell in enumerate(cells))


def may_be_total(label: str) -> bool:
    """A quick test that lets through every label for which ``total_kind`` has an answer."""
    if not label.isascii():
        return True
    return not TOTAL_PARTS.isdisjoint(_LETTERS.findall(label.lower()))


def total_kind(label: str) -> int:
    """How surely a label names a total. MAYBE_TOTAL is one only if its sum says so too.

    >>> [total_kind(name) for name in ("TOTAL1", "Subtotal", "North total", "Total Recall Party")]
    [3, 2, 1, 0]
    """
    folded = fold(label)
    # Footnote marks: digits, or one letter set apart.
    words = re.sub(r"\d+|(?<=\w\w) [a-e]$|#|%", " ", folded).split()
    text = " ".join(words)
    core = " ".join(word for word in words if word not in _AROUND_TOTAL)
    if core in _TOTALS:
        return TOTAL
    if core in _SUBTOTALS or core in ("sub total", "sous total"):
        return SUBTOTAL
    if text in _WHOLES:
        return MAYBE_TOTAL
    ends = words[:1] if label[-1:].isdigit() else words[:1] + words[-1:]
    has_word = any(word in _TOTALS or word in _SUBTOTALS for word in ends)
    return MAYBE_TOTAL if has_word and _ORGANISATIONS.isdisjoint(words) else NO_TOTAL


def loose_spelling(name: object) -> str:
    """One key for 7, '7' and '07', for either case, and for accents composed or apart."""
    text = unicodedata.normalize("NFC", str(name)).casefold()
    return text.lstrip("0") if text.isdigit() else text


def is_no_party(name: object) -> bool:
    """Whether the name is that of a count of ballots or voters.

    >>> is_no_party("Blank votes"), is_no_party("Free Voters")
    (True, False)
    """
    return bool(_NO_PARTY.fullmatch(" ".join(loose_spelling(name).replace("_", " ").split())))
