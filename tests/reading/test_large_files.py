"""A large file gives the answer, the notes and the errors that a small one gives."""

import random
import sys
import tracemalloc
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pyarrow as pa
import pyarrow.parquet
import pytest
from cli_support import evencut

from evencut import InputError, cut, cut_at, cut_length
from evencut.engine import backend
from evencut.inputs import vocabulary
from evencut.reading import load
from evencut.reading.large import long_text
from evencut.reading.large.block_table import BlockTable
from evencut.reading.large.blocks import scan_names, text_block
from evencut.reading.lengths import read_stock
from evencut.reading.source import ReadOptions, Source
from evencut.reading.votes.shape import read_entries
from evencut.sticks import pieces

ROWS = 900
NUMBERS = {
    "whole": lambda r: str(r.randrange(10**6)),
    "cents": lambda r: f"{r.uniform(0, 99):.2f}",
    "mils": lambda r: f"{r.uniform(1, 99):.3f}",
    "floats": lambda r: repr(r.random() * 10 ** r.randint(-8, 18)),
    "padded": lambda r: f"{r.random():.{r.choice([16, 17, 20])}f}",
    "savetxt": lambda r: f"{r.random():.18e}",
    "grouped": lambda r: f"{r.uniform(0, 10**7):,.1f}",
    "german": lambda r: f"{r.uniform(0, 10**5):_.2f}".replace(".", ",").replace("_", "."),
    "commas": lambda r: f"{r.uniform(1, 99):.{r.choice([0, 3])}f}".replace(".", ","),
    "percent": lambda r: f"{r.randrange(99)} %",
}
ODD_NUMBERS = [
    *("", " 7 ", "n/a", "nan", "inf", "-5", "-0", "+5", "0x1F", "1_000", "1/3", "5%", "1e400"),
    *("1e-400", "2,5", "2.5", "1.234", "1,234", "1 234", ".5", "5.", "１２", "2.4m", "007", "1e5"),
    *("9007199254740993", "9" * 19, "0.10000000000000001", "1.2.3", "'5", "1e", "0." + "3" * 30),
]
ODD_NAMES = [
    *("", "Total", "TOTAL*", "Итого", "All", "North total", "row 5", " row 5 ", "row\xa05", "'=1"),
    *(
        "Gru\u0308ne",
        'a "b"',
        "two\nlines",
        "a;b,c",
        "x" * 100_001,
        "Source: us",
        "\ufeffa",
        "name",
    ),
]
ODD_LINES = ["", " ", ";", ",", "alone", "a;1;2;3", "a,1,2,3", '"open', '5";7', "---", "\x0c"]


@pytest.fixture
def as_large(monkeypatch):
    """Switch to reading every file as a large one, in many blocks."""

    def switch():
        monkeypatch.setattr(load, "LARGE", 1)
        monkeypatch.setattr(long_text, "BLOCK_BYTES", 2000)

    return switch


def messy_file(seed, negatives=0):
    r = random.Random(seed)
    number, separator = NUMBERS[r.choice(list(NUMBERS))], r.choice(",;\t")
    width, line_end = r.choice([1, 2, 2, 3]), r.choice(["\n", "\n", "\r\n", "\r"])
    rows = [[r.choice("ab"), f"row {n}", number(r)] for n in range(ROWS)]
    for row in r.sample(rows, negatives):
        row[2] = "-" + row[2]
    for column, cells in ((2, ODD_NUMBERS), (2, ODD_NUMBERS), (1, ODD_NAMES)):
        if r.random() < 0.3:
            r.choice(rows)[column] = r.choice(cells)
    if r.random() < 0.3 and all(row[2].isdigit() for row in rows):
        rows.insert(r.choice([0, ROWS]), ["a", "Total", str(sum(int(row[2]) for row in rows))])
    header = [["kind", "name", "size"]] * (width == 3 or r.random() < 0.8)
    special = separator + '"\n' + "o" * (r.random() < 0.3)

    def quoted(cell):
        return '"' + cell.replace('"', '""') + '"' if set(special) & set(cell) else cell

    lines = [separator.join(map(quoted, row[-width:])) for row in header + rows]
    if r.random() < 0.3:
        lines.insert(r.randrange(ROWS), r.choice([*ODD_LINES, lines[0]]))
    lines = ["Sizes in May", ""] * (r.random() < 0.2) + lines
    lines += ["", "Source: our own count"] * (r.random() < 0.2)
    text = line_end.join(lines) + r.choice([line_end, "", line_end + "\x1a"])
    data = text.encode(r.choice(["utf-8"] * 4 + ["utf-8-sig", "utf-16", "cp1252"]), "replace")
    where = ["kind=a"] * (width == 3 and r.random() < 0.5)
    return data, ReadOptions(where=where, decimal=r.choice([None, None, None, "point", "comma"]))


