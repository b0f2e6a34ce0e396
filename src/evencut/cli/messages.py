"""Standard error: notes, warnings, errors and the progress bar."""

from __future__ import annotations

import os
import shlex
import sys
import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from itertools import pairwise
from typing import Any, TextIO

from evencut.jobs.options import flag_words
from evencut.messages import Doubt, Option, Retry, reword
from evencut.text import safe

PATIENCE = 0.7  # seconds of work before a progress bar appears
_bar_in_use = threading.Lock()


def note(text: str) -> None:
    """Say what was assumed, left out or written."""
    if isinstance(text, Doubt):
        warn(text)
    else:
        _say("note", "36", text)


def warn(text: str) -> None:
    """Say what the user should check before trusting the result."""
    _say("warning", "1;33", text)


def error(text: str, args: Sequence[str]) -> None:
    """Say why these arguments give no result. Commands raise instead of calling this."""
    _say("error", "1;31", reword(text, lambda option: as_flag(option, args)))


def as_flag(option: Option, args: Sequence[str] = ()) -> str:
    """An option as it is typed on the command line; a Retry as the whole command with ``args``."""
    if not isinstance(option, Retry):
        return shlex.join(flag_words(option))
    end = args.index("--") if "--" in args else len(args)
    kept, added = list(args[:end]), []
    for change in option.changes:
        added += flag_words(change)
        if change.name != "where":  # of which there may be several
            kept = _without(kept, flag_words(change))
    return shlex.join(["evencut", *kept, *added, *args[end:]])


def _without(args: list[str], words: list[str]) -> list[str]:
    """The arguments less a flag, and less its value if it takes one."""
    flag, has_value = words[0], len(words) > 1
    return [
        word
        for previous, word in pairwise(["", *args])
        if word.partition("=")[0] != flag and not (has_value and previous == flag)
    ]


def _say(kind: str, style: str, text: str) -> None:
    if sys.stderr is not None:
        label = f"\x1b[{style}m{kind}:\x1b[0m" if wants_colour(sys.stderr) else f"{kind}:"
        print(label, "\n".join(map(safe, reword(text, as_flag).split("\n"))), file=sys.stderr)


def _is_terminal(stream: TextIO | None) -> bool:
    return stream is not None and stream.isatty() and os.environ.get("TERM") != "dumb"


def wants_colour(stream: TextIO) -> bool:
    """Whether the stream is a terminal, and NO_COLOR does not forbid styles."""
    return _is_terminal(stream) and not os.environ.get("NO_COLOR")


@contextmanager
def progress(label: str) -> Iterator[Callable[[float, float | None], None]]:
    """Show a bar on a terminal once the work in the block has lasted a while.

    The block may call what this yields as ``report(done, total)``; until it does, the bar pulses.
    Inside another such block, only the outer bar shows.
    """
    may_be_typing = "-" in sys.argv and _is_terminal(sys.stdin)
    if may_be_typing or not _is_terminal(sys.stderr) or not _bar_in_use.acquire(blocking=False):
        yield lambda done, total: None
        return
    state: dict[str, Any] = {}
    finished = threading.Event()
    painter = threading.Thread(target=_paint, args=(label, state, finished), daemon=True)
    try:
        painter.start()
        yield lambda done, total: state.update(completed=done, total=total)
    finally:
        finished.set()
        painter.join()
        _bar_in_use.release()


def _paint(label: str, state: dict[str, Any], finished: threading.Event) -> None:
    if finished.wait(PATIENCE):
        return
    from rich import progress as bars
    from rich.console import Console

    with bars.Progress(
        bars.TextColumn("{task.description}", markup=False),
        bars.BarColumn(),
        bars.TaskProgressColumn(),
        console=Console(stderr=True, color_system="auto" if wants_colour(sys.stderr) else None),
        transient=True,
        auto_refresh=False,
        redirect_stdout=False,
    ) as bar:
        task = bar.add_task(safe(label), total=None)
        while not finished.wait(0.1):
            bar.update(task, refresh=True, **state)
