"""Bytes to text, in whichever encoding they were saved."""

from __future__ import annotations

import codecs
import re

from evencut.errors import InputError, bad_value, within
from evencut.messages import Message, Option

# UTF-32 comes first, since its little-endian mark begins with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
# A guess looks at this many blocks of this many bytes, whatever the file's size.
_BLOCKS = 64
_BLOCK_BYTES = 4096
_MARGIN = 256


def decode(data: bytes, label: str, encoding: str | None = None) -> tuple[str, list[str]]:
    r"""The text, and a note if its encoding had to be guessed.

    >>> decode("Grüne,5".encode("utf-16"), "a.csv")
    ('Grüne,5', [])
    """
    marked = next((name for mark, name in _MARKS if data.startswith(mark)), None)
    if encoding is not None:
        check_encoding(encoding)
    known = marked or encoding or _wide_without_mark(data[:4096])
    if known:
        return _strictly(data, label, known), []
    try:
        return data.decode(), []
    except UnicodeDecodeError:
        pass
    sample = _sample(data)
    if _is_mostly_utf8(sample):
        return _strictly(data, label, "utf-8"), []
    from evencut.reading.formats.code_pages import excerpt, guess_code_page

    name = guess_code_page(sample, label)
    text = _strictly(data, label, name)
    guessed = f"{label} is not UTF-8: read it as {name} ({excerpt(text)}); "
    return text, [Message(guessed, Option("encoding"), " sets another")]


def check_encoding(encoding: str) -> str:
    """The encoding's own name, if it is one for text."""
    try:
        "".encode(encoding)
        return codecs.lookup(encoding).name
    except (LookupError, ValueError):
        raise bad_value(
            Option("encoding"), encoding, "give one such as utf-8, cp1252, cp1250 or gbk"
        ) from None


def _strictly(data: bytes, label: str, encoding: str) -> str:
    try:
        return data.decode(encoding).removeprefix("\ufeff")
    except UnicodeError as fault:
        before = data[: getattr(fault, "start", 0)].decode("latin-1")
        row = len(re.findall(r"\r\0*\n|\r|\n", before)) + 1
        cause = f"the text is not valid {encoding.removesuffix('-sig')}"
        fix = Message("save the file as UTF-8, or name its encoding with ", Option("encoding"))
        raise within(f"{label}, row {row}", InputError(cause, fix)) from None


def _wide_without_mark(head: bytes) -> str | None:
    """Digits, separators and line ends leave zero bytes at regular places in UTF-16 and -32."""
    zeros = [head[start::4].count(0) for start in range(4)]
    if sum(zeros) < max(1, len(head) / 8):
        return None
    if len(head) // 4 in (min(zeros[2:]), min(zeros[:2])) and sum(zeros) > len(head) / 2:
        return "utf-32-le" if zeros[3] > zeros[0] else "utf-32-be"
    even, odd = zeros[0] + zeros[2], zeros[1] + zeros[3]
    if min(even, odd) * 4 > max(even, odd):
        return None
    return "utf-16-le" if odd > even else "utf-16-be"


def _sample(data: bytes) -> bytes:
    """Blocks that are not ASCII, from all over the file, since its names may be sorted."""
    if len(data) <= _BLOCKS * _BLOCK_BYTES:
        return data
    blocks = range(0, len(data), _BLOCK_BYTES)
    starts = [at for at in blocks if not data[at : at + _BLOCK_BYTES].isascii()]
    return b"\n".join(_block(data, at) for at in starts[:: len(starts) // _BLOCKS + 1])


def _block(data: bytes, at: int) -> bytes:
    """The block with the rest of the words at its edges, so that no character is cut in two."""
    end = at + _BLOCK_BYTES
    word = rb"[^\x00-/:-?]*"
    before = re.findall(word, data[max(0, at - _MARGIN) : at][::-1])[0]
    after = re.findall(word, data[end : end + _MARGIN])[0]
    return data[at - len(before) : end + len(after)]


def _is_mostly_utf8(data: bytes) -> bool:
    """A UTF-8 file with a stray byte, which any code page would turn to nonsense."""
    text = data.decode(errors="replace")
    bad = text.count("\ufffd")
    good = len(text) - len(text.encode("ascii", "ignore")) - bad
    return good >= bad and not re.search("\ufffd[^\x00-\x7f]|[^\x00-\x7f]\ufffd", text)