def outcomes(path, options):
    found = []
    for read in (read_entries, read_stock):
        try:
            table = read(Source(path), options)
        except InputError as fault:
            found.append(str(fault))
            continue
        found.append((table.weights.exact(), list(table.weights.names or ()), table.notes))
    return found


@pytest.mark.parametrize("seed", range(120))
def test_a_messy_file_reads_the_same_either_way(seed, tmp_path, as_large):
    data, options = messy_file(seed)
    path = tmp_path / "in.csv"
    path.write_bytes(data)
    small = outcomes(path, options)
    as_large()
    assert outcomes(path, options) == small


@pytest.mark.parametrize("seed", range(60))
def test_negative_amounts_read_the_same_either_way(seed, tmp_path, as_large):
    data, options = messy_file(seed, negatives=[1, 300, ROWS][seed % 3])
    path = tmp_path / "in.csv"
    path.write_bytes(data)
    flags = [*["--where", "kind=a"] * len(options.where), "--format", "csv"]
    flags += ["--decimal", options.decimal] * bool(options.decimal)
    small = evencut("round", path, *flags)
    as_large()
    assert evencut("round", path, *flags) == small


@pytest.mark.parametrize("kind", NUMBERS)
def test_ordinary_files_are_read_in_blocks(kind, tmp_path, as_large):
    r, path = random.Random(1), tmp_path / "in.csv"
    path.write_text("name;size\n" + "".join(f"r{n};{NUMBERS[kind](r)}\n" for n in range(ROWS)))
    as_large()
    table = load.load_table(Source(path), ReadOptions(), lambda cell: cell[:1].isdigit())
    assert isinstance(table, BlockTable)
    assert len(table) == ROWS


def test_no_total_slips_past_the_screen():
    forms = ["{}", "{}1", "({})", "1 {}", "North {}", "{} North", "North {} a", "grand_{}*", "é {}"]
    labels = sorted({*vocabulary.TOTAL_EDGES, "összesen", "Ogółem", "sub-total"})
    names = [case(form.format(x)) for x in labels for form in forms for case in (str, str.upper)]
    totals = {n for n, name in enumerate(names) if vocabulary.total_kind(name)}
    assert len(totals) > 500
    unusual = scan_names(text_block(names), str).unusual
    assert [names[n] for n in totals.difference(unusual)] == []


def test_long_decimals_stay_exact(tmp_path, as_large):
    r, path = random.Random(2), tmp_path / "in.csv"
    floats = [r.choice([r.random(), 0.5]) * 2.0 ** r.randint(-60, 60) for _ in range(3000)]
    cells = [format(x, r.choice(["", "", ".15g", ".16g", ".17g", ".17e"])) for x in floats]
    path.write_text("\n".join(cells))
    as_large()
    assert read_entries(Source(path), ReadOptions()).weights.exact() == list(map(Fraction, cells))


@pytest.mark.parametrize("command", ["cut -k 2000", "apportion --seats 2000"])
@pytest.mark.parametrize("format", ["table", "csv", "json"])
@pytest.mark.parametrize("kind", ["whole", "cents", "floats"])
def test_the_commands_print_the_same(command, format, kind, tmp_path, as_large):
    r, path = random.Random(3), tmp_path / "in.csv"
    names = [f"row {n}" for n in range(ROWS)]
    names[300:304] = ["'=1", '"a, ""b"""', "Grüne", "a\\b\x1b"]
    path.write_text("name,size\n" + "".join(f"{n},{NUMBERS[kind](r)}\n" for n in names), "utf-8")
    small = evencut(*command.split(), path, "--format", format)
    as_large()
    assert small.status == 0
    assert evencut(*command.split(), path, "--format", format) == small


@pytest.mark.parametrize("where", ["name=row 700", "name!=ROW 7", "size=07", "name=nobody"])
def test_where(where, tmp_path, as_large):
    path = tmp_path / "in.csv"
    path.write_text("name,size\n" + "".join(f"row {n},{n % 50 + 1}\n" for n in range(ROWS)))
    small = outcomes(path, ReadOptions(where=[where], value="size"))
    as_large()
    assert outcomes(path, ReadOptions(where=[where], value="size")) == small


def test_without_arrow_a_large_csv_is_still_read(tmp_path, as_large, monkeypatch):
    path = tmp_path / "in.csv"
    path.write_text("8\n" * ROWS)
    as_large()
    monkeypatch.setitem(sys.modules, long_text.__name__, None)
    assert evencut("cut", path, "-k", 2 * ROWS, "--format", "json").json()["length"] == "4"


