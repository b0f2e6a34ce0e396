"""CSV, JSON and atomic files."""

import csv
import io
import json
import os
import stat
from fractions import Fraction as F

import numpy as np
import pytest
from cli_support import Stream
from hypothesis import given
from hypothesis import strategies as st

from evencut.errors import InputError
from evencut.reports.spelling import BLOCK
from evencut.reports.write import Numerals, Rows, replacing, write_csv, write_json
from evencut.text import guard, unguard

names = st.text("=+-@'\t\r\n\",; a1%\\\x1b\x7f\x9b\u202eé", max_size=5)


def written(write, content, terminal=False):
    stream = Stream(terminal=terminal)
    write(stream, content)
    return stream.text()


@given(st.lists(names, max_size=4))
def test_csv_holds_no_formula_and_keeps_every_name(texts):
    text = written(write_csv, Rows({"name": texts, "seats": np.arange(len(texts))}))
    cells = [row["name"] for row in csv.DictReader(io.StringIO(text, newline=""))]
    assert not any(cell.startswith(tuple("=+-@\t\r")) for cell in cells)
    assert [unguard(cell) for cell in cells] == texts


@given(names, st.lists(names, max_size=4))
def test_json_keeps_every_name_and_holds_no_control_code(key, texts):
    text = written(write_json, {"rows": Rows({key: texts}), "again": {key: texts}})
    assert json.loads(text) == {"rows": [{key: name} for name in texts], "again": {key: texts}}
    assert text.replace("\n", "").isprintable()


def test_csv_on_a_terminal_spells_control_codes_out():
    text = written(write_csv, Rows({"name": ["a\x1b[2J\x9b"]}), terminal=True)
    assert text == "name\na\\x1b[2J\\x9b\n"


def test_headings_are_guarded_too():
    assert written(write_csv, Rows({"=A1": [-1]})) == guard("=A1") + "\n-1\n"


def test_numbers_are_exact():
    numerals = Numerals.of("1234567")
    rows = Rows({"x": [F(7, 3), F(1, 8), 2**70, 0.1, 2.0, None, True], "y": numerals})
    assert written(write_csv, rows).split() == [
        *("x,y", "7/3,1", "0.125,2", f"{2**70},3", "0.1,4", "2,5", ",6", "true,7")
    ]
    back = json.loads(written(write_json, {"rows": rows}))["rows"]
    assert [row["x"] for row in back] == ["7/3", 0.125, 2**70, 0.1, 2, None, True]
    assert back[0]["y"] == "1"


def test_rows_are_written_before_the_rest_are_made():
    stream, count, reports = io.StringIO(), 2 * BLOCK + 1, []
    written_so_far = (stream.tell() for _ in range(count))
    rows = Rows({"n": np.arange(count), "at": written_so_far})
    write_json(stream, {"rows": rows}, lambda *report: reports.append(report))
    back = json.loads(stream.getvalue())["rows"]
    assert [row["n"] for row in back] == list(range(count))
    assert back[-1]["at"] > 10 * BLOCK
    assert reports[-1] == (count, count)


@pytest.mark.parametrize("fault", [OSError, KeyboardInterrupt])
def test_a_failed_write_keeps_the_old_file(tmp_path, fault):
    def fail_midway():
        with replacing(path) as stream:
            stream.write(b"new")
            raise fault

    path = tmp_path / "plan.csv"
    path.write_text("old")
    with pytest.raises(fault):
        fail_midway()
    assert (os.listdir(tmp_path), path.read_text()) == (["plan.csv"], "old")


def test_replacing_keeps_links_and_permissions(tmp_path):
    path, link = tmp_path / "plan.csv", tmp_path / "link.csv"
    path.touch(0o600)
    link.symlink_to(path)
    with replacing(link) as stream:
        stream.write(b"new")
    assert (link.is_symlink(), path.read_text()) == (True, "new")
    assert stat.S_IMODE(path.stat().st_mode) == 0o600


def test_a_pipe_is_written_to_and_not_replaced(tmp_path):
    os.mkfifo(tmp_path / "pipe")
    reader = os.open(tmp_path / "pipe", os.O_RDONLY | os.O_NONBLOCK)
    with replacing(tmp_path / "pipe") as stream:
        stream.write(b"new")
    assert os.read(reader, 9) == b"new"
    os.close(reader)


@pytest.mark.parametrize(("name", "reason"), [("", "a folder"), ("no/plan.csv", "no folder")])
def test_impossible_destinations(tmp_path, name, reason):
    with pytest.raises(InputError, match=reason), replacing(tmp_path / name):
        pass
