"""The words by which headings and totals are known, in several languages."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Hashable, Iterable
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


def words(text: str) -> frozenset[str]:
    """A list of words for comparing with what ``fold`` returns; _ stands for a space."""
    return frozenset(fold(word) for word in text.split())


VOTES = words(
    "votes vote value values weight weights population pop count load size amount inhabitants "
    "residents voters stimmen anzahl einwohner bevolkerung wert voix suffrages votos poblacion "
    "habitantes voti popolazione stemmen stemmer roster głosy hlasy голоса"
)
LENGTHS = words(
    "length lengths len size value values lange laenge longueur longitud largo lunghezza lengte "
    "langd lengde længde długosc comprimento delka длина pituus hossz uzunluk panjang"
)
# Beside a length, `Size` is the section, as in 2x4.
PLAINLY_LENGTHS = LENGTHS - VOTES | {"l"}
NAMES = words("name names label nom nombre nome naam navn namn nazwa название")
PARTIES = words(
    "party parties list candidate entry partei liste parti partido partito partij partia lista "
    "party_name list_name partinavn gruppenname партия"
)
PEOPLE = words(
    "person agent who household family member player participant user owner tenant heir "
    "guest child team familie haushalt famille personne familia persona"
)
THINGS = PEOPLE | words(
    "state country province provincia provincias region county city land bundesland group "
    "service stratum board boards stick sticks item part description faculty department school"
)
DISTRICTS = words(
    "district districts constituency wahlkreis bezirk circonscription circunscripcion distrito "
    "kieskring valkrets okreg district_name"
)
SEATS = words(
    "seats seat sitze mandate mandates sieges escanos seggi zetels mandater mandaty magnitude"
)
BLANK = words("blank blanks blank_votes blank_ballots")
QUANTITIES = words(
    "quantity qty count number pcs pieces anzahl menge stuck stk quantite qte cantidad quantita "
    "aantal antal antall ilosc anz cnt piezas kpl szt sztuk adet шт кол_во количество "
    "how_many on_hand in_stock ordered"
)
UNITS = words("unit units einheit unite unidad unidade unità eenheid enhet jednostka")
IDS = words("id no nr # index code rank position key unnamed")
# What an electoral system reads beside the votes.
SYSTEM_COLUMNS = {
    "alliance": words("alliance alliances"),
    "suballiance": words("suballiance suballiances sub_alliance sub_alliances"),
    "won": words("won seats_won"),
}
LEVELLING = words("levelling leveling levelling_seats leveling_seats")
# How the seats came, as our own results have it after the seats.
BREAKDOWN = words(
    "won list_seats unseated overhang majority alliance_gain fixed returned levelling"
)
# What gathers the small parties. These keep their accents, since André is somebody.
_OTHER_WORDS = (
    "other others oth rest remaining misc miscellaneous sonstige sonstiges sonst andere übrige "
    "uebrige andre øvrige övriga övrigt övr andra aðrir otros otras resto altres outros outras "
    "demais autres autre divers altri altre overige overig inne inni pozostałe pozostali ostatní "
    "ostatné ostatni iné jiné ostali ostale drugi muut muud citi kiti kitos egyéb altele alte "
    "alții diğer diğerleri другие прочие остальные інші други λοιπά άλλα אחרות אחרים أخرى "
    "その他 諸派 其他 其它 기타 lainnya"
)
_OTHERS, OTHERS_PARTS = frozenset(_OTHER_WORDS.split()), words(f"{_OTHER_WORDS} parties")
_PARTY_WORDS = words(
    "party parties lists candidates parteien listen partier partidos candidaturas partis partits "
    "listes partiti liste partijen partie komitety strany stranke puolueet pártok partide "
    "partiler партии партії κόμματα"
)
_BESIDE_OTHERS = _PARTY_WORDS | words(
    "all the and or of minor small smaller independent independents total votes "
    "with less than under below"
)
ASIDES = words(
    "min max minimum maximum min_seats max_seats base base_seats threshold exempt color colour "
    "min_amount max_amount "
    "note notes comment comments remarks year date % percent percentage share offcut spare cuts "
    "width thickness price"
)
# Numbers under a heading that mentions one of these are no votes, lengths or stretches of cake.
RANKS = words("rank ranking rang rango platz pos position posición plaats miejsce sija место lp")
CODES = words(
    "id nr # index code codes sku fips geoid zip postcode plz ags código codice kode kod "
    "phone nummer numéro numer tunnus код"
)
YEARS = words("year jahr année año ano anno jaar år rok vuosi год founded period periodo")
PRICES = words(
    "price prices cost costs preis kosten prix precio preço prezzo prijs pris cena hinta цена "
    "stückpreis einzelpreis"
)
# The other sides of a board. One that stands alone may still be what is cut.
SIDES = words("width height depth breite höhe tiefe largeur hauteur ancho alto altura bredd höjd")
THICKNESSES = words(
    "thickness diameter gauge dicke stärke durchmesser épaisseur grosor espesor spessore dikte"
)
SHARES = words("share shares anteil stimmenanteil andel aandeel udział support poll")
# Rows that differ in one of these are different counts, where others are parts of one count.
KINDS = YEARS | words(
    "date datum fecha election wahl round runde wahlgang tour vuelta turno stimme vote_type "
    "ballot sex gender sexo geschlecht scenario"
)
PLACES = DISTRICTS | words(
    "station polling precinct ward town village municipality locality county booth gemeinde ort "
    "wahllokal stimmbezirk wahlbezirk gebiet commune bureau municipio mesa comune sezione gemeente "
    "stembureau kommune kommun gmina obwód obec kunta"
)
AREAS = PLACES | words("region state province provincia land bundesland area city område")
_PERCENT = words(
    "percent percentage pct perc prozent pourcentage porcentaje percentuale procent prosent"
)
HEADINGS = VOTES | LENGTHS | NAMES | PARTIES | THINGS | DISTRICTS | SEATS | QUANTITIES
MEASURES = words(
    "mm cm m in ft inch inches feet metres meters % percent n number persons people thousands "
    "abs absolute unit units"
)
# These may also stand in a row of units under the headings.
UNIT_SIGNS = MEASURES | words(
    "kg g t l ml km h min kwh mwh m2 m3 ha lb pcs eur usd gbp chf tonnes tons litres liters hours"
)
NAME_HEADINGS = NAMES | PARTIES | THINGS | DISTRICTS
NEVER_NAMES = ASIDES | UNITS | QUANTITIES | VOTES | LENGTHS
# Numbers under these are not taken for the values, unless they are the kind that is sought.
OTHER_NUMBERS = IDS | ASIDES | SIDES | SEATS | QUANTITIES | LENGTHS | VOTES
# A column of a wide election table that mentions one of these is no party's.
NO_PARTY_WORDS = (VOTES | SEATS | BLANK | ASIDES) | words(
    "electorate eligible registered turnout valid invalid liczba antall"
)
# A heading that only mentions one of these may hold blank ballots; one in BLANK surely does.
BLANK_WORDS = words("blank blanks blanco blancos blanc blancs bianche blanke leere")
SEAT_WORDS = SEATS | {"value"}
THRESHOLDS = words("threshold")
# Votes and people come whole, so 5.200 of them is unlikely to have a decimal point.
COUNTED = VOTES - words("value values weight weights load size amount wert")
BALLOTS = words(
    "votes vote stimmen voix suffrages votos voti stemmen stemmer roster głosy hlasy голоса "
    "głosów hlasů hlasov голосов голоси äänet ääniä äänimäärä szavazat szavazatok vots voturi "
    "glasovi oy ψήφοι 得票数 득표수 erststimmen zweitstimmen stimmenanteil"
)
# Under one of these, a row such as `Invalid` is an entry like any other.
NO_VOTES = VOTES - BALLOTS - words("value values wert count anzahl voters")
SURE_QUANTITIES = words("quantity qty")
OFFCUTS = words("offcut")
# The keys of JSON that name a column, and those under which a table lies, the likeliest first.
FIELD_KEYS = HEADINGS | ASIDES | BLANK
TABLE_KEYS = ("rows", "sticks", "data")
WRAPPER_KEYS = HEADINGS | {*TABLE_KEYS, "results", "result", "valuations"}

_TOTALS = words(
    "total totals totale totali totales totaux totaal totalt totalen sum sums summe summa suma "
    "somme somma soma som gesamt gesamtsumme gesamtergebnis insgesamt zusammen ogołem razem "
    "łacznie celkem spolu ukupno skupaj osszesen yhteensa kokku toplam ialt i_alt tilsammen "
    "итог итого всего всього разом общо συνολο 合計 合计 总计 總計 総計 総数 計 합계 총계 계 "
    "المجموع الاجمالي סה_כ jumlah σ"
)
_SUBTOTALS = words(
    "subtotal subtotals zwischensumme teilsumme subtotaal subtotale delsum delsumma 小計 小计 소계"
)
SUMMARIES = words(
    "average avg mean median min minimum max maximum lowest highest shortest longest smallest "
    "largest durchschnitt mittelwert mittel moyenne médiane promedio media mediana mínimo máximo "
    "minimo massimo gemiddelde mediaan medel medelvärde gjennomsnitt gennemsnit średnia průměr "
    "priemer keskiarvo átlag ortalama среднее медиана минимум максимум мин макс 平均 中央値 "
    "最小 最大 평균 ø"
)
_SUMMARY_STEMS = tuple(word for word in SUMMARIES if len(word.encode()) > 5)
_AROUND_TOTAL = words(
    "grand general generale geral overall national nacional all of the de des valid votes vote "
    "cast population length lengths seats stock stimmen gultige voix votos validos"
)
_WHOLES = words(
    "all overall all_parties all_lists all_states valid valid_votes valid_ballots votes_cast "
    "gultige gultige_stimmen gultig exprimes suffrages_exprimes votos_validos voti_validi "
    "geldige_stemmen alle ensemble national nationwide together combined votes"
)
# Parties, people and towns have these words for totals and ballots as their names.
_NAMES_TOO = words(
    "national ensemble together razem suma soma som max min media mittel medel ø "
    "leer blanc blanco blanka branco null nul void formal informal nichtwähler quota"
)
_ORGANISATIONS = words("party partei parti partido list liste lista alliance movement union")
_LABELS = _TOTALS | _SUBTOTALS | _WHOLES
# Every total's label holds one of the parts, and begins or ends with one of the edges.
TOTAL_PARTS = frozenset(label.split()[-1] for label in _LABELS)
TOTAL_EDGES = _LABELS | _AROUND_TOTAL | {"sub", "sous"}
# Unions of countries, which statistics list among their members.
_UNION = re.compile(r"\b(?:eu|ea|ue|eea)\d\d\b|\beu 2[5-8]\b|european union|euro area|^world$")
UNION_PARTS = words("eu ea ue eea european euro world")
_LETTERS = re.compile("[a-z]+")
_WORD_JOINT = re.compile(r"(?<=[a-z])(?=[A-Z])")  # as in TotalVotes
_ONLY_LETTERS = {code: " " for code in range(128) if not chr(code).isalpha()}
NO_TOTAL, MAYBE_TOTAL, SUBTOTAL, TOTAL = range(4)


@lru_cache(maxsize=1 << 16)
def bare(heading: str) -> str:
    """A heading's words, less brackets, units and years.

    >>> bare("Length (mm)"), bare("Votes 2021"), bare("length_in")
    ('length', 'votes', 'length')
    """
    parts = fold(re.sub(r"\([^()]*\)|\[[^\[\]]*\]", " ", heading)).split()
    while len(parts) > 1 and (is_year(parts[-1]) or parts[-1] in MEASURES - {"%", "percent"}):
        parts.pop()
    if len(parts) > 1 and (is_year(parts[0]) or parts[0] == "#"):
        del parts[0]
    return " ".join(parts)


def mentions(heading: str, known: frozenset[str]) -> bool:
    """Whether one of the heading's words is among these."""
    return not known.isdisjoint(fold(heading).split())


