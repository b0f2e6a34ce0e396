"""Selection in a few passes over much data, wherever that data lies.

A survey adds the weights up and draws a sample. Each round then counts exactly at two guessed
candidates and keeps the band of entries with a candidate between them. The band is small, so
the rest of the work is done on it alone.
"""

from __future__ import annotations

import math
from typing import Protocol

from evencut.engine import guesses, passes
from evencut.engine.guesses import Bracket, End
from evencut.engine.problem import Candidate, OutOfReachError, Problem, Split, Survey, UnusableError

# Up to this size, solving outright is quicker than guessing.
FEW = 12_000
_MOST_GUESSES = 8
_LARGEST_BAND = 2**23


class Blocks(Protocol):
    """Entries that can be passed over."""

    size: int
    parts: int

    def survey(self) -> Survey:
        """The sum of the blocks' surveys."""

    def split(self, first: Candidate, second: Candidate, room: int, stride: int) -> Split:
        """The sum of the blocks' splits."""

    def whole(self) -> Problem | None:
        """All entries, if they are in this process's memory."""


class InMemory:
    """One array, which the kernel shares out between its threads."""

    parts = 1

    def __init__(self, problem: Problem) -> None:
        self._problem, self.size = problem, problem.values.size

    def survey(self) -> Survey:
        return passes.survey(self._problem, 0, self.size)

    def split(self, first: Candidate, second: Candidate, room: int, stride: int) -> Split:
        return passes.split(self._problem, first, second, room, stride)

    def whole(self) -> Problem:
        return self._problem


def select(blocks: Blocks, k: int) -> Candidate:
    """The candidate of rank k."""
    survey = blocks.survey()
    if not survey.valid:
        raise UnusableError
    if not survey.least < k <= survey.most:
        raise OutOfReachError(survey.least, survey.most)
    return _narrow(blocks, Bracket(k, survey.weight, survey.sample, survey.size))


def _narrow(blocks: Blocks, bracket: Bracket) -> Candidate:
    # A band is at most a quarter of its blocks, so all the bands together stay linear.
    room = min(blocks.size // 4, _LARGEST_BAND) + 1024 + blocks.parts
    caution, rounds = 1.0, 0
    while True:
        rounds += 1
        if bracket.population <= room:
            guess = guesses.Guess(*bracket.ends(), 0)
        elif rounds <= _MOST_GUESSES:
            guess = guesses.around(bracket, caution)
        elif (problem := blocks.whole()) is not None:
            return passes.solve(problem, bracket.k)
        else:
            guess = guesses.thirds(bracket)
        # A band that will not fit is thinned out, and becomes the next sample.
        expected = math.ceil(min(guess.between, bracket.population))
        stride = 1 if expected <= room else math.ceil(expected / passes.sample_size(blocks.size))
        first, second, k = guess.first, guess.second, bracket.k
        found = blocks.split(first, second, room, stride)
        if found.before_first < k <= found.through_first:
            return first
        if found.before_second < k <= found.through_second:
            return second
        if k <= found.before_first:
            bracket, caution = bracket._replace(upper=End(first, found.before_first)), caution * 8
        elif k > found.through_second:
            bracket, caution = (
                bracket._replace(lower=End(second, found.through_second)),
                caution * 8,
            )
        elif found.band is not None and stride == 1:
            return _in_band(found.band, _closed(bracket, guess, found, found.settled))
        else:
            bracket = _closed(bracket, guess, found, 0)
            if found.band is not None:
                bracket, caution = bracket._replace(sample=found.band, population=found.size), 1.0


def _closed(bracket: Bracket, guess: guesses.Guess, found: Split, left_out: int) -> Bracket:
    """The bracket between a guess's candidates, with ``left_out`` taken from every total."""
    return bracket._replace(
        k=bracket.k - left_out,
        lower=End(guess.first, found.through_first - left_out),
        upper=End(guess.second, found.before_second - left_out),
    )


def _in_band(band: Problem, bracket: Bracket) -> Candidate:
    size = band.values.size
    if size <= FEW:
        return passes.solve(band, bracket.k)
    sample = band.take(passes.sample_places(0, size, size))
    return _narrow(InMemory(band), bracket._replace(sample=sample, population=size))
