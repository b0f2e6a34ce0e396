"""The package as a whole: its names and the direction of its imports."""

import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

import evencut


def run(code, **environment):
    command = [sys.executable, "-c", code]
    return subprocess.run(command, env=os.environ | environment, capture_output=True, text=True)


@pytest.mark.parametrize("name", evencut.__all__)
def test_every_public_name_exists_and_is_documented(name):
    assert getattr(evencut, name).__doc__
    page = (Path(__file__).parents[1] / "docs" / "api.md").read_text(encoding="utf-8")
    assert re.search(rf"`{name}\b", page)


def test_nothing_heavy_loads_unasked():
    code = (
        "import sys, evencut; evencut.cut([8], 3); evencut.apportion([8], 3); print(*sys.modules)"
    )
    loaded = set(run(code).stdout.split())
    assert "numpy" in loaded
    assert not loaded & {"pandas", "polars", "pyarrow", "dask", "matplotlib", "typer", "rich"}