def is_year(cell: str) -> bool:
    """Whether the cell could be a year."""
    return len(cell) == 4 and cell.isdecimal() and "1790" <= cell <= "2099"


def years_in(heading: str) -> list[str]:
    """The words of a heading that could be years."""
    return list(filter(is_year, fold(heading).split()))


def latest(texts: Iterable[str]) -> str | None:
    """The one text with the latest year, if each of them has a year."""
    dated = sorted((max(years_in(text), default=""), text) for text in texts)
    is_clear = len(dated) > 1 and dated[0][0] and dated[-1][0] > dated[-2][0]
    return dated[-1][1] if is_clear else None


def is_period(cell: str) -> bool:
    """Whether the cell is two years in a row or a month, as in 2023/24 and 12/2023."""
    years = re.fullmatch(r"((?:19|20)\d\d)[-–/](?:19|20)?(\d\d)", cell, re.A)
    is_month = re.fullmatch(r"(?:0[1-9]|1[0-2])/20[0-3]\d", cell, re.A)
    return bool(is_month or (years and (int(years[1]) + 1) % 100 == int(years[2])))


def counts_up(cells: list[str]) -> bool:
    """Whether the cells are whole numbers in steps of one, as labels often are."""
    if not all(cell.isdecimal() and len(cell) < 9 for cell in cells):
        return False
    return all(int(cell) == int(cells[0]) + step for step, cell in enumerate(cells))


