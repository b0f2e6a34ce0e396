"""How often a small table of real names is read in its own code page, beside chardet alone.

Places come from pycountry and Faker, people from Faker, and countries from Babel. A checksum puts
each name in one of two halves: tune on the first, and report on the second.

Usage: pip install babel faker pycountry; python benchmarks/code_pages.py [tuning]
"""

from __future__ import annotations

import gettext
import random
import sys
import unicodedata
import zlib
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator
from functools import cache
from importlib import import_module
from typing import NamedTuple

import babel
import chardet
import pycountry
from timing import print_table

from evencut import InputError
from evencut.reading.formats.encoding import decode

WESTERN = "de_DE fr_FR es_ES pt_PT pt_BR it_IT nl_NL sv_SE da_DK no_NO fi_FI is_IS et_EE ga_IE"
CENTRAL = "hu_HU pl_PL cs_CZ sk_SK ro_RO hr_HR sl_SI"
# Each group's locales and code pages.
GROUPS = {
    "Western, Windows": (WESTERN, "cp1252"),
    "Western, names of many countries": ("mixed", "cp1252"),
    "Western, with signs such as € and –": ("signs", "cp1252"),
    "Western, DOS and Mac": ("de_DE fr_FR es_ES pt_BR sv_SE da_DK", "cp850 mac_roman"),
    "Central European": (CENTRAL, "cp1250 iso8859_2"),
    "Central European, DOS": ("hu_HU pl_PL cs_CZ", "cp852"),
    "Turkish": ("tr_TR", "cp1254"),
    "Baltic": ("lt_LT lv_LV", "cp1257"),
    "Vietnamese": ("vi_VN", "cp1258"),
    "Russian, Bulgarian": ("ru_RU bg_BG", "cp1251 koi8_r cp866"),
    "Ukrainian": ("uk_UA", "cp1251 koi8_u"),
    "Greek": ("el_GR", "cp1253 iso8859_7"),
    "Hebrew": ("he_IL", "cp1255"),
    "Arabic": ("ar_SA", "cp1256"),
    "Thai": ("th_TH", "cp874"),
    "Chinese, simplified": ("zh_CN", "gbk"),
    "Chinese, traditional": ("zh_TW", "big5"),
    "Japanese": ("ja_JP", "cp932 euc-jp"),
    "Korean": ("ko_KR", "cp949"),
}
TABLES = 100  # for each locale in each code page
ROWS = (3, 4, 5, 6, 8, 10, 15, 20, 30)
SIGNS = (
    "{}’s",
    "{}\xa0",
    "{0}\xa0{0}",
    "{0}–{0}",
    "{} – 2",
    "“{}”",
    "„{}“",
    "«{}»",
    "{} (€)",
    "{} £5",
)
SIGNS += ("{} 2×4", "{} ½", "{} m²", "{} 45°", "{} nº 3", "{}®", "{}…", "{}†", "{}¹", "{} Ø12")
PLACES = ("cities", "city_names", "towns", "states", "provinces", "regions", "counties")


class Table(NamedTuple):
    group: str
    locale: str
    encoding: str
    data: bytes


def faker_words(provider: str, locale: str, lists: Iterable[str]) -> list[str]:
    try:
        source = import_module(f"faker.providers.{provider}.{locale}").Provider
    except ImportError:
        return []
    found = [getattr(source, name, ()) for name in lists]
    held = [words for words in found if isinstance(words, tuple | list | dict)]
    return [word for words in held for word in words if isinstance(word, str)]


def subdivisions(locale: str) -> list[str]:
    names = [place.name for place in pycountry.subdivisions.get(country_code=locale[-2:])]
    if is_latin(locale):
        return [name.split(" [")[0] for name in names]
    words = gettext.translation("iso3166-2", pycountry.LOCALES_DIR, [locale], fallback=True)
    return [words.gettext(name) for name in names if words.gettext(name) != name]


def cldr(locale: str) -> babel.Locale:
    return babel.Locale.parse(locale.replace("no_", "nb_"))


def is_latin(locale: str) -> bool:
    return min(cldr(locale).territories["DE"]).isascii()


