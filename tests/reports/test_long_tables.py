"""Long tables go through PyArrow, and must come out as short ones do."""

import io
import subprocess
import sys
from fractions import Fraction as F

import numpy as np
import pytest

import evencut
from evencut.reports import write
from evencut.reports.report import report_of
from evencut.reports.spelling import BLOCK, Speller
from evencut.reports.write import Numerals, Rows, write_csv, write_json
from evencut.sticks.cutting import details_of
from evencut.text import exact

pa = pytest.importorskip("pyarrow")
from evencut.reading.large.blocks import BlockColumn  # noqa: E402
from evencut.reports.arrow_speller import ArrowSpeller  # noqa: E402

SIZE = 400
LENGTHS = {
    "whole": lambda random: random.integers(0, 10**6, SIZE),
    "huge whole": lambda random: random.integers(0, 2**63, SIZE),
    "two decimals": lambda random: random.integers(0, 10**6, SIZE) / 100,
    "17 digits": lambda random: random.uniform(1, 3, SIZE),
    "below one": lambda random: np.append(random.random(SIZE), [0, 1, 0.1, 1e-5, 5e-324]),
    "spread": lambda random: 10 ** random.uniform(-24, 24, SIZE),
    "fractions": lambda random: [F(*pair) for pair in random.integers(1, 30, (SIZE, 2)).tolist()],
}
OPTIONS = [{}, {"kerf": 1e-7, "trim": 0.01}, {"step": F(1, 3 * 2**20)}, {"kerf": F(1, 127 * 10**6)}]
SIGNS = [*"=+-@'\t\r\n\",;| a1%\\\0\x1b\x1c\x7f\x85\xa0\u202e\u3000é€😀", "name"]


def written(rows):
    streams = io.StringIO(), io.StringIO(), io.StringIO()
    write_csv(streams[0], rows)
    write_csv(streams[1], rows, "\t")
    write_json(streams[2], {"rows": rows})
    return [stream.getvalue().split("\n") for stream in streams]


@pytest.fixture
def both_ways(monkeypatch):
    """The lines of the CSV, once every format is seen to be the same with and without PyArrow."""

    def check(rows):
        monkeypatch.setattr(write, "MANY", sys.maxsize)
        plain = written(rows)
        monkeypatch.setattr(write, "MANY", 0)
        assert written(rows) == plain
        return plain[0][1:-1]

    return check


def test_floats_print_as_in_python():
    random = np.random.default_rng(1)
    tens = np.array([float(f"1e{n}") for n in range(-323, 309)])
    edges = np.concatenate([tens, np.ldexp(1.0, np.arange(-1074, 1024))])
    parts = [edges, np.nextafter(edges, 0), np.nextafter(edges, np.inf), [0.0]]
    parts += [
        random.integers(0, 0x7FF << 52, 5000).view(float),
        10 ** random.uniform(-11, 18, 9000),
    ]
    parts += [2.0**49 + np.arange(99) / 8, np.rint(10 ** random.uniform(0, 18, 2000))]
    values = np.concatenate(parts)
    values = np.concatenate([values, -values])
    assert ArrowSpeller().floats(values).to_pylist() == Speller().floats(values)


@pytest.mark.parametrize("top", [1, 127, 10**18 - 1, 10**18 + 1, 10**56 - 1, 10**56 + 1])
@pytest.mark.parametrize("bottom", [1, 7, 8, 60, 10**20, 3 * 2**70, 70_001, 21**14, 6 * 21**20])
def test_multiples_are_exact(top, bottom):
    random = np.random.default_rng(2)
    factors = random.choice([1, 2, 3, 5, 7, 10, 25], (200, 9)).prod(axis=1)
    values = np.concatenate([factors, random.integers(0, 2**63, 50), [0, 2**62, 5**27, 21**14]])
    for some in (values, factors, values[-4:-3]):
        expected = [exact(value * F(top, bottom)) for value in some.tolist()]
        assert ArrowSpeller().multiples(some, F(top, bottom)).to_pylist() == expected


@pytest.mark.parametrize("options", OPTIONS, ids=str)
@pytest.mark.parametrize("k", [37, 5 * SIZE, 10**6 + 3])
@pytest.mark.parametrize("kind", LENGTHS)
def test_plans_are_exact(both_ways, kind, k, options):
    result = evencut.cut(LENGTHS[kind](np.random.default_rng(k)), k, **options)
    plan = details_of(result)
    for n, line in enumerate(both_ways(report_of(result).rows())):
        stick, pieces = plan.stick_length(n), int(plan.pieces[n])
        expected = [n + 1, stick, pieces, plan.offcut(stick, pieces), plan.length]
        assert line.split(",")[:5] == list(map(exact, expected))


