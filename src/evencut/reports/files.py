"""Writing a file whole or not at all."""

from __future__ import annotations

import contextlib
import os
import stat
from collections.abc import Iterator
from typing import BinaryIO

from evencut.errors import InputError
from evencut.typing import FilePath


def check_writable(path: FilePath) -> None:
    """Raise InputError where writing the file is sure to fail."""
    name, target = os.fspath(path), os.path.realpath(path)
    folder = os.path.dirname(target)
    if os.path.isdir(target) or not os.path.basename(name):
        cause, fix = "that is a folder", "give a file's name"
    elif _is_stream(path):
        return
    elif not os.path.isdir(folder):
        cause, fix = f"there is no folder {os.path.dirname(name) or folder}", "create it first"
    elif os.path.exists(target) and not os.access(target, os.W_OK):
        cause, fix = "the file is read-only", "give another name"
    elif not os.access(folder, os.W_OK):
        cause, fix = "its folder is read-only", "choose another"
    else:
        return
    raise InputError(f"cannot write {name}: {cause}", fix)


def _is_stream(path: FilePath) -> bool:
    """Whether this is a pipe or device, which is written to and never replaced."""
    return os.path.exists(path) and not os.path.isfile(path)


@contextlib.contextmanager
def replacing(path: FilePath) -> Iterator[BinaryIO]:
    """A new file that takes the place of ``path`` only if the block ends without an error."""
    check_writable(path)
    if _is_stream(path):
        with open(path, "wb") as stream:
            yield stream
        return
    target = os.path.realpath(path)
    draft = os.path.join(os.path.dirname(target), f".evencut-{os.urandom(6).hex()}.tmp")
    try:
        with open(draft, "xb") as stream:
            with contextlib.suppress(FileNotFoundError):
                os.chmod(draft, stat.S_IMODE(os.stat(target).st_mode))
            yield stream
            stream.flush()
            os.fsync(stream.fileno())
        os.replace(draft, target)
    except OSError as fault:
        if fault.filename in (None, draft):
            fault.filename, fault.filename2 = os.fspath(path), None
        raise
    finally:
        with contextlib.suppress(FileNotFoundError):
            os.unlink(draft)
