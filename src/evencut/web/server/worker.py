"""A worker's own process: it reads requests from one pipe, and writes replies to another."""

from __future__ import annotations

import contextlib
import gc
import json
import os
import signal
import sys
import traceback

from evencut.web import limits
from evencut.web.answer import reply_to
from evencut.web.replies import REPLY_HEAD, REQUEST_HEAD, Reply, refusal
from evencut.web.setup import EXAMPLES

_BUG = "evencut failed on this input, which is a bug. The terminal that runs it has the details."


def main() -> None:
    """Answer requests until the server closes the pipe."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    requests, replies = sys.stdin.buffer, os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_WRONLY), 1)  # nothing that is printed may pass for a reply
    _limit_memory()
    _warm_up()
    with contextlib.suppress(BrokenPipeError), replies:
        while len(head := requests.read(REQUEST_HEAD.size)) == REQUEST_HEAD.size:
            kind, size = REQUEST_HEAD.unpack(head)
            status, body = _reply(kind.decode(), requests.read(size))
            replies.writelines([REPLY_HEAD.pack(status, len(body)), body])
            replies.flush()


def _reply(kind: str, body: bytes) -> Reply:
    _end_in(2 * limits.SECONDS)
    try:
        return reply_to(kind, body)
    except MemoryError:
        return refusal(422, limits.TOO_MUCH_MEMORY)
    except Exception:
        traceback.print_exc()
        return refusal(500, _BUG)
    finally:
        _end_in(0)


def _end_in(seconds: int) -> None:
    """The server stops slow work; this is in case the server was killed. 0 lifts it."""
    if sys.platform != "win32":
        signal.alarm(seconds)


def _limit_memory() -> None:
    if sys.platform == "linux":
        import resource

        with contextlib.suppress(ValueError):  # the limit is lower already
            resource.setrlimit(resource.RLIMIT_DATA, (limits.MEMORY, limits.MEMORY))


def _warm_up() -> None:
    """Load what the jobs and their pictures need, so that no request waits for it."""
    gc.disable()
    for job, (example, *_) in EXAMPLES.items():
        request = {"job": job, "fields": example.fields, "table": {"text": example.table}}
        reply_to("svg", json.dumps(request).encode())
    gc.freeze()
    gc.enable()
