"""The package as a whole: its names, its engine and the direction of its imports."""

import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

import evencut
from evencut.engine import backend


def run(code, **environment):
    command = [sys.executable, "-c", code]
    return subprocess.run(command, env=os.environ | environment, capture_output=True, text=True)


def test_the_kernel_is_the_engine_under_test():
    if not os.environ.get("EVENCUT_REQUIRE_KERNEL") and not backend.settings().compiled:
        pytest.skip("the kernel is not in use; set EVENCUT_REQUIRE_KERNEL to make that a failure")
    assert backend.describe().startswith("C++ kernel")


@pytest.mark.parametrize("name", evencut.__all__)
def test_every_public_name_exists_and_is_documented(name):
    assert getattr(evencut, name).__doc__
    page = (Path(__file__).parents[1] / "docs" / "api.md").read_text(encoding="utf-8")
    assert re.search(rf"`{name}\b", page)


def test_it_runs_without_the_kernel():
    code = (
        "import sys; sys.modules['evencut._kernel'] = None\n"
        "import evencut, evencut.engine.backend as backend\n"
        "print(evencut.cut_length([8.0, 7, 6], 8), backend.describe())"
    )
    assert run(code, EVENCUT_ENGINE="").stdout.startswith("7/3 Python engine, built without")


@pytest.mark.parametrize("variable", ["EVENCUT_ENGINE", "EVENCUT_THREADS"])
def test_a_bad_setting_is_named(variable):
    failed = run("import evencut; evencut.cut_length([1], 1)", **{variable: "fast"})
    assert f"InputError: {variable} is 'fast'" in failed.stderr


def test_nothing_heavy_loads_unasked():
    code = (
        "import sys, evencut; evencut.cut([8], 3); evencut.apportion([8], 3); print(*sys.modules)"
    )
    loaded = set(run(code).stdout.split())
    assert "numpy" in loaded
    assert not loaded & {"pandas", "polars", "pyarrow", "dask", "matplotlib", "typer", "rich"}
