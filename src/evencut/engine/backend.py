"""Which engine runs: the compiled kernel where it is installed, else Python."""

from __future__ import annotations

import os
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass

from evencut.errors import InputError
from evencut.text import listing, plural, quote

try:
    from evencut import _kernel
except ImportError:
    WIDTHS: tuple[str, ...] = ()
else:
    WIDTHS = tuple(_kernel.widths())  # the widest first

# The passes wait on memory, which a few threads saturate.
_MOST_THREADS = 8


@dataclass
class Settings:
    """How the kernel runs. No setting changes a result."""

    width: str  # one of WIDTHS, or "python" for no kernel
    threads: int

    @property
    def compiled(self) -> bool:
        """Whether machine numbers go to the kernel."""
        return self.width != "python"


_settings: list[Settings] = []
_alone = ContextVar("alone", default=False)


def settings() -> Settings:
    """This process's settings, read from the environment on first use."""
    if not _settings:
        _settings.append(Settings(_chosen_width(), _chosen_threads()))
    return _settings[0]


def machine() -> tuple[str, int]:
    """The vector width and the threads for the next pass."""
    chosen = settings()
    return chosen.width, 1 if _alone.get() else chosen.threads


@contextmanager
def one_thread() -> Iterator[None]:
    """Keep the passes in this block on the calling thread."""
    token = _alone.set(True)
    try:
        yield
    finally:
        _alone.reset(token)


def _chosen_width() -> str:
    choices = (*WIDTHS, "python")
    width = os.environ.get("EVENCUT_ENGINE") or choices[0]
    if width not in choices:
        raise InputError(
            f"EVENCUT_ENGINE is {quote(width)}, but this installation has {listing(choices)}: "
            "name one of them, or unset it"
        )
    return width


def _chosen_threads() -> int:
    text = os.environ.get("EVENCUT_THREADS")
    if not text:
        usable = getattr(os, "sched_getaffinity", None)
        return min(len(usable(0)) if usable else os.cpu_count() or 1, _MOST_THREADS)
    if not (text.isdecimal() and len(text) < 4 and int(text) > 0):
        raise InputError(f"EVENCUT_THREADS is {quote(text)}: give 1 to 999, or unset it")
    return int(text)


def describe() -> str:
    """The engine in use, for ``evencut --version``."""
    chosen = settings()
    if chosen.compiled:
        return f"C++ kernel, {chosen.width}, {plural(chosen.threads, 'thread')}"
    return "Python engine" if WIDTHS else "Python engine, built without a C++ compiler"