def words_in(labels: Iterable[str]) -> set[str]:
    """The words of many labels as ``fold`` spells them, found without a visit to each label."""
    text = " ".join(set(" ".join(labels).translate(_ONLY_LETTERS).split()))
    text = f"{text} {_WORD_JOINT.sub(' ', text)}"
    return set((text.lower() if text.isascii() else re.sub(r"\d", " ", fold(text))).split())


def may_be_total(label: str) -> bool:
    """A quick test of a file's cell, which lets through every word for a total."""
    if not label.isascii():
        return True
    return not TOTAL_PARTS.isdisjoint(_LETTERS.findall(label.lower()))


def is_summary(label: Hashable) -> bool:
    """Whether a label is surely that of a mean, a median or an extreme, as `Average length` is."""
    found = bare(label).split() if isinstance(label, str) else []
    telling = set(found) - VOTES - LENGTHS - THINGS - {"per"}
    return len(telling) == 1 and telling <= SUMMARIES - _NAMES_TOO


def may_be_summary(label: str) -> bool:
    """Whether a label has a summary's word, as `Max`, `Mean hours` and `Durchschnittswert` do."""
    is_worded = mentions(label, SUMMARIES) or fold(label).startswith(_SUMMARY_STEMS)
    return is_worded and not re.search(r"\d", bare(label))  # `Ø 20` is a rod


