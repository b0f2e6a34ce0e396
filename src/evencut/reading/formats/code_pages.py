"""Which code page a file is in, where it is not Unicode.

A table holds a few names, too little text for statistics alone. So each reading is first held to
the spelling of the languages that use its code page, and chardet ranks those that pass best.
"""

from __future__ import annotations

import math
import re
from itertools import pairwise
from typing import NamedTuple

from evencut.errors import InputError
from evencut.messages import Choice, Message, Option
from evencut.text import quote


class _Language(NamedTuple):
    letters: str  # those beyond ASCII
    never: str  # a pattern that its words do not have, in lower case


def _span(first: int, last: int) -> str:
    return "".join(map(chr, range(first, last + 1)))


_WESTERN = (
    _Language("äöüßé", "^ß"),  # German
    _Language(  # French, Dutch
        "àâæçéèêëîïôœùûüÿ", "[èç]$|ç[^aouâ]|è[aeiou]|iæ|^œ[^cdinsu]|î[^clmnt]|[âèîû].*(j|[ao]s?$)"
    ),
    _Language(  # Spanish, Catalan
        "áéíóúñüïàèòç", "ñ[^aeiouáéíóú]|ç[^aouàòóú]|[aeiou]ò.|[èò][aeo]|iè$|èi?[^aeiou]+[aeo]$"
    ),
    _Language("àèéìòù", "[àèìòù].|k|iè"),  # Italian
    _Language(  # Portuguese
        "áâãàçéêíóôõú", "õ(?!e)|ã[^eosi]|[ai][cl]ã$|â(?![mn])|â.[aeo]s?$|ç[^aouãõáóúâô]|[kwy]"
    ),
    _Language("æøåéäöü", "iæ$|[æø][æø]"),  # Danish, Norwegian, Swedish, Finnish
    _Language("áéíóúýþæöðø", "^ð|þ$|þ[^aeiouyáéíóúýæöjrv]|iæ|[cqwz]"),  # Icelandic, Faroese
    _Language("šžõäöü", "[cqwxy]|sz|zs|õ$|[aeiouäöü]õ|[^aeiouõäöütn]š[^aeiouõäöü]"),  # Estonian
)
_CENTRAL = (
    _Language("ąćęłńóśźż", "[ćńśź][aeiouyąęó]|^[ąęń]|[qvx]"),  # Polish
    _Language("áčďéěíňóřšťúůýžöü", "(?<![bdfmnptv])ě|^ů|[ďňť][eií]|ř[djlnrs]|[qw]"),  # Czech
    _Language("áäčďéíĺľňóôŕšťúýžöü", "(^|[aeiouy])[ĺŕ]|[ĺŕ]($|[aeiouy])|[ďňť][eií]"),  # Slovak
    _Language("áéíóöőúüű", "q"),  # Hungarian
    _Language("čćđšž", "[qwxy]"),  # Croatian, Slovene
    _Language("ăâîşţ", "^â|â$|ăo|[kqwy]"),  # Romanian
)
_TURKISH = (_Language("çğıöşüâîû", "(?<![aeiouıöüâ])ğ|[qwx]"),)
_BALTIC = (_Language("āčēģīķļņšūž", "[qwxy]"), _Language("ąčęėįšųūž", "[qwx]"))
# Vietnamese words are single syllables, and cp1258 writes most tones after their vowels.
_TONES = "\u0300\u0301\u0303\u0309\u0323"
_VIETNAMESE = (
    _Language(
        f"àáâăèéêíóôơùúưđ{_TONES}", f"(?<![aăâeêioôơuưy])[{_TONES}]|.đ|.{{9}}|[bdklrsvx]$|[fjwz]"
    ),
)
_LATIN = {
    "cp1252": _WESTERN,
    "cp1250": _CENTRAL,
    "iso8859_2": _CENTRAL,
    "cp1254": _TURKISH,
    "cp1257": _BALTIC,
    "cp1258": _VIETNAMESE,
    "cp850": _WESTERN,
    "mac_roman": _WESTERN,
    "cp852": _CENTRAL,
}
_CYRILLIC = (_Language(_span(0x430, 0x45F) + "ґ", "^[ъыь]|[аеиоуыэюя][ъыь]"),)
_GREEK = (_Language(_span(0x3AC, 0x3CE) + "ΐ", "ς.|.σ$|[άέήίόύώ].*[άέήίόύώ]"),)
# Some Hebrew and Arabic letters only end a word, and some Thai vowels never start or end one.
_ALPHABETS = {
    **dict.fromkeys(("cp1251", "koi8_r", "koi8_u", "cp866"), _CYRILLIC),
    **dict.fromkeys(("cp1253", "iso8859_7"), _GREEK),
    "cp1255": (_Language(_span(0x5D0, 0x5F4), "[\u05da\u05dd\u05df\u05e3\u05e5][\u05d0-\u05ea]"),),
    "cp1256": (_Language(_span(0x621, 0x6D2), "\u0629[\u0621-\u064a]"),),
    "cp874": (_Language(_span(0xE01, 0xE4D), "^[\u0e30-\u0e3a\u0e45-\u0e4d]|[\u0e40-\u0e44]$"),),
}
# The bytes of everyday characters, in encodings that have thousands more.
_DOUBLE_BYTE = {
    "gb18030": rb"[\xa1\xa3\xb0-\xd7][\xa1-\xfe]",
    "cp949": rb"[\xa1\xb0-\xc8][\xa1-\xfe]",
    "cp932": rb"[\x81-\x83\x88-\x98][\x40-\xfc]",
    "euc_jp": rb"[\xa1\xa3-\xa5\xb0-\xcf][\xa1-\xfe]",
    "big5": rb"[\xa1\xa4-\xc6][\x40-\xfe]",
}
_LANGUAGES: dict[str, tuple[_Language, ...]] = {**_LATIN, **_ALPHABETS}

