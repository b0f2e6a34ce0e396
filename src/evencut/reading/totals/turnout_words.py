"""Counts of voters and ballots that their labels give away."""

from __future__ import annotations

from itertools import combinations

import numpy as np

from evencut.inputs import vocabulary
from evencut.inputs.turnout import UNCOUNTED, may_be_a_name, turnout_kind
from evencut.reading.totals.lines import SHORT, Finding, Lines, doubt_at, totals_at, turnout_at

_MAJORITIES = vocabulary.words("majority plurality margin lead mehrheit vorsprung")


def turnout_by_words(lines: Lines, gone: list[int]) -> list[Finding]:
    """The lines whose label says that they count ballots, apart from those that are ``gone``."""
    size = len(lines)
    looked_at = range(size) if size <= SHORT else [*range(200), *range(size - 200, size)]
    labels = {i: lines.label(i) for i in sorted(set(looked_at).difference(gone))}
    kinds = {i: kind for i, label in labels.items() if (kind := turnout_kind(label))}
    leads = [i for i, label in labels.items() if vocabulary.fold(label) in _MAJORITIES]
    if not (kinds or leads):
        return []
    is_party = np.ones(size, bool)
    is_party[[*gone, *kinds, *leads, *lines.labelled]] = False
    votes = np.sort(lines.values[is_party])
    counts = {*gone, *lines.labelled, *(i for i in kinds if not may_be_a_name(labels[i]))}

    def is_sure(i: int) -> bool:
        if len(votes) < 2 or counts.isdisjoint((i - 1, i, i + 1)):
            return False
        # Voters are no fewer than any party's votes, unless the figure is a percentage.
        return bool(kinds[i] == UNCOUNTED or not 100 < lines.values[i] < votes[-1])

    sure = list(filter(is_sure, kinds))
    leads = [i for i in leads if len(votes) > 1 and lines.values[i] == votes[-1] - votes[-2]]
    spoilt = [i for i in sure if kinds[i] == UNCOUNTED]
    totals = {*(i for i in sure if i in lines.labelled), *_with_spoilt(lines, is_party, spoilt)}
    doubtful = [i for i in kinds if i not in sure and i not in lines.labelled]
    return [
        totals_at(sorted(totals.difference(gone))),
        turnout_at([i for i in sure + leads if i not in totals]),
        doubt_at(doubtful, "does not sound like a party", "do not sound like parties"),
    ]


def _with_spoilt(lines: Lines, is_party: np.ndarray, spoilt: list[int]) -> list[int]:
    """The labelled totals that count some of the spoilt ballots too."""
    sizes = lines.sizes[0]
    valid, extras = int(sizes[is_party].sum()), sizes[spoilt[:8]].tolist()
    subsets = (some for n in range(len(extras)) for some in combinations(extras, n + 1))
    sums = {valid + sum(some) for some in subsets}
    return [i for i in lines.labelled if valid and int(sizes[i]) in sums]