@lru_cache(maxsize=4096)
def is_others(label: Hashable) -> bool:
    """Whether a label gathers the small parties.

    >>> [is_others(name) for name in ("Outros partidos", "Others (12)", "Other Russia", "André")]
    [True, True, False, False]
    """
    text = re.sub(r"\(.*\)|\[.*\]", " ", label) if isinstance(label, str) else ""
    found = re.findall(r"[^\W\d_¹²³]+", unicodedata.normalize("NFC", text).lower())
    telling = {word for word in found if word in _OTHERS or fold(word) not in _BESIDE_OTHERS}
    is_numbered = re.fullmatch(r"\w+ \d+", text.strip())  # `Other 2` is one list
    is_worded = telling or fold(text) in ("minor parties", "small parties", "smaller parties")
    return bool(is_worded) and telling <= _OTHERS and not is_numbered


def says_other_parties(label: Hashable) -> bool:
    """Whether a label such as `Other parties` shows by itself that the numbers are votes."""
    return is_others(label) and mentions(str(label), _PARTY_WORDS - {"lists", "liste", "listes"})


def may_be_a_name(label: str) -> bool:
    """Whether a word for a total, a summary or ballots is also a name, as National and Max are."""
    return fold(label) in _NAMES_TOO


@lru_cache(maxsize=4096)
def total_kind(label: Hashable) -> int:
    """How surely a label names a total. MAYBE_TOTAL is one only if its sum says so too.

    >>> [total_kind(name) for name in ("TOTAL1", "Subtotal", "North total", "Total Recall Party")]
    [3, 2, 1, 0]
    """
    if isinstance(label, tuple):  # as in a pivot table of several levels
        return max(map(total_kind, label), default=NO_TOTAL)
    if not isinstance(label, str):
        return NO_TOTAL
    return _total_kind(label) or _total_kind(_WORD_JOINT.sub(" ", label))


def _total_kind(label: str) -> int:
    if not may_be_total(label):
        return NO_TOTAL
    folded = fold(label)
    # Footnote marks: digits, or one letter set apart.
    parts = re.sub(r"\d+|(?<=\w\w) [a-e]$|#|%", " ", folded).split()
    text = " ".join(parts)
    core = " ".join(word for word in parts if word not in _AROUND_TOTAL)
    if core in _TOTALS:
        return TOTAL
    if core in _SUBTOTALS or core in ("sub total", "sous total"):
        return SUBTOTAL
    if text in _WHOLES:
        return MAYBE_TOTAL
    ends = parts[:1] if label[-1:].isdigit() else parts[:1] + parts[-1:]
    has_word = any(word in _TOTALS or word in _SUBTOTALS for word in ends)
    return MAYBE_TOTAL if has_word and _ORGANISATIONS.isdisjoint(parts) else NO_TOTAL


def loose_spelling(name: object) -> str:
    """One key for 7, '7' and '07', for either case, and for accents composed or apart."""
    text = unicodedata.normalize("NFC", str(name)).casefold()
    return text.lstrip("0") if text.isdigit() else text


def likeness(names: Iterable[object], known: set[str]) -> float:
    """From 0 if no name is known, to 1 if they are just the ``known`` ones, loosely spelt."""
    spelt = set(map(loose_spelling, names))
    return len(spelt & known) / max(len(spelt), len(known), 1)


def is_union(name: str) -> bool:
    """Whether the name is that of a union of countries, such as EU27."""
    return bool(_UNION.search(fold(name)))


def is_percent(heading: str) -> bool:
    """Whether a heading says that its numbers are percentages."""
    return "%" in heading or mentions(heading, _PERCENT)
