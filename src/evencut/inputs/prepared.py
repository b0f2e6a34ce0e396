"""Input that a reader has checked already, and that the functions take as it is."""

from __future__ import annotations

from typing import Any


class Prepared:
    """What a reader returns. The lower layers know it by this class alone."""

    _inner: object

    def _beside(self, heading: str) -> list[Any] | None:
        return None


def unwrapped(given: object) -> object:
    """The weights, stock, votes or valuations inside a reader's result; anything else as it is."""
    return given._inner if isinstance(given, Prepared) else given


def column_beside(given: Prepared, heading: str) -> list[Any] | None:
    """Each entry's cell under one of ``vocabulary.SYSTEM_COLUMNS``, if the file has that column."""
    return given._beside(heading)
