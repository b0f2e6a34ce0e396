"""The ``evencut`` program: how every run starts and ends.

A command raises; it never prints an error or exits. InfeasibleError and TieError end with
status 1, any other EvencutError or OSError with status 2. A message may have several lines.
"""

from __future__ import annotations

import contextlib
import gc
import io
import os
import signal
import sys
import warnings
from collections.abc import Sequence

from evencut.errors import EvencutError, InfeasibleError, InputError, TieError, message_of

NO_SOLUTION, BAD_INPUT = 1, 2
# What a shell reports for a program that SIGINT or SIGPIPE has ended.
INTERRUPTED, PIPE_CLOSED = 130, 141


def main() -> None:
    """Run the command line on ``sys.argv`` and exit."""
    _load_libraries()
    if sys.stdout is None:
        sys.stdout = io.StringIO()
    elif isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    status = run(sys.argv[1:])
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    if status:
        _drop_unwritten()
    sys.exit(status)


def _load_libraries() -> None:
    # An extension module can turn Ctrl-C into an ImportError, and there is nothing to tidy yet.
    handler = signal.getsignal(signal.SIGINT)
    if handler is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    # evencut does no linear algebra, so NumPy need not start a thread on every core for it.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # Modules live to the end, so searching them for garbage only costs time.
    gc.disable()
    import numpy  # noqa: F401

    from evencut.cli import messages, program  # noqa: F401

    gc.freeze()
    gc.enable()
    signal.signal(signal.SIGINT, handler)


def run(args: Sequence[str]) -> int:
    """Run one command line and return its exit status."""
    from evencut.cli.messages import error, note, progress, warn
    from evencut.cli.program import dispatch
    from evencut.jobs.listener import Listener, listening

    try:
        with warnings.catch_warnings(), listening(Listener(note, progress)):
            warnings.showwarning = lambda message, *_, **__: warn(str(message))
            status = dispatch(args)
        sys.stdout.flush()
    except KeyboardInterrupt:
        return INTERRUPTED
    except BrokenPipeError:
        return PIPE_CLOSED
    except (EvencutError, OSError, MemoryError) as fault:
        with contextlib.suppress(OSError):
            error(_explain(fault), args)
        is_unsolvable = isinstance(fault, InfeasibleError | TieError)
        return NO_SOLUTION if is_unsolvable and not isinstance(fault, InputError) else BAD_INPUT
    return status


def _explain(fault: Exception) -> str:
    if isinstance(fault, MemoryError):
        return "out of memory: give a smaller input, or close other programs"
    if isinstance(fault, OSError) and fault.strerror:
        return f"{fault.filename}: {fault.strerror}" if fault.filename else fault.strerror
    return message_of(fault) if isinstance(fault, EvencutError) else str(fault)


def _drop_unwritten() -> None:
    """Python flushes once more as it exits, and would complain of a closed pipe or full disk."""
    for stream in filter(None, (sys.stdout, sys.stderr)):
        try:
            stream.flush()
        except OSError:
            os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())
