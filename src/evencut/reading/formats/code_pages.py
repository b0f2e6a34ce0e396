"""Which code page a file is in, where it is not Unicode.

A table holds a few names, too little text for statistics. So a reading must first spell words
of some language; statistics choose only among such readings, and only with enough text.
"""

from __future__ import annotations

import re
import unicodedata

from evencut.errors import InputError
from evencut.messages import Message, Option
from evencut.text import quote

_WESTERN = "äöüßé àâæçéèêëîïôœùûü áéíóúñüïàèòç áâãàçéêíóôõú æøåéäö áéíóúýþæöð šžõäöüå"
_CENTRAL = "ąćęłńóśźż áčďéěíňóřšťúůýž áäčďéíĺľňóôŕšťúýž áéíóöőúüű čćđšž ăâîşţ"
# Each language's letters beyond ASCII.
_LATIN = {
    "cp1252": _WESTERN,
    "cp1250": _CENTRAL,
    "iso8859_2": _CENTRAL,
    "cp1254": "çğıöşüâîû",
    "cp1257": "āčēģīķļņšūž ąčęėįšųūž",
    "cp850": _WESTERN,
    "mac_roman": _WESTERN,
}
# The letters that make up about two thirds of a text in each other alphabet.
_ALPHABETS = {
    **dict.fromkeys(("cp1251", "koi8_r", "cp866"), "оеаинтсрвлкія"),
    "cp1253": "αάοόειίτνσςηήρκ",
    "cp1255": "יוהלארתמבשנד",
    "cp1256": "اليمونرتبةدع",
    "cp874": "านรอกเงมยลวทิ่้ัี",
}
# The bytes of everyday characters, in encodings that have thousands more.
_DOUBLE_BYTE = {
    "gb18030": rb"[\xa1\xa3\xb0-\xd7][\xa1-\xfe]",
    "cp949": rb"[\xa1\xb0-\xc8][\xa1-\xfe]",
    "cp932": rb"[\x81-\x83\x88-\x98][\x40-\xfc]",
    "euc_jp": rb"[\xa1\xa3-\xa5\xb0-\xcf][\xa1-\xfe]",
    "big5": rb"[\xa1\xa4-\xc6][\x40-\xfe]",
}
_SIGNS = "\xa0€£¥©®°§·×½¼¾‘’“”„«»–—…•†‡´¡¿ºªµ№،"
_FOREIGN = re.compile(f"[^\x00-\x7f{_SIGNS}]")
_SAMPLE_BYTES = 1 << 14
_ENOUGH = 24  # different bytes beyond ASCII


def guess_code_page(data: bytes, label: str) -> str:
    """The encoding, or an error that shows the readings to choose from.

    >>> guess_code_page("Единая Россия,5".encode("cp1251"), "a.csv")
    'cp1251'
    """
    lines = (line for line in data.splitlines() if not line.isascii())
    sample = b"\n".join(dict.fromkeys(lines))
    if len(sample) > _SAMPLE_BYTES:
        sample = sample[: sample.rfind(b"\n", 0, _SAMPLE_BYTES) + 1 or _SAMPLE_BYTES]
    readings: dict[str, str] = {}
    for encoding in (*_LATIN, *_ALPHABETS, *_DOUBLE_BYTE):
        text = sample.decode(encoding, "replace")
        if "\ufffd" not in text and _is_legible(text, encoding):
            # Turkish reads as Icelandic; any other Western language is taken at its word.
            if (
                encoding == "cp1252"
                and _is_one_language(text, encoding)
                and not {*"ðþÝÞ"} & {*text}
            ):
                return encoding
            readings.setdefault(text, encoding)
    encodings = list(readings.values())
    if len(encodings) == 1:
        return encodings[0]
    likeliest = _likeliest(sample, encodings)
    if likeliest:
        return likeliest
    raise _unclear(label, readings)


def _unclear(label: str, readings: dict[str, str]) -> InputError:
    """The error that shows the same cell in each encoding that fits."""
    lines = [
        Message("\n  ", Option("encoding", name), " " * (9 - len(name)), f"  {excerpt(text)}")
        for text, name in readings.items()
    ]
    advice = ["choose one:", *lines] if lines else ["name it, as in ", Option("encoding", "cp1252")]
    return InputError(
        "is not UTF-8, and its encoding is not clear",
        Message("save it as UTF-8, or ", *advice),
        place=label,
        choices=list(readings.values()),
    )


def excerpt(text: str) -> str:
    """The first cell that is not ASCII, by which a person can judge an encoding."""
    found = re.search(r"[^\x00-\x7f]", text)
    at = found.start() if found else 0
    before = re.split(r'[\n\r,;\t"]', text[max(0, at - 20) : at])[-1]
    return quote(before + re.split(r'[\n\r,;\t"]', text[at : at + 21])[0])


def _is_legible(text: str, encoding: str) -> bool:
    letters = _FOREIGN.findall(text)
    if encoding in _DOUBLE_BYTE:
        usual = sum(
            bool(re.fullmatch(_DOUBLE_BYTE[encoding], c.encode(encoding, "replace")))
            for c in letters
        )
        return 10 * usual > 9 * len(letters) and not re.search("[a-z][^\x00-\x7f][a-z]", text)
    words = [word for word in re.findall(r"[^\W\d_]+", text) if _FOREIGN.search(word)]
    odd = sum(not (word[1:] == word[1:].lower() or word.isupper()) for word in words)
    if 4 * odd > len(words) or any(unicodedata.category(c)[0] not in "LM" for c in letters):
        return False
    if encoding in _ALPHABETS:
        usual = sum(c.lower() in _ALPHABETS[encoding] for c in letters)
        mixed = sum(bool(re.search("[A-Za-z]", word)) for word in words)
        # Abbreviations, such as parties have, favour no letters.
        share = 4 if 2 * sum(map(str.isupper, words)) > len(words) else 2
        return share * usual > len(letters) and 4 * mixed <= len(words)
    # Latin words have an accent here and there; other scripts give runs, or signs amid letters.
    if 3 * len(letters) > 2 * sum(map(len, words)) > 4 or _has_sign_in_word(text):
        return False
    if encoding == "cp1252":  # which may hold names from many countries
        return 10 * sum(not _is_one_language(word, encoding) for word in words) <= len(words)
    return _is_one_language(text, encoding)


def _has_sign_in_word(text: str) -> bool:
    return bool(re.search(r"[£¥©®§†‡][^\W\dA-Z]{2}|[A-Za-z][½¼¾¿¡…„”][a-z]", text))


def _is_one_language(text: str, encoding: str) -> bool:
    letters = {c.lower() for c in _FOREIGN.findall(text.replace("İ", "ı"))}
    return any(letters <= set(language) for language in _LATIN[encoding].split())


def _likeliest(sample: bytes, encodings: list[str]) -> str | None:
    # Chinese would seldom stay so long within the bytes that Korean uses.
    if "cp949" in encodings and len(set(_FOREIGN.findall(sample.decode("cp949")))) >= 12:
        return "cp949"
    if len({byte for byte in sample if byte > 127}) < _ENOUGH:
        return None
    if "cp1252" in encodings:
        return "cp1252"
    from charset_normalizer import from_bytes

    best = from_bytes(sample, cp_isolation=encodings or [*_ALPHABETS, *_DOUBLE_BYTE]).best()
    return best.encoding if best is not None and best.coherence else None
