"""Selection in a few passes over much data, wherever that data lies.

A survey adds the weights up and draws a sample. Each round then counts exactly at two guessed
candidates and keeps the band of entries with a candidate between them. The band is small, so
the rest of the work is done on it alone.
"""

from __future__ import annotations

import math
from typing import Protocol

from evencut.engine import guesses, passes
from evencut.engine.guesses import Bracket, End, Guess
from evencut.engine.points import Axis
from evencut.engine.problem import Candidate, OutOfReachError, Problem, Split, Survey, UnusableError

# Up to this size, solving outright is quicker than guessing.
FEW = 6000
_FEW_IN_BAND = 1500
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
    bracket = Bracket(k, Axis(survey.weight, survey.sample.divisors))
    return _narrow(blocks, bracket, survey.sample)


def _narrow(blocks: Blocks, bracket: Bracket, sample: Problem) -> Candidate:
    # A band is at most a quarter of its blocks, so all the bands together stay linear.
    room = min(blocks.size // 4, _LARGEST_BAND) + 256 + blocks.parts
    population, caution, rounds = blocks.size, 1.0, 0
    while True:
        rounds += 1
        if population <= room:
            guess = Guess(*bracket.ends(), population)
        elif rounds <= _MOST_GUESSES:
            guess = guesses.by_sample(bracket, sample, population, caution)
        elif (problem := blocks.whole()) is not None:
            return passes.solve(problem, bracket.k)
        else:
            guess = guesses.by_thirds(bracket, sample)
        # A band that will not fit is thinned out, and becomes the next sample.
        expected = math.ceil(min(guess.between, population))
        stride = 1 if expected <= room else math.ceil(expected / passes.sample_size(blocks.size))
        found = blocks.split(guess.first, guess.second, min(room, 3 * expected + 256), stride)
        if answer := guess.hit(found, bracket.k):
            return answer
        bracket, inside = _tightened(bracket, guess, found)
        if not inside:
            caution *= 8
        elif found.band is not None and stride == 1:
            return _in_band(found.band, _less(bracket, found.settled))
        elif found.band is not None or found.size <= room:
            sample, population, caution = found.band or sample, found.size, 1.0


def _in_band(band: Problem, bracket: Bracket) -> Candidate:
    """Finish on a band. Its candidates are mostly spread evenly, which needs no sample."""
    size = band.values.size
    if size > _FEW_IN_BAND:
        guess = guesses.by_chord(bracket)
        found = passes.split(band, guess.first, guess.second, size // 4, 1)
        if answer := guess.hit(found, bracket.k):
            return answer
        bracket, inside = _tightened(bracket, guess, found)
        if inside and found.band is not None:
            return _in_band(found.band, _less(bracket, found.settled))
    if size <= FEW:
        return passes.solve(band, bracket.k)
    return _narrow(InMemory(band), bracket, band.take(passes.sample_places(0, size, size)))


def _tightened(bracket: Bracket, guess: Guess, found: Split) -> tuple[Bracket, bool]:
    """The bracket after a split, and whether the answer lies between the guess's candidates."""
    if bracket.k <= found.before_first:
        return bracket._replace(upper=End(guess.first, found.before_first)), False
    if bracket.k > found.through_second:
        return bracket._replace(lower=End(guess.second, found.through_second)), False
    lower, upper = End(guess.first, found.through_first), End(guess.second, found.before_second)
    return bracket._replace(lower=lower, upper=upper), True


def _less(bracket: Bracket, settled: int) -> Bracket:
    """The bracket without the counts of the entries outside the band."""
    lower, upper = (end and End(end.candidate, end.total - settled) for end in bracket[2:])
    return Bracket(bracket.k - settled, bracket.axis, lower, upper)
