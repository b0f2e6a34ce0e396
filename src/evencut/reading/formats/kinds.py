"""What kind of file it is, by its content and never by its name."""

from __future__ import annotations

import re
from typing import Any

from evencut.errors import InputError

_WORKBOOKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
# A title such as `[Draft] Results` opens with a bracket too.
_JSON = re.compile(
    r"(?:```\w*\s+|//[^\r\n]*[\r\n]\s*)*"
    r'(?:\{\s*(?:["}\']|$)|\[\s*(?:[\[{"\]]|$|(?:[-\d.eE+]+|null|NaN)\s*(?:,|\]\s*$|$)))'
)
_UNREAD = {
    b"%PDF": "a PDF file",
    b"\x1f\x8b": "compressed",
    b"\x89PNG": "a picture",
    b"\xff\xd8\xff": "a picture",
    b"{\\rtf": "rich text",
    b"SQLite format": "a database",
}

_READABLE = "give CSV, text, JSON or a workbook"


def is_npy(data: Any) -> bool:
    """Whether the bytes are a NumPy array."""
    return bool(data[:6] == b"\x93NUMPY")


def is_parquet(data: Any) -> bool:
    """Whether the bytes are Parquet, which is marked at both ends."""
    return bool(data[:4] == data[-4:] == b"PAR1")


def is_workbook(data: Any) -> bool:
    """Whether the bytes are a zip archive, as xlsx and ods are, or the container of xls."""
    return data[:4] in _WORKBOOKS


def is_json(text: str) -> bool:
    """Whether the text opens as JSON does, perhaps after a comment or a code fence."""
    return bool(_JSON.match(text[:4096].lstrip()))


def refuse_other_kinds(data: Any, label: str) -> None:
    """Name a kind of file that is known by its first bytes, and holds no table that we read."""
    for start, kind in _UNREAD.items():
        if data[: len(start)] == start:
            raise InputError(f"is {kind}", _READABLE, place=label)


def refuse_other_text(text: str, label: str) -> None:
    """Refuse markup, and bytes that could be decoded but are no text."""
    head = text[:4096].lstrip()
    if re.match(r"(?i)<(?:\?xml|!doctype|html|table)", head):
        raise InputError("is a web page or XML", "save the table as CSV or xlsx", place=label)
    if len(re.findall(r"[\x00-\x08\x0e-\x19]", head)) > max(4, len(head) // 20):
        raise InputError("is not text", _READABLE, place=label)
