"""Small files that were once misread give their answer, or say what they could not tell."""

import json
import shlex
from pathlib import Path

import pytest
from cli_support import evencut

CASES = json.loads(Path(__file__).with_name("cases.json").read_text(encoding="utf-8"))


def answer(run):
    rows = run.csv()
    if "piece_length" in rows[0]:
        return rows[0]["piece_length"]
    named = {"/".join(filter(None, [row.get("district"), row["name"]])): row for row in rows}
    return {name: int(row["seats"]) for name, row in named.items() if row["seats"] != "0"}


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["name"])
def test_case(case, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name, text in case["files"].items():
        Path(name).write_text(text, encoding="utf-8")
    run = evencut(*shlex.split(case["args"]), "--format", "csv")
    if run.status:
        assert run.status == 2
        assert case["or_refuse_naming"] in run.err
    elif answer(run) != case.get("right"):
        assert case["or_warn_naming"] in run.err