_SIGNS = "\xa0\xad€£¥¢©®™°§·×÷±‰¹²³½¼¾‘’“”„«»–—…•†‡´¡¿ºªµ№،"
_WORD = re.compile(f"[^\x00-@[-`{{-\x7f{_SIGNS}]+")
# Where a sign stands for another code page's letter, as in "£ód¼" for "Łódź".
_SIGN_IN_WORD = re.compile(
    r"[£¥¢©®™§±†‡€•…¹³¼½¾][^\W\dA-Z]|×[a-z]{2}|[µ«][a-z]{4}(?![^»]*»)"  # starts a word
    r"|’[Α-ώ]|\b[ºª][a-z]"
    r"|[^\W\d][£¥¢©®™§±†‡€•½¼¾¿¡„“”«»¹³ºª‘][^\W\d]"  # is inside one
    r"|[a-z]—[a-z]\b"  # comes before its last letter
    r"|[a-z][£¥¢§±¿¡„]|[a-z]{3}[ºª¼¾]|[aeiouy]³"  # ends one
)

# A score is a logarithm, from which each misspelt word takes 1. Check a change to these numbers,
# or to a language's rules, with benchmarks/code_pages.py.
_HEAD_START = {
    "cp1252": 0.45,
    "cp1251": 0.3,
    **dict.fromkeys(("cp850", "mac_roman", "cp852"), -0.15),
    **dict.fromkeys(_DOUBLE_BYTE, 0.5),
    "cp949": -0.1,  # chardet favours Korean for a few Chinese characters
}
_CLEAR_LEAD = 0.1
_CLEAR_LEAD_OVER_WESTERN = 0.4
_CLEAR_LEAD_DOUBLE_BYTE = 0.9  # chardet rates any common characters above abbreviations
# Names break their language's rules at times, and a list may mix languages: these count for less.
_BROKEN_RULE = 0.75
_FROM_ABROAD = 0.25
_MOST_FAULTS = _BROKEN_RULE  # for each word
_MOST_EXTRA_FAULTS = 2  # beyond those of the best-spelt reading
_MOST_WORDS = 200


