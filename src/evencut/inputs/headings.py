"""What a column's heading means, in a file and in a data frame alike."""

from __future__ import annotations

import re
from collections.abc import Collection, Hashable
from functools import lru_cache
from itertools import pairwise

from evencut.inputs import vocabulary

# What pandas, Polars and Arrow call an index that has become a column.
_SAVED_INDEX = re.compile(r"index|row_nr|unnamed: \d+\w*|level_\d+|__index_level_\d+__|", re.I)
# ID and NO are real parties, so these two count only in small letters or after another word.
_CODE = re.compile(r"id|.*[a-z]I[dD]|.*[ _](?i:id|code|nr)|(?i:fips|geoid)")
_ROW_FACTS = vocabulary.DISTRICTS | vocabulary.SEATS | {"year", "date", "code"}
_NUMBER_WORDS = ("no", "number")
# A saved index, or a heading that describes the rows, is empty or has one of these words.
FACT_PARTS = {word for fact in _ROW_FACTS for word in fact.split()} | {
    *_NUMBER_WORDS, "index", "unnamed", "level", "id", "nr", "fips", "geoid"
}  # fmt: skip
_AMOUNTS = vocabulary.VOTES | vocabulary.LENGTHS | {"of"}


def means(heading: Hashable, known: Collection[str], *, in_part: bool = False) -> bool:
    """Whether a heading is among the ``known`` words of ``vocabulary``, less its unit or year.

    ``in_part``, its first or its last word is enough, unless it counts something.

    >>> means("Stimmen 2021", vocabulary.VOTES), means("Unit price", vocabulary.PRICES)
    (True, False)
    >>> [means(text, vocabulary.YEARS, in_part=True) for text in ("Tax year", "Votes per year")]
    [True, False]
    """
    if not isinstance(heading, str):
        return False
    if not in_part:
        return vocabulary.bare(heading) in known
    words = vocabulary.bare(heading).split()
    counts = len(words) > 1 and ("#" in words or not _AMOUNTS.isdisjoint(words))
    is_one_of_several = any(map(str.isdecimal, words))  # as in `Position 2`
    return not (counts or is_one_of_several) and any(w in known for w in words[:1] + words[-1:])


@lru_cache(maxsize=256)
def says_votes(heading: Hashable) -> bool:
    """Whether a heading is an election's, so that the numbers under it or beside it are votes."""
    mentions_votes = isinstance(heading, str) and vocabulary.mentions(heading, vocabulary.BALLOTS)
    return mentions_votes or means(heading, vocabulary.PARTIES)


def is_saved_index(heading: Hashable) -> bool:
    """Whether this is the heading of an index that has become a column."""
    if isinstance(heading, tuple) and heading:  # as after reset_index() with several levels
        return is_saved_index(heading[0]) and not any(heading[1:])
    return isinstance(heading, str) and bool(_SAVED_INDEX.fullmatch(heading))


@lru_cache(maxsize=4096)
def describes_rows(heading: Hashable) -> bool:
    """Whether a heading promises a code, or a fact about each row such as its district or year."""
    if not isinstance(heading, str):
        return False
    start, _, last = vocabulary.bare(heading).rpartition(" ")
    is_numbering = last in _NUMBER_WORDS and start in _ROW_FACTS | vocabulary.THINGS
    return means(heading, _ROW_FACTS) or is_numbering or bool(_CODE.fullmatch(heading))


@lru_cache(maxsize=4096)
def promised_role(heading: Hashable) -> str | None:
    """Whether a heading promises "years", "ranks" or "codes", which are numbers but no amounts."""
    if means(heading, vocabulary.YEARS, in_part=True):
        return "years"
    if means(heading, vocabulary.RANKS, in_part=True):
        return "ranks"
    is_number = isinstance(heading, str) and vocabulary.bare(heading).endswith(" no")
    is_index = heading != "" and is_saved_index(heading)
    is_code = is_number or is_index or means(heading, vocabulary.CODES, in_part=True)
    return "codes" if is_code else None


def bears_out(role: str, wholes: list[int]) -> bool:
    """Whether whole numbers look as a role promises. In a wide table, any word may name a party."""
    if role == "years":
        return all(vocabulary.is_year(str(number)) for number in wholes)
    if role == "codes" and have_one_length(wholes) and len(set(wholes)) == len(wholes):
        return True
    return is_ranking(wholes)


def have_one_length(wholes: list[int]) -> bool:
    """Whether the numbers are equally long, with three digits or more, as codes are."""
    return len({len(str(number)) for number in wholes}) == 1 and wholes[0] > 99


def is_ranking(wholes: list[int]) -> bool:
    """Whether the numbers are 1, 2, 3 in any order, where a tie may skip a place: 1, 2, 2, 4."""
    ordered = [0, *sorted(wholes)]
    pairs = enumerate(pairwise(ordered), 1)
    fits = all(rank in (place, before) for place, (before, rank) in pairs) and ordered[1] == 1
    return fits and 3 * len(set(wholes)) > 2 * len(wholes)
