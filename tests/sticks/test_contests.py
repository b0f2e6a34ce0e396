"""Programming contests that pose the stick problem: their samples give the published answers."""

import math
from fractions import Fraction
from functools import partial

import pytest

import evencut
from evencut import reference


def take(words, count):
    return [next(words) for _ in range(count)]


def cable_master(words, lstar):
    n, k = map(int, take(words, 2))
    yield Fraction(math.floor(100 * lstar(take(words, n), k)), 100)


def ropes(words, lstar):
    n, k = map(int, take(words, 2))
    yield lstar(take(words, n), k)


def logs(words, lstar):
    n, cuts = map(int, take(words, 2))
    yield math.ceil(lstar(take(words, n), cuts + 1))


def pie(words, lstar):
    for _ in range(int(next(words))):
        n, friends = map(int, take(words, 2))
        areas = [int(radius) ** 2 for radius in take(words, n)]
        yield round(Fraction(math.pi) * lstar(areas, friends + 1), 4)


def ballot_boxes(words, lstar):
    while (n := int(next(words))) != -1:
        boxes = int(next(words))
        yield math.ceil(lstar(take(words, n), boxes - n + 1))


SOLVERS = {"cut_length": lambda lengths, k: evencut.cut_length(lengths, k)} | {
    f"{find.__name__}-{bounds}": partial(find, bounds=bounds)
    for find in (reference.search_lstar, reference.select_lstar)
    for bounds in reference.BOUNDS
}


@pytest.mark.parametrize("solver", SOLVERS)
@pytest.mark.parametrize("contest", [cable_master, ropes, logs, pie, ballot_boxes])
def test_samples(contest, solver, shared_data):
    samples = list((shared_data / "contests" / contest.__name__.replace("_", "-")).glob("*.in"))
    assert samples
    for sample in samples:
        answers = contest(iter(sample.read_text().split()), SOLVERS[solver])
        published = sample.with_suffix(".out").read_text().split()
        assert list(answers) == list(map(Fraction, published)), sample.name
