"""Input that a reader has checked already, and that the functions take as it is."""

from __future__ import annotations


class Prepared:
    """What a reader returns. The lower layers know it by this class alone."""

    _inner: object


def unwrapped(given: object) -> object:
    """The weights, stock, votes or valuations inside a reader's result; anything else as it is."""
    return given._inner if isinstance(given, Prepared) else given
