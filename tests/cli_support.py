"""Run the command line in this process: ``evencut("cut", 8, 7, "-k", 3).out``."""

import contextlib
import csv
import io
import json
import re
import shlex
import sys
from typing import NamedTuple
from unittest import mock

from evencut.cli.app import run


class Run(NamedTuple):
    status: int
    out: str
    err: str

    def json(self):
        assert self.status == 0, self.err
        return json.loads(self.out)

    def csv(self):
        assert self.status == 0, self.err
        return list(csv.DictReader(io.StringIO(self.out, newline="")))


class Stream(io.TextIOWrapper):
    def __init__(self, content=b"", terminal=False):
        super().__init__(io.BytesIO(content), encoding="utf-8", newline="")
        self.terminal = terminal

    def isatty(self):
        return self.terminal

    def text(self):
        self.flush()
        return self.buffer.getvalue().decode()


def evencut(*args, stdin="", terminal=False):
    """With ``terminal``, standard output and standard error claim to be one."""
    source = Stream(stdin.encode() if isinstance(stdin, str) else stdin)
    out, err = Stream(terminal=terminal), Stream(terminal=terminal)
    with (
        mock.patch.object(sys, "stdin", source),
        contextlib.redirect_stdout(out),
        contextlib.redirect_stderr(err),
    ):
        status = run([str(arg) for arg in args])
    return Run(status, out.text(), err.text())


def proposed(run):
    """The arguments of each command that an error shows."""
    assert run.status == 2, run.out
    return [shlex.split(line)[1:] for line in run.err.splitlines() if line.startswith("  evencut ")]


def followed(*args, stdin=""):
    """The run at the end of the proposals, whether those are whole commands or flags to add."""
    for _ in range(5):
        run = evencut(*args, stdin=stdin)
        line = re.search(r"^ +(evencut .*|--[a-z].*)$", run.err, re.M)
        if run.status != 2 or not line:
            return run
        words = shlex.split(line[1])
        args = words[1:] if words[0] == "evencut" else [*args, *words]
    raise AssertionError(f"the proposals do not end: {run.err}")