class _Reading(NamedTuple):
    encoding: str
    text: str
    faults: float


def guess_code_page(sample: bytes, label: str) -> str:
    """The encoding, or an error that shows the readings to choose from.

    >>> guess_code_page("Единая Россия,5".encode("cp1251"), "a.csv")
    'cp1251'
    """
    readings = _legible(_some_words(sample))
    if readings and readings[0].encoding == "cp1252" and _is_plainly_western(readings[0]):
        return "cp1252"
    if len({reading.text for reading in readings}) == 1:
        return readings[0].encoding
    scores = _ranked(readings)
    if scores and _is_clear(scores):
        return next(iter(scores))
    raise _unclear(label, {name: sample.decode(name, "replace") for name in scores})


def _unclear(label: str, readings: dict[str, str]) -> InputError:
    """The error that shows the same cell in each encoding that fits."""
    lines = [f"\n  {name:<9}  {excerpt(text)}" for name, text in readings.items()]
    return InputError(
        "is not UTF-8, and its encoding is not clear",
        Message("save it as UTF-8, or name its encoding with ", Option("encoding"), *lines),
        place=label,
        choices=[Choice(name, excerpt(text)) for name, text in readings.items()],
    )


def excerpt(text: str) -> str:
    """The first cell that is not ASCII, by which a person can judge an encoding."""
    found = re.search(r"[^\x00-\x7f]", text)
    at = found.start() if found else 0
    before = re.split(r'[\n\r,;\t"]', text[max(0, at - 20) : at])[-1]
    return quote(before + re.split(r'[\n\r,;\t"]', text[at : at + 21])[0])


