"""Which engine runs, what evencut says of a missing kernel, and when it warns."""

import os
import subprocess
import sys
import threading
import warnings
from fractions import Fraction
from functools import partial
from types import SimpleNamespace

import dask
import dask.array as da
import numpy as np
import pytest

import evencut
from evencut.engine import backend
from evencut.errors import InputError

LARGE = np.arange(1, backend.SLOW_SIZE + 1)
NO_COMPILER = SimpleNamespace(COMPILER="", ERROR="")
FAILED = SimpleNamespace(
    COMPILER="g++ (GNU 8.5.0)", ERROR="kernel/types.hpp:7:10: fatal error: span: No such file"
)


def run(code, **environment):
    command = [sys.executable, "-c", code]
    return subprocess.run(command, env=os.environ | environment, capture_output=True, text=True)


@pytest.fixture
def record(monkeypatch):
    """A new process with no kernel. Call it with the module in which its build says why."""
    monkeypatch.delenv("EVENCUT_ENGINE", raising=False)
    monkeypatch.setattr(backend, "WIDTHS", ())
    monkeypatch.setattr(backend, "_load_error", None)
    monkeypatch.setattr(backend, "_settings", [])
    monkeypatch.setattr(backend, "_warned", threading.Lock())
    install = partial(monkeypatch.setitem, sys.modules, "evencut._no_kernel")
    install(None)
    return install


@pytest.fixture
def warned():
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", RuntimeWarning)
        yield caught


def test_the_kernel_is_the_engine_under_test():
    if not os.environ.get("EVENCUT_REQUIRE_KERNEL") and not backend.settings().compiled:
        pytest.skip("the kernel is not in use; set EVENCUT_REQUIRE_KERNEL to make that a failure")
    assert backend.describe().startswith("C++ kernel")


def test_it_runs_without_the_kernel():
    code = (
        "import sys; sys.modules['evencut._kernel'] = None\n"
        "import evencut, evencut.engine.backend as backend\n"
        "print(evencut.cut_length([8.0, 7, 6], 8), backend.describe())"
    )
    assert run(code, EVENCUT_ENGINE="").stdout.startswith("7/3 Python engine, built without")


def test_a_kernel_that_cannot_be_loaded_gives_the_loaders_words(tmp_path):
    (tmp_path / "_kernel.so").write_text("This is no library.")
    code = (
        "import importlib.util, sys\n"
        "class Finder:\n"
        "    def find_spec(name, path, target=None):\n"
        "        if name == 'evencut._kernel':\n"
        f"            file = {str(tmp_path / '_kernel.so')!r}\n"
        "            loader = importlib.machinery.ExtensionFileLoader(name, file)\n"
        "            return importlib.util.spec_from_file_location(name, file, loader=loader)\n"
        "sys.meta_path.insert(0, Finder)\n"
        "import evencut, evencut.engine.backend as backend\n"
        "print(evencut.cut_length([8.0, 7, 6], 8), backend.describe())"
    )
    said, _, words = run(code, EVENCUT_ENGINE="").stdout.partition(": ")
    assert said == "7/3 Python engine, built with a C++ kernel that cannot be loaded"
    assert "_kernel" in words


@pytest.mark.parametrize(
    ("module", "cause", "fix"),
    [
        (None, "", "EVENCUT_REQUIRE_KERNEL=1"),
        (NO_COMPILER, ", because no C++ compiler was found", "Install a C++20 compiler"),
        (
            FAILED,
            ", because the build with g++ (GNU 8.5.0) failed: "
            "kernel/types.hpp:7:10: fatal error: span: No such file",
            "Mend that error",
        ),
    ],
    ids=["no record", "no compiler", "failed"],
)
def test_the_cause_is_the_one_that_the_build_recorded(record, warned, module, cause, fix):
    record(module)
    assert backend.describe() == f"Python engine, built without the C++ kernel{cause}"
    backend.warn_if_slow(LARGE.size)
    assert f"built without the C++ kernel{cause}. " in str(warned[0].message)
    assert fix in str(warned[0].message)


def test_a_kernel_that_loads_outranks_a_record(record, monkeypatch):
    record(FAILED)
    monkeypatch.setattr(backend, "WIDTHS", ("baseline",))
    assert backend.describe().startswith("C++ kernel, baseline")


@pytest.mark.parametrize("widths", [(), ("baseline",)])
def test_whoever_chose_python_is_not_warned(record, warned, monkeypatch, widths):
    monkeypatch.setenv("EVENCUT_ENGINE", "python")
    monkeypatch.setattr(backend, "WIDTHS", widths)
    monkeypatch.setattr(backend, "SLOW_SIZE", 3)
    assert evencut.cut_length([8, 7, 6], 8) == Fraction(7, 3)
    assert backend.describe() == "Python engine, chosen by EVENCUT_ENGINE=python"
    assert not warned


def in_small_partitions(values):
    return da.from_array(values, len(values) // 10)


@pytest.mark.parametrize(
    "call",
    [
        lambda: evencut.cut_length(LARGE, 7),
        lambda: evencut.cut(LARGE / 7, 7, kerf=0.5),
        lambda: evencut.cut_at(np.tile(LARGE, 3), 7),
        lambda: evencut.apportion(LARGE, 7),
        lambda: evencut.apportion(LARGE.tolist(), 7),
        lambda: evencut.apportion_many(LARGE.reshape(-1, 5), 7),
        lambda: evencut.cut_length(in_small_partitions(LARGE), 7),
        lambda: evencut.apportion(in_small_partitions(LARGE), 7),
    ],
    ids=["cut_length", "cut", "cut_at", "apportion", "list", "batch", "dask cut", "dask seats"],
)
def test_large_input_warns(record, call):
    # As an error, the warning also spares this test the slow work. Dask gets no threads, since one
    # that outlived the error would take the next test's only warning.
    with warnings.catch_warnings(), dask.config.set(scheduler="synchronous"):
        warnings.simplefilter("error", RuntimeWarning)
        with pytest.raises(RuntimeWarning, match="large input is slow on the Python engine"):
            call()


def test_it_warns_once_and_at_the_callers_line(record, warned, monkeypatch):
    monkeypatch.setattr(backend, "SLOW_SIZE", 3)
    evencut.cut([8, 7, 6], 8)
    evencut.apportion([8, 7, 6], 8)
    assert [(w.category, w.filename) for w in warned] == [(RuntimeWarning, __file__)]


def test_no_warning_where_the_kernel_would_not_help(record, warned, monkeypatch):
    monkeypatch.setattr(backend, "SLOW_SIZE", 4)
    thirds = [Fraction(n, 3) for n in range(1, 9)]
    evencut.cut_length([8, 7, 6], 8)
    evencut.cut_length(thirds, 8)
    evencut.apportion(thirds, 8)
    evencut.apportion_many([thirds, thirds], 8)
    evencut.apportion(thirds, 8, "largest-remainder")
    assert not warned


@pytest.mark.parametrize("variable", ["EVENCUT_ENGINE", "EVENCUT_THREADS"])
def test_a_bad_setting_is_named(variable):
    failed = run("import evencut; evencut.cut_length([1], 1)", **{variable: "fast"})
    assert f"InputError: {variable} is 'fast'" in failed.stderr


def test_asking_for_a_missing_kernel_says_why_it_is_missing(record, monkeypatch):
    record(NO_COMPILER)
    monkeypatch.setenv("EVENCUT_ENGINE", "avx2")
    with pytest.raises(InputError, match=r"no C\+\+ compiler was found") as caught:
        backend.settings()
    assert (caught.value.place, caught.value.choices) == ("EVENCUT_ENGINE", ("python",))
