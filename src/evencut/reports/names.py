"""The names of entries: as a column, and cut to fit a table or a picture."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from itertools import takewhile
from typing import Any

import numpy as np

from evencut.inputs.labels import Labels, Numbered
from evencut.reports.write import Numerals

_LONG_START = 14  # letters


def name_column(labels: Labels) -> Iterable[Any]:
    """The entries' names or else their positions. The writer need not guard our own numbering."""
    if labels.names is None:
        return np.arange(labels.size)
    return Numerals.numbering(labels.size) if isinstance(labels.names, Numbered) else labels.names


def short_names(names: Sequence[object], most: int) -> list[str]:
    """Names of at most so many letters, without a long start that several share.

    >>> short_names(["Voters' committee North", "Voters' committee South", "Greens"], 10)
    ['…North', '…South', 'Greens']
    """
    texts = [str(name) for name in names]
    return [_cut(_without_shared_start(text, texts, most), most) for text in texts]


def _without_shared_start(text: str, texts: list[str], most: int) -> str:
    if len(text) <= most:
        return text
    start = min(most - 1, _LONG_START)
    alike = [other for other in texts if other != text and other[:start] == text[:start]]
    if not alike:
        return text
    words = text.split(" ")
    pairs = (zip(words[:-1], other.split(" "), strict=False) for other in alike)
    shared = max(len(list(takewhile(lambda pair: pair[0] == pair[1], each))) for each in pairs)
    return "…" + " ".join(words[shared:]) if shared else "…" + text[1 - most :]


def _cut(text: str, most: int) -> str:
    return text if len(text) <= most else text[: most - 1].rstrip() + "…"
