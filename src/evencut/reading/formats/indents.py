"""How far a cell of a text file was indented, which the grid's trimmed cells do not show."""

from __future__ import annotations

import io
from collections.abc import Callable


class TextIndents:
    """Looks at a file's lines as they were written, and only as far down as it is asked to."""

    def __init__(self, text: Callable[[], str], separator: str | None) -> None:
        self._text = text
        self._spaces = " \xa0\u2002\u2003\u3000" + "\t" * (separator != "\t")
        self._unread: io.StringIO | None = None
        self._lines: list[str] = []

    def __call__(self, number: int, column: int, cell: str) -> int:
        """The width of the space before a cell in the line with this number."""
        if self._unread is None:
            self._unread = io.StringIO(self._text(), newline=None)
        while len(self._lines) < number:
            self._lines.append(self._unread.readline())
        before, found, _ = self._lines[number - 1].partition(cell or "\n")
        before = before.replace('"', "")
        return len(before) - len(before.rstrip(self._spaces)) if found and cell else 0
