"""Counts of voters and ballots among the parties, known by their words or by how they add up."""

from __future__ import annotations

import re
from functools import lru_cache
from itertools import accumulate, combinations

import numpy as np

from evencut.inputs import vocabulary
from evencut.inputs.lines import (
    SHORT,
    Finding,
    Lines,
    doubt_at,
    totals_at,
    turnout_at,
)
from evencut.inputs.vocabulary import fold, may_be_a_name, words

NO_TURNOUT, UNCOUNTED, VOTERS = range(3)

# Ballots that go to nobody, and those who stayed at home.
_UNCOUNTED = words(
    "blank blanks invalid spoilt spoiled rejected void null informal abstention abstentions "
    "abstained nonvoters undervotes overvotes leer leere ungültig ungültige ungültiger "
    "enthaltungen nichtwähler nichtwählende blanc blancs nul nuls blanco blancos nulo nulos "
    "abstención abstenciones branco brancos abstenção abstenções bianche nulle astenuti "
    "ongeldig ongeldige blanke blanka ugyldig ugyldige ogiltiga forkastede hylätyt mitättömät "
    "nieważne nieważnych neplatné neplatných érvénytelen nevažeći anulate geçersiz άκυρα λευκά "
    "αποχή недействительные недействительных недійсні פסולים 無効 無効票 无效票 무효 무효표 기권"
)
_VALID = words(
    "valid formal gültig gültige gültiger exprimés válidos validi valide geldig geldige giltiga "
    "gyldige godkjente hyväksytyt ważne ważnych platné platných érvényes geçerli έγκυρα "
    "действительные действительных дійсні כשרים 有効 有効票 有效票"
)
# All who voted or could have, which is no fewer than any party's votes.
_VOTERS = _VALID | words(
    "turnout electorate electors eligible registered enrolled voters wahlberechtigte "
    "stimmberechtigte wähler wählende wahlbeteiligung inscrits votants participation censo "
    "votantes participación electores emitidos eleitores inscritos comparecimento votanti "
    "elettori affluenza opkomst kiesgerechtigden röstberättigade stemmeberettigede valdeltagande "
    "äänioikeutetut äänestäneet uprawnionych frekwencja voliči seçmen εγγεγραμμένοι ψήφισαν "
    "избирателей явка מצביעים בזב 有権者数 投票者数 선거인수 투표수"
)
_BESIDE = words(
    "% # number no of and or total all votes vote voter ballots ballot papers cast stimmen "
    "stimmzettel und insgesamt gesamt zahl anzahl der bulletins suffrages voix et ou de des en em "
    "y e votos electoral voti schede totale stemmen stemmer röster äänet głosy głosów liczba hlasy "
    "hlasů szavazatok oy oylar ψηφοδέλτια бюллетени бюллетеней число голоса קולות"
)
_OF_VOTES = vocabulary.BALLOTS | words(
    "ballot ballots voter voters nonvoters turnout electorate electors abstentions stimmzettel "
    "wahlberechtigte stimmberechtigte wähler wählende wahlbeteiligung bulletins votants votantes "
    "electores eleitores votanti elettori schede kiesgerechtigden"
)
_PHRASES = {
    re.compile(r"(?:total )?(?:votes|ballots) (?:cast|counted|issued)|abgegebene stimmen"): VOTERS,
    re.compile(r"did not vote|non voters|(?:votes |ballots )?not counted|quota"): UNCOUNTED,
}
_MAJORITIES = words("majority plurality margin lead mehrheit vorsprung")
# Every label that may be turnout has one of these words.
TURNOUT_PARTS = _UNCOUNTED | _VOTERS | _MAJORITIES | _OF_VOTES | {"counted", "quota"}
MOST_COUNTS = 40  # lines of turnout on one side of the parties


@lru_cache(maxsize=4096)
def turnout_kind(label: object) -> int:
    """UNCOUNTED or VOTERS where all of a label's words are about ballots; else NO_TURNOUT.

    >>> [turnout_kind(n) for n in ("Invalid/blank votes", "Registered voters", "Free Voters")]
    [1, 2, 0]
    """
    text = fold(re.sub(r"\[[^\[\]]*\]", " ", label)) if isinstance(label, str) else ""
    telling = set(text.split()) - _BESIDE
    if not telling or not telling <= _UNCOUNTED | _VOTERS:
        return next((kind for form, kind in _PHRASES.items() if form.fullmatch(text)), NO_TURNOUT)
    return UNCOUNTED if telling & _UNCOUNTED else VOTERS


def says_valid(heading: str) -> bool:
    """Whether a heading speaks of valid votes."""
    return vocabulary.mentions(heading, _VALID)


def is_about_votes(label: object) -> bool:
    """Whether a label of turnout says that the numbers are votes, as `Invalid` alone does not."""
    return bool(turnout_kind(label)) and vocabulary.mentions(str(label), _OF_VOTES)


def may_be_turnout(label: object) -> bool:
    """Whether ``turnout_by_words`` could find a line with this label."""
    return bool(turnout_kind(label)) or (isinstance(label, str) and fold(label) in _MAJORITIES)


def turnout_by_words(lines: Lines, gone: list[int]) -> list[Finding]:
    """The lines whose label says that they count ballots, apart from those that are ``gone``."""
    size = len(lines)
    looked_at = range(size) if size <= SHORT else [*range(200), *range(size - 200, size)]
    labels = {i: lines.label(i) for i in sorted(set(looked_at).difference(gone))}
    kinds = {i: kind for i, label in labels.items() if (kind := turnout_kind(label))}
    leads = [i for i, label in labels.items() if fold(label) in _MAJORITIES]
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