def _some_words(sample: bytes) -> bytes:
    """Different words from all over the sample. Those in ASCII help to tell the language."""
    # No byte at which this splits is ever the second of a character.
    words = dict.fromkeys(re.findall(rb"[^\x00-/:-?]{1,200}", sample))
    foreign = [word for word in words if not word.isascii()]
    plain = [word for word in words if word.isalpha()]
    return b"\n".join(
        word for kind in (foreign, plain) for word in kind[:: len(kind) // _MOST_WORDS + 1]
    )


def _legible(words: bytes) -> list[_Reading]:
    """The readings that are spelt about as well as the best."""
    readings = []
    for encoding in (*_LANGUAGES, *_DOUBLE_BYTE):
        text = words.decode(encoding, "replace")
        count = _character_faults if encoding in _DOUBLE_BYTE else _word_faults
        if "\ufffd" not in text:
            faults, among = count(text, encoding)
            if faults <= _MOST_FAULTS * among:
                readings.append(_Reading(encoding, text, faults))
    fewest = min((reading.faults for reading in readings), default=0)
    return [reading for reading in readings if reading.faults <= fewest + _MOST_EXTRA_FAULTS]


def _character_faults(text: str, encoding: str) -> tuple[float, int]:
    """How many characters are rare or run into Latin letters, and how many there are."""
    characters = [c.encode(encoding, "replace") for c in text if not c.isascii()]
    rare = sum(not re.fullmatch(_DOUBLE_BYTE[encoding], code) for code in characters)
    joined = re.findall("[A-Za-z][^\x00-\x7f]|[^\x00-\x7f][a-z]", text)
    return rare + len(joined), len(characters)


def _word_faults(text: str, encoding: str) -> tuple[float, int]:
    """How many words beyond ASCII are misspelt, and how many there are."""
    languages = _LANGUAGES[encoding]
    words = [word for word in _WORD.findall(text) if not word.isascii()]
    if encoding in _ALPHABETS and all(len(word) == 1 for word in words):
        return 1, 0  # stray letters are a Latin file's signs, or words such as "à"
    shaped = [_lower(word) for word in words if _has_shape_of_word(word, encoding)]
    known = [word for word in shaped if any(_has_letters(word, each) for each in languages)]
    spelt = [word for word in known if any(_spells(word, each) for each in languages)]
    in_one = max(sum(_spells(word, each) for word in spelt) for each in languages)
    signs = len(_SIGN_IN_WORD.findall(text))
    lesser = _BROKEN_RULE * (len(known) - len(spelt)) + _FROM_ABROAD * (len(spelt) - in_one)
    return len(words) - len(known) + signs + lesser, len(words) + signs


def _has_shape_of_word(word: str, encoding: str) -> bool:
    """Whether it keeps to one alphabet, and has its capitals where a name could."""
    cased = word.replace("ß", "")
    # An ASCII letter may come first, as in the Irish "na hÉireann".
    for before, after in pairwise(cased[cased[:1].isascii() :]):
        if before.islower() and after.isupper() and not (before + after).isascii():
            return False
    if cased[:1].isupper() and cased[1:2].isupper() and cased[2:].islower():
        return False
    has_ascii = bool(word.encode("ascii", "ignore"))
    # Latin words have an accent here and there, while other scripts give runs of them.
    return not has_ascii if encoding in _ALPHABETS else has_ascii or len(word) < 3


def _lower(word: str) -> str:
    return word.replace("İ", "i").lower()  # which would leave the dot as a character of its own


def _has_letters(word: str, language: _Language) -> bool:
    return all(c.isascii() or c in language.letters for c in word)


def _spells(word: str, language: _Language) -> bool:
    return _has_letters(word, language) and not re.search(language.never, word)


def _is_plainly_western(reading: _Reading) -> bool:
    """Whether it is ASCII but for one letter or some signs, of which statistics know little."""
    foreign = {c.lower() for c in reading.text if not c.isascii()}
    # The Turkish ğ, ş and ı look Icelandic, and the Lithuanian ė looks Albanian.
    is_one_letter = len(foreign) == 1 and not re.search("[ðþý]|[^aeiou]ë", reading.text.lower())
    return not reading.faults and (is_one_letter or foreign.issubset(_SIGNS))


def _ranked(readings: list[_Reading]) -> dict[str, float]:
    """The score of one encoding for each different text, best first."""
    scored = [(_score(reading), reading) for reading in readings]
    best: dict[str, tuple[str, float]] = {}
    for score, reading in sorted(scored, key=lambda pair: -pair[0]):
        best.setdefault(reading.text, (reading.encoding, score))
    return dict(best.values())


def _score(reading: _Reading) -> float:
    encoding, text, faults = reading
    # chardet learnt from running text, so it makes little of words in capitals.
    words = [word[0] + _lower(word[1:]) for word in re.findall(r"[^\x00-@]+", text)]
    foreign = [word for word in words if not word.isascii()]
    likeness = _likeness(words, encoding) + _likeness(foreign, encoding) / 2
    return _head_start(reading) + likeness - faults


def _head_start(reading: _Reading) -> float:
    """What a reading is worth before chardet sees it: mostly how common its code page is."""
    if reading.encoding.startswith("koi8") and not re.search("[А-Я]", reading.text):
        return -1  # abbreviations in cp1251 read as small letters
    return _HEAD_START.get(reading.encoding, 0)


def _likeness(words: list[str], encoding: str) -> float:
    """How much the words are like some language of this code page, by their pairs of letters."""
    import chardet

    data = f" {' '.join(words)} ".encode(encoding, "ignore")
    found = chardet.detect(data, include_encodings=[encoding], no_match_encoding=None)
    # The floor keeps the ratio of two tiny confidences from counting as evidence.
    return math.log(0.03 + (found["confidence"] if found["encoding"] else 0))


def _is_clear(scores: dict[str, float]) -> bool:
    (leader, first), (rival, second) = list(scores.items())[:2]
    if leader == "cp1252":  # by far the most common, so any lead will do
        return True
    lead = _CLEAR_LEAD_OVER_WESTERN if rival == "cp1252" else _CLEAR_LEAD
    return first - second >= (_CLEAR_LEAD_DOUBLE_BYTE if leader in _DOUBLE_BYTE else lead)
