"""Which engine runs: the compiled kernel where it is installed, else Python."""

from __future__ import annotations

import importlib
import os
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass

from evencut.errors import bad_value, warn
from evencut.text import listing, plural, safe

_load_error: str | None = None  # set if the kernel is there, but cannot be imported
try:
    # `from evencut import _kernel` would raise the same error for an absent and a broken kernel.
    import evencut._kernel as _kernel
except ImportError as error:
    WIDTHS: tuple[str, ...] = ()
    if not (isinstance(error, ModuleNotFoundError) and error.name == "evencut._kernel"):
        _load_error = str(error)
else:
    WIDTHS = tuple(_kernel.widths())  # the widest first

# The passes wait on memory, which a few threads saturate.
_MOST_THREADS = 8
# From this many entries on, the Python engine keeps a user waiting.
SLOW_SIZE = 50_000
# cmake/optional_kernel.cmake installs this module in place of a kernel that it could not build.
_BUILD_RECORD = "evencut._no_kernel"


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
# Taken for good by the first to warn, since Dask's threads all get there at once.
_warned = threading.Lock()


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
    if width in choices:
        return width
    fix = f"unset it, or name an engine that this installation has ({listing(choices)})"
    if not WIDTHS:
        fix = f"unset it, or set it to python, since evencut was {_why_no_kernel()[0]}"
    raise bad_value("EVENCUT_ENGINE", width, fix, choices)


def _chosen_threads() -> int:
    text = os.environ.get("EVENCUT_THREADS")
    if not text:
        usable = getattr(os, "sched_getaffinity", None)
        return min(len(usable(0)) if usable else os.cpu_count() or 1, _MOST_THREADS)
    if not (text.isdecimal() and len(text) < 4 and int(text) > 0):
        raise bad_value("EVENCUT_THREADS", text, "give 1 to 999, or unset it")
    return int(text)


def describe() -> str:
    """The engine in use and, unless it is the kernel, why. For ``evencut --version``."""
    chosen = settings()
    if chosen.compiled:
        return f"C++ kernel, {chosen.width}, {plural(chosen.threads, 'thread')}"
    if _python_by_choice():
        return "Python engine, chosen by EVENCUT_ENGINE=python"
    return f"Python engine, {_why_no_kernel()[0]}"


def warn_if_slow(size: int) -> None:
    """The Python engine has this many entries that the kernel would take: warn once, if many."""
    if size < SLOW_SIZE or _python_by_choice() or not _warned.acquire(blocking=False):
        return
    cause, fix = _why_no_kernel()
    warn(
        f"large input is slow on the Python engine, and evencut was {cause}. {fix}, or set "
        "EVENCUT_ENGINE=python to go on without this warning."
    )


def _python_by_choice() -> bool:
    return bool(WIDTHS) or os.environ.get("EVENCUT_ENGINE") == "python"


def _why_no_kernel() -> tuple[str, str]:
    """The cause, worded to follow "evencut was", and the fix."""
    if _load_error is not None:
        cause = f"built with a C++ kernel that cannot be loaded: {_one_line(_load_error)}"
        return cause, "Install evencut again from source, with this Python on this machine"
    without = "built without the C++ kernel"
    try:
        record = importlib.import_module(_BUILD_RECORD)
    except ImportError:
        return without, "Install evencut again with EVENCUT_REQUIRE_KERNEL=1 set"
    if not record.COMPILER:
        cause = f"{without}, because no C++ compiler was found"
        return cause, "Install a C++20 compiler and then install evencut again"
    cause = f"{without}, because the build with {record.COMPILER} failed: {_one_line(record.ERROR)}"
    return cause, "Mend that error (the kernel needs C++20) and install evencut again"


def _one_line(text: str) -> str:
    return safe(" ".join(text.split()).rstrip("."))
