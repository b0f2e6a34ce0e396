"""What every command shares: help, colour, progress, completion, and how a run ends."""

import contextlib
import os
import re
import signal
import subprocess
import sys
import time
import warnings

import pytest
from cli_support import Stream, evencut

from evencut.cli import messages
from evencut.cli.program import SUMMARIES
from evencut.engine.backend import describe

PROGRAM = [sys.executable, "-m", "evencut"]
PIPES = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}


@pytest.fixture(autouse=True)
def _a_capable_terminal(monkeypatch):
    monkeypatch.setenv("TERM", "xterm")
    monkeypatch.delenv("NO_COLOR", raising=False)


@pytest.mark.parametrize("name", SUMMARIES)
def test_help_shows_examples(name):
    for run in (evencut("--help"), evencut(name, "--help")):
        assert run.status == 0
        assert f"\n  evencut {name} " in run.out.partition("Examples:")[2]


@pytest.mark.parametrize("name", SUMMARIES)
def test_help_groups_the_flags_under_headings(name):
    sections = re.findall(r"^\S.*:\n((?:  .*\n)+)", evencut(name, "--help").out, re.M)
    sizes = [len(re.findall(r"^  -", section, re.M)) for section in sections]
    assert len(sizes) >= 3
    assert max(sizes) <= 10


def test_a_warning_from_the_library_is_worded_like_any_other(monkeypatch):
    def plan(*args):
        warnings.warn("this may take long", RuntimeWarning, stacklevel=1)
        raise KeyboardInterrupt

    monkeypatch.setattr("evencut.jobs.cut.plan", plan)
    with warnings.catch_warnings():
        warnings.simplefilter("default")
        assert evencut("cut", 8, "-k", 2).err == "warning: this may take long\n"


def test_version_names_the_engine():
    assert describe() in evencut("--version").out


def test_an_unknown_command_gets_the_nearest():
    run = evencut("cutt")
    assert run.status == 2
    assert "cutt" in run.err


def test_colour_follows_the_terminal(monkeypatch):
    def is_coloured(terminal):
        good, bad = (evencut("cut", 8, "-k", k, terminal=terminal) for k in (2, 0))
        return "\x1b[" in good.out, "\x1b[" in bad.err

    assert is_coloured(terminal=True) == (True, True)
    assert is_coloured(terminal=False) == (False, False)
    monkeypatch.setenv("NO_COLOR", "1")
    assert is_coloured(terminal=True) == (False, False)


def test_long_work_shows_a_bar_on_a_terminal(monkeypatch):
    monkeypatch.setattr(messages, "PATIENCE", 0)
    screen = Stream(terminal=True)
    with contextlib.redirect_stderr(screen), messages.progress("[Sawing]") as report:
        report(1, 4)
        for _ in range(500):
            if "25%" not in screen.text():
                time.sleep(0.02)
    assert "[Sawing]" in screen.text()
    assert "25%" in screen.text()


@pytest.mark.parametrize(("terminal", "patience"), [(False, 0), (True, 60)])
def test_no_bar_in_a_log_or_for_short_work(terminal, patience, monkeypatch):
    monkeypatch.setattr(messages, "PATIENCE", patience)
    screen = Stream(terminal=terminal)
    with contextlib.redirect_stderr(screen), messages.progress("Sawing"):
        time.sleep(0.05)
    assert not screen.text()


@pytest.mark.parametrize(
    ("fault", "status", "text"),
    [(MemoryError, 2, "error: out of memory"), (KeyboardInterrupt, 130, "")],
)
def test_faults_midway(fault, status, text, monkeypatch):
    def fail(*args):
        raise fault

    monkeypatch.setattr("evencut.jobs.cut.plan", fail)
    run = evencut("cut", 8, "-k", 2)
    assert (run.status, run.err[:20]) == (status, text)


@pytest.mark.parametrize("args", ["cut 8 -k 2", "cut 99999x8 -k 2 --format csv", "--help"])
def test_a_closed_pipe_is_quiet(args):
    reader, writer = os.pipe()
    os.close(reader)
    run = subprocess.run([*PROGRAM, *args.split()], stdout=writer, stderr=subprocess.PIPE)
    os.close(writer)
    assert (run.returncode, run.stderr) == (141, b"")


def test_ctrl_c_is_quiet():
    args = [*PROGRAM, "cut", "99999x8", "-k", "2", "--format", "csv"]
    heed = {"preexec_fn": lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)}
    with subprocess.Popen(args, **PIPES, **heed) as process:
        process.stdout.readline()
        process.send_signal(signal.SIGINT)
        assert (process.communicate()[1], process.returncode) == (b"", 130)


def test_redirected_input_is_never_overwritten(tmp_path):
    path = tmp_path / "in.csv"
    path.write_text("8\n")
    with path.open() as source:
        run = subprocess.run([*PROGRAM, "cut", "-", "-k", "2", "-o", path], stdin=source, **PIPES)
    assert (run.returncode, path.read_text()) == (2, "8\n")


@pytest.mark.parametrize(("format", "name"), [("table", rb"\u6728"), ("csv", "木".encode())])
def test_an_ascii_locale_loses_no_name(format, name):
    run = subprocess.run(
        [*PROGRAM, "cut", "-", "-k", "2", "--format", format],
        input="name,length\n木,8\n".encode(),
        env={**os.environ, "PYTHONIOENCODING": "ascii"},
        **PIPES,
    )
    assert name in run.stdout


def test_a_small_job_imports_nothing_heavy():
    script = (
        "import sys; from evencut.cli.app import run; run(['cut', '8m', '-k', '2']); "
        "print(*sys.modules, file=sys.stderr)"
    )
    run = subprocess.run([sys.executable, "-c", script], text=True, check=True, **PIPES)
    heavy = {"rich", "pydantic", "matplotlib", "pyarrow", "python_calamine", "evencut.cake"}
    assert "length 4 m" in run.stdout
    assert not heavy & set(run.stderr.split())


@pytest.mark.parametrize(
    ("line", "offered"),
    [
        ("evencut c", ["cut", "compare", "cake"]),
        ("evencut cut --ke", ["--kerf", "--keep-totals", "--keep-rows"]),
        ("evencut cut 8 --format j", ["json"]),
        ("evencut cut boa", []),  # which leaves file names to the shell
    ],
)
def test_completion(line, offered, monkeypatch):
    monkeypatch.setenv("_EVENCUT_COMPLETE", "complete_bash")
    monkeypatch.setenv("COMP_WORDS", line)
    monkeypatch.setenv("COMP_CWORD", str(line.count(" ")))
    assert evencut().out.split() == offered