def turnout_by_sums(lines: Lines) -> list[Finding]:
    """The lines round the valid votes, which are known as the sum of the parties."""
    sizes = lines.sizes[0]
    order = list(range(len(sizes)) if len(sizes) <= 3 * MOST_COUNTS else _ends(len(sizes)))
    # The middle of a long list counts as one party.
    merged = np.add.reduceat(sizes, order).tolist()
    for step in (1, -1):
        if findings := _Foot(lines, order[::step], merged[::step]).findings():
            return findings
    return []


def _ends(size: int) -> list[int]:
    return [*range(MOST_COUNTS + 2), *range(size - MOST_COUNTS - 1, size)]


class _Foot:
    """A list in which the turnout, if there is any, comes after the parties."""

    def __init__(self, lines: Lines, order: list[int], sizes: list[int]) -> None:
        self.lines, self.order, self.sizes = lines, order, sizes
        self.ends = {total: n for n, total in reversed(list(enumerate(accumulate(sizes), 1)))}

    def findings(self) -> list[Finding]:
        """Try each line near the end as the valid votes, the smallest first."""
        sizes = self.sizes
        near = range(max(2, len(sizes) - MOST_COUNTS), len(sizes))
        for valid in sorted(filter(sizes.__getitem__, near), key=sizes.__getitem__):
            # The electorate may stand on the other side of the parties.
            start = next((n for n, size in enumerate(sizes) if size < sizes[valid]), 0)
            stop = self.ends.get(sum(sizes[:start]) + sizes[valid], 0)
            while 0 < stop < valid and not sizes[stop] and not self._is_worded(stop):
                stop += 1  # parties without votes
            is_sum = start + 1 < stop <= valid and start < 4 and self._adds_up(valid, start, stop)
            if is_sum and self._is_telling(valid, sizes[start:stop]):
                counts = [n for n in (*range(start), *range(stop, len(sizes))) if n != valid]
                if findings := self._judged(valid, counts):
                    return findings
        return []

    def _adds_up(self, valid: int, start: int, stop: int) -> bool:
        """In a wide table, the sum must hold in each place."""
        figures, (low, high) = self.lines.rough, sorted([self.order[start], self.order[stop - 1]])
        return bool(
            np.allclose(figures[low : high + 1].sum(0), figures[self.order[valid]], 1e-9, 0)
        )

    def _is_worded(self, n: int) -> bool:
        return bool(turnout_kind(self.lines.label(self.order[n])))

    def _kind(self, n: int) -> int:
        line = self.lines.labelled.get(self.order[n])
        return line.kind if line else vocabulary.NO_TOTAL

    def _judged(self, valid: int, counts: list[int]) -> list[Finding]:
        """The counts are turnout if they explain each other, or are few beside a known total."""
        sizes, is_column = self.sizes, self.lines.noun == "column"
        small = [n for n in counts if sizes[n] < sizes[valid]]
        voters, spoilt = self._voters(valid, counts, small)
        electorate = [n for n in counts if sizes[n] > sizes[voters] and not self._kind(n)]
        stayed = {sizes[n] - sizes[voters] for n in electorate}
        worded = list(filter(self._is_worded, counts))
        unknown = [n for n in small if n not in (*spoilt, *worded) and sizes[n] not in stayed]
        if is_column and electorate and spoilt:
            unknown = [n for n in unknown if n < voters]  # codes and the like stand further out
        # Counts that open each row of a wide table have added up in every one of them.
        opens_rows = is_column and self.lines.is_wide and self.order[-1] == 0
        is_known = opens_rows or self._kind(valid) == vocabulary.TOTAL or self._is_worded(valid)
        are_few = 0 < 10 * sum(map(sizes.__getitem__, small)) <= sizes[valid]
        is_proven = bool(worded and (not unknown or (is_known and max(unknown) < max(worded))))
        is_proven = is_proven or bool(spoilt and (electorate or worded))
        # With a second total, those in between are entries.
        is_likely = (is_known and electorate) or (are_few and (is_known or spoilt))
        if not (is_proven or (is_likely and not any(map(self._kind, counts)))):
            return []
        if 4 * sum(map(sizes.__getitem__, unknown)) > sizes[valid]:
            return []
        totals = totals_at([self.order[n] for n in (valid, *counts) if n == valid or self._kind(n)])
        others = sorted(self.order[n] for n in counts if not self._kind(n))
        if is_proven and not unknown:
            return [totals, turnout_at(others)]
        one = "stands with the total, as a count of ballots would"
        return [totals, Finding(others, "likely", one, "stand with the total, as ballots would")]

    def _is_telling(self, valid: int, parties: list[int]) -> bool:
        """Without a label, small or round figures prove nothing."""
        if self._kind(valid) == vocabulary.SUBTOTAL:
            return False
        is_labelled = self._kind(valid) or self._is_worded(valid)
        unit, size = int(np.gcd.reduce(parties)), self.sizes[valid]
        is_wide = self.lines.is_wide and size >= 1000
        return bool(is_labelled or is_wide) or size >= max(100, (50 if parties[2:] else 200) * unit)

    def _voters(self, valid: int, counts: list[int], small: list[int]) -> tuple[int, list[int]]:
        """The line that is the valid votes and a few spoilt ones together, and those."""
        sizes, size = self.sizes, self.sizes[valid]
        above = {sizes[n] - size: n for n in counts if 0 < 3 * (sizes[n] - size) <= size}
        for terms in (3, 2, 1) if above else ():
            for parts in combinations(small[:12], terms):
                if (extra := sum(sizes[n] for n in parts)) in above:
                    return above[extra], list(parts)
        return valid, []