def parquet(path, **columns):
    pyarrow.parquet.write_table(pa.table(columns), path, row_group_size=250)
    return path


@pytest.mark.parametrize("count", [3, ROWS])
@pytest.mark.parametrize(
    ("kind", "convert"),
    [
        (pa.int32(), int),
        (pa.uint64(), lambda n: 2**63 + n),
        (pa.float64(), lambda n: n / 1000),
        (pa.decimal128(9, 3), lambda n: Decimal(n) / 1000),
        (pa.large_string(), str),
    ],
    ids=lambda value: "" if callable(value) else str(value),
)
def test_parquet(tmp_path, count, kind, convert):
    names, values = [f"row {n}" for n in range(count)], [convert(1001 + n) for n in range(count)]
    columns = {"name": pa.array(names).dictionary_encode(), "votes": pa.array(values, kind)}
    weights = read_entries(Source(parquet(tmp_path / "in", **columns)), ReadOptions()).weights
    assert list(weights.names) == names
    assert weights.exact() == [Fraction(str(value)) for value in values]


@pytest.mark.parametrize("command", ["cut -k 3", "apportion --seats 3"])
@pytest.mark.parametrize(
    ("bad", "fault"), [(None, "is empty"), (-1.0, "is '-1'"), (np.nan, "is 'nan'")]
)
def test_a_bad_cell_in_parquet(tmp_path, command, bad, fault):
    path = parquet(tmp_path / "in.parquet", size=[1.0] * 700 + [bad, 2.0])
    run = evencut(*command.split(), path)
    assert run.status == 2
    assert f"in.parquet, row 701, column 1 (size) {fault}" in run.err


def test_parquet_names_its_extra(tmp_path, monkeypatch):
    path = parquet(tmp_path / "in.parquet", size=[1])
    monkeypatch.setitem(sys.modules, "pyarrow", None)
    run = evencut("cut", path, "-k", 3)
    assert run.status == 2
    assert "pip install pyarrow" in run.err


@pytest.mark.parametrize("kind", ["<f8", ">f8", "f4", "i8", "u1"])
def test_npy(tmp_path, kind, as_large):
    values, path = np.linspace(1, 99, ROWS).astype(kind), tmp_path / "in.npy"
    np.save(path, values)
    small = evencut("cut", path, "-k", 5000, "--format", "json")
    assert Fraction(small.json()["length"]) == cut_length(values, 5000)
    as_large()
    assert evencut("cut", path, "-k", 5000, "--format", "json") == small


@pytest.mark.parametrize(
    ("array", "fault"),
    [
        (np.array([1.0] * 500 + [np.nan]), "row 501, column 1 is 'nan'"),
        (np.array([1, {}], object), "cannot be read as an array of numbers"),
        (np.ones((2, 2, 2)), "has shape (2, 2, 2)"),
    ],
)
def test_a_bad_npy(tmp_path, array, fault):
    np.save(tmp_path / "in.npy", array)
    run = evencut("cut", tmp_path / "in.npy", "-k", 3)
    assert run.status == 2
    assert fault in run.err


def test_cutting_a_mapped_array_copies_none_of_it(tmp_path):
    if not backend.settings().compiled:
        pytest.skip("the Python engine holds every length as an object")
    path = tmp_path / "in.npy"
    np.save(path, np.random.default_rng(4).uniform(1, 3, 4 * 10**6))
    tracemalloc.start()
    try:
        run = evencut("cut", path, "-k", 10**7)
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert run.out.startswith("10,000,000 pieces")
    assert peak < path.stat().st_size / 4


@pytest.mark.parametrize("seed", range(40))
def test_a_plan_does_not_depend_on_its_blocks(seed, monkeypatch):
    r = random.Random(seed)
    size = r.choice([1, 0.25, 1 / 3, Fraction(1, 7)])
    lengths = [r.randrange(r.choice([4, 60])) * size for _ in range(250)]
    k, options = r.randint(1, 500), r.choice([{}, {"step": size / 8}, {"kerf": size / 4}])

    def plan():
        found = cut(lengths, k, **options)
        return found.pieces.tolist(), found.cuts, found.spare, repr(found)

    whole = plan()
    monkeypatch.setattr(pieces, "BLOCK", r.choice([1, 7, 100]))
    assert plan() == whole


def test_an_error_in_a_later_block_has_the_true_place(monkeypatch):
    monkeypatch.setattr(pieces, "BLOCK", 2)
    with pytest.raises(InputError, match=r"lengths\[4\] gives more than"):
        cut_at([1, 1, 1, 1, 1e30], 1)
