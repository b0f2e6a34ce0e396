"""Small files that were once misread give their answer, or say what they could not tell."""

import json
import shlex
from fractions import Fraction
from pathlib import Path

import pytest
from cli_support import evencut, followed

CASES = json.loads(Path(__file__).with_name("cases.json").read_text(encoding="utf-8"))


def answer(run):
    rows = run.csv()
    if "piece_length" in rows[0]:
        return Fraction(rows[0]["piece_length"])
    if "name" not in rows[0]:  # a rounded table
        cells = (list(row.items()) for row in rows)
        return {f"{row[0][1]}/{column}": Fraction(n) for row in cells for column, n in row[1:]}
    key = next(key for key in ("seats", "amount", "rounded") if key in rows[0])
    named = {"/".join(filter(None, [row.get("district"), row["name"]])): row for row in rows}
    return {name: Fraction(row[key]) for name, row in named.items() if row[key] != "0"}


def exactly(right):
    if isinstance(right, dict):
        return {name: Fraction(n) for name, n in right.items()}
    return right and Fraction(right)


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["name"])
def test_case(case, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name, text in case["files"].items():
        Path(name).write_text(text, encoding="utf-8")
    args = [*shlex.split(case["args"]), "--format", "csv"]
    if (first := evencut(*args)).status:
        assert first.status == 2
        assert case["or_refuse_naming"] in first.err
    run = followed(*args)
    if not run.status and answer(run) != exactly(case.get("right")):
        assert case["or_warn_naming"] in run.err.partition("warning:")[2]