def evenly(lists: Iterable[list[str]]) -> list[str]:
    """At most 200 words of each list, so that the longest does not crowd out the rest."""
    return [word for words in lists for word in sorted(words)[:: len(words) // 200 + 1]]


@cache
def vocabulary(locale: str) -> list[list[str]]:
    """The places, the people and the countries."""
    if locale in ("mixed", "signs"):
        places, people, _ = zip(*map(vocabulary, WESTERN.split()), strict=True)
        return [evenly(places), evenly(people)]
    places = subdivisions(locale) + faker_words("address", locale, PLACES)
    people = faker_words("person", locale, ("first_names", "last_names"))
    return [places, people, list(cldr(locale).territories.values())]


def spelt(word: str, encoding: str) -> str:
    """As the code page has it: Romanian with cedillas, Vietnamese with its tones apart."""
    word = unicodedata.normalize("NFC", word).translate(str.maketrans("șțȘȚ", "şţŞŢ"))
    return "".join(map(tone_apart, word)) if encoding == "cp1258" else word


def tone_apart(letter: str) -> str:
    if fits(letter, "cp1258"):
        return letter
    parts = unicodedata.normalize("NFD", letter)
    tone = "".join(part for part in parts if part in "\u0300\u0301\u0303\u0309\u0323")
    return unicodedata.normalize("NFC", parts.replace(tone, "")) + tone


def fits(text: str, encoding: str) -> bool:
    return text.encode(encoding, "replace").decode(encoding) == text


def pools(locale: str, encoding: str, half: int) -> Iterator[list[str]]:
    for words in vocabulary(locale):
        ours = {spelt(word, encoding) for word in words if zlib.crc32(word.encode()) % 2 == half}
        pool = sorted(word for word in ours if fits(word, encoding) and "," not in word)
        if len(pool) >= 8 and not "".join(pool).isascii():
            yield pool


def header(locale: str, rng: random.Random) -> list[str]:
    if locale in ("mixed", "signs"):
        return ["name,votes"]
    # Any two common nouns will do, and Babel has those of units in every language.
    units = cldr(locale).unit_display_names
    own = ",".join(units[unit]["long"] for unit in ("duration-year", "length-meter"))
    return rng.choice([[], ["name,votes"], [own]])


def draw(pool: list[str], rng: random.Random) -> list[str]:
    """Some names, of which in a third of the Latin tables only one or two have accents."""
    rows = rng.choice(ROWS)
    plain = [word for word in pool if word.isascii()]
    accented = [word for word in pool if not word.isascii()]
    if len(plain) >= rows and len(accented) >= 2 and rng.random() < 1 / 3:
        few = rng.randint(1, 2)
        names = rng.sample(accented, few) + rng.sample(plain, rows - few)
    else:
        names = rng.sample(pool, min(rows, len(pool)))
    rng.shuffle(names)
    return [name.upper() for name in names] if rng.random() < 0.1 else names


def files(locale: str, encoding: str, half: int) -> Iterator[bytes]:
    rng = random.Random(f"{locale} {encoding} {half}")
    kinds = list(pools(locale, encoding, half))
    while True:
        names = draw(rng.choice(kinds), rng)
        if locale == "signs":
            names[0] = rng.choice(SIGNS).format(names[0])
        rows = [f"{name},{rng.randrange(10**5)}" for name in names]
        text = spelt("\r\n".join([*header(locale, rng), *rows, ""]), encoding)
        if not text.isascii() and fits(text, encoding):
            yield text.encode(encoding)


def tables(half: int) -> Iterator[Table]:
    for group, (locales, encodings) in GROUPS.items():
        for locale in locales.split():
            for encoding in encodings.split():
                for _, data in zip(range(TABLES), files(locale, encoding, half), strict=False):
                    yield Table(group, locale, encoding, data)


def by_evencut(data: bytes) -> str:
    return decode(data, "table")[0]


def by_chardet(data: bytes) -> str:
    """With the same advantage as ours, of trying only the code pages in common use."""
    pages = {page for _, encodings in GROUPS.values() for page in encodings.split()}
    found = chardet.detect(data, include_encodings=pages, compat_names=False)
    return data.decode(found["encoding"] or "cp1252", "replace")


def outcome(read: Callable[[bytes], str], table: Table) -> str:
    """A table counts as asked only if one of the choices reads it right."""
    text = table.data.decode(table.encoding)
    try:
        return "right" if read(table.data) == text else "wrong"
    except InputError as error:
        offered = [table.data.decode(choice, "replace") for choice in error.choices or ()]
        return "asked" if text in offered else "wrong"


def shares(counts: Counter[str]) -> str:
    kinds = ("right", "asked", "wrong")
    return " / ".join(f"{100 * counts[kind] / counts.total():.1f}" for kind in kinds)


def compare(readers: dict[str, Callable[[bytes], str]], drawn: Iterable[Table]) -> None:
    groups: dict[str, list[Table]] = defaultdict(list)
    for table in drawn:
        groups[table.group].append(table)
    counts = {
        group: [Counter(outcome(read, table) for table in held) for read in readers.values()]
        for group, held in groups.items()
    }
    counts["All"] = [sum(column, Counter()) for column in zip(*counts.values(), strict=True)]
    print_table(
        ["Names", "Tables", *(f"{name}: % right / asked / wrong" for name in readers)],
        [[group, row[0].total(), *map(shares, row)] for group, row in counts.items()],
    )


if __name__ == "__main__":
    compare({"evencut": by_evencut, "chardet": by_chardet}, tables(int("tuning" not in sys.argv)))