@pytest.mark.parametrize("kind", ["whole", "two decimals", "17 digits"])
def test_plans_in_another_unit_are_the_same_both_ways(both_ways, tmp_path, kind):
    path = tmp_path / "sticks.csv"
    lengths = LENGTHS[kind](np.random.default_rng(5)).tolist()
    path.write_text("\n".join(["length (m)", *map(repr, lengths)]))
    result = evencut.cut(evencut.read_lengths(path), 5 * SIZE, kerf="1/8in", unit="in")
    assert details_of(result).scale == F(5000, 127)
    assert both_ways(report_of(result).rows())[0].endswith(",in")


@pytest.mark.parametrize("kind", LENGTHS)
def test_quotas_are_those_of_the_comparison(both_ways, kind):
    votes = LENGTHS[kind](np.random.default_rng(3))
    named = {str(n): value for n, value in enumerate(votes)}
    result = evencut.compare(named, 1000, "dhondt", threshold="0.1%", blank="5")
    quotas = [line.split(",")[2] for line in both_ways(report_of(result).rows())]
    assert quotas == list(map(exact, result.quotas))
    report = report_of(result)
    spelt, plain = report.document()["rows"], Rows(report.columns())
    assert both_ways(spelt)
    assert written(spelt)[2] == written(plain)[2]


@pytest.mark.parametrize("seed", range(60))
def test_names_keep_their_guards_and_quotes(both_ways, seed):
    random = np.random.default_rng(seed)
    signs = [SIGNS[n] for n in random.choice(len(SIGNS), 1 + seed % 6)]
    names = ["".join(signs[n] for n in random.choice(len(signs), size % 4)) for size in range(60)]
    block = pa.array(names)
    both_ways(Rows({"name": BlockColumn([block[:7], block[7:7], block[9:]])}))
    both_ways(Rows({"name": BlockColumn([block[:1]])}))


def test_other_columns_stand_beside_the_quick_ones(both_ways):
    columns = {
        "any": [None, "\ud800", F(7, 3), 2**70],
        "gaps": np.array([np.nan, np.inf, 1e22, 2]),
        "narrow": np.array([0.1, 1e-5, 3, 1e12], np.float32),
        "unsigned": np.array([0, 1, 2, 2**64 - 1], np.uint64),
        "swapped": np.array([-1, 0, 1, 2], ">i4"),
        "strided": np.arange(8)[::2],
        "flags": np.arange(4) > 1,
        "same": Numerals.repeating("1/3", 4),
    }
    both_ways(Rows(columns))


def test_blocks_stay_in_step(both_ways):
    size = BLOCK + 3
    names = pa.array(np.arange(size)).cast(pa.string())
    rows = report_of(evencut.cut(np.arange(size) + 1, 3 * size)).rows()
    lines = both_ways(Rows({"again": BlockColumn([names[:99], names[99:]]), **rows.columns}))
    assert (len(lines), lines[-1].split(",")[:3]) == (size, [str(size - 1), *[str(size)] * 2])


@pytest.mark.parametrize("kind", ["whole", "two decimals", "17 digits"])
@pytest.mark.parametrize("options", [*OPTIONS[:2], {"step": 0.001}], ids=str)
def test_ordinary_plans_need_no_python_for_each_row(monkeypatch, kind, options):
    result = evencut.cut(LENGTHS[kind](np.random.default_rng(4)), 5 * SIZE, **options)
    monkeypatch.setattr(write, "MANY", 0)
    for method in ("wholes", "floats", "multiples", "cells"):
        monkeypatch.delattr(Speller, method)
    written(report_of(result).rows())


@pytest.mark.parametrize(
    ("setup", "size", "loaded"),
    [("", 9, []), ("", write.MANY, ["pyarrow"]), ("sys.modules['pyarrow'] = None", write.MANY, [])],
)
def test_only_a_long_table_loads_pyarrow_and_none_needs_it(setup, size, loaded):
    code = f"""
import io, sys, numpy, evencut
from evencut.reports import report, write
{setup}
plan = evencut.cut(numpy.linspace(1, 2, {size}), 7 * {size})
write.write_csv(io.StringIO(), report.report_of(plan).rows())
print([name for name in ("pyarrow", "pandas") if sys.modules.get(name)])"""
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == f"{loaded}\n"
