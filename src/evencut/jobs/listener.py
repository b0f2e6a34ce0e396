"""Who hears a job's notes and its progress: the terminal, or the page."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from contextvars import ContextVar
from typing import TYPE_CHECKING, NamedTuple

if TYPE_CHECKING:
    from evencut.reports.write import Progress


class Listener(NamedTuple):
    """What to do with a note, and how to show that work is under way."""

    note: Callable[[str], None]
    progress: Callable[[str], AbstractContextManager[Progress]] = lambda _: nullcontext()


_current: ContextVar[Listener] = ContextVar("listener")


@contextmanager
def listening(listener: Listener) -> Iterator[None]:
    """Let this listener hear the jobs that run in the block."""
    token = _current.set(listener)
    try:
        yield
    finally:
        _current.reset(token)


def note(text: str) -> None:
    """Say what was assumed or left out. A Doubt is a warning."""
    _current.get().note(text)


def progress(label: str) -> AbstractContextManager[Progress]:
    """Mark a block whose work may take a while."""
    return _current.get().progress(label)
