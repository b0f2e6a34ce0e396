"""The processes that do the work, so that one request can be stopped while others go on."""

from __future__ import annotations

import asyncio
import contextlib
import os
import sys
import time
from asyncio.subprocess import PIPE, Process
from typing import Any

from evencut.web import limits
from evencut.web.replies import REPLY_HEAD, REQUEST_HEAD, Reply, refusal

# With `-m`, a file in the current folder could stand in for a library.
_PROGRAM = "import sys; sys.path[:] = sys.argv[1:]; import evencut.web.server.worker as w; w.main()"
_LEAST_IDLE, _MOST_IDLE = 2, 3  # before one is taken
_PATIENCE = 2  # seconds that a request waits for its turn
_GRACE = 0.5  # seconds for work that nobody waits for, since a new worker takes longer to start
_WORN = 3  # seconds of work, after which a worker is replaced to give its memory back


class Workers:
    """One is always kept in reserve, because starting takes about a second."""

    def __init__(self) -> None:
        self._idle: list[Process] = []  # the last was used last
        self._turns = asyncio.Semaphore(limits.AT_ONCE)

    async def fill(self) -> None:
        """Start workers until one can be taken and another is left."""
        self._idle = [worker for worker in self._idle if worker.returncode is None]
        while len(self._idle) < _LEAST_IDLE:
            await self._add()

    async def stop(self) -> None:
        """End the idle workers. The others end as their requests are cancelled."""
        await asyncio.gather(*map(_end, self._idle))

    async def reply(self, kind: str, body: bytearray, gone: asyncio.Future[Any]) -> Reply:
        """Have a request worked on, until it is done, too slow or ``gone``."""
        try:
            await asyncio.wait_for(self._turns.acquire(), _PATIENCE)
        except asyncio.TimeoutError:
            return refusal(503, limits.BUSY)
        try:
            await self.fill()
            return await self._reply_of(self._idle.pop(), kind, body, gone)
        finally:
            self._turns.release()

    async def _reply_of(
        self, worker: Process, kind: str, body: bytearray, gone: asyncio.Future[Any]
    ) -> Reply:
        start, is_fit = time.monotonic(), False
        work = asyncio.ensure_future(_exchange(worker, kind, body))
        try:
            await asyncio.wait([work, gone], timeout=limits.SECONDS, return_when="FIRST_COMPLETED")
            if gone.done():
                await asyncio.wait([work], timeout=_GRACE)
            if not work.done():
                return refusal(422, limits.TOO_SLOW)
            # A library that is refused memory may end the process instead of raising an error.
            reply = work.result() or refusal(422, limits.TOO_MUCH_MEMORY)
            is_fit = bool(work.result()) and time.monotonic() - start < _WORN
            return reply
        finally:
            work.cancel()
            await (self._put_back(worker) if is_fit else _end(worker))

    async def _put_back(self, worker: Process) -> None:
        self._idle.append(worker)
        if len(self._idle) > _MOST_IDLE:
            await _end(self._idle.pop(0))

    async def _add(self) -> None:
        worker = await asyncio.create_subprocess_exec(
            *(sys.executable, "-c", _PROGRAM, *sys.path),
            stdin=PIPE,
            stdout=PIPE,
            # Ctrl-C is for the server, which then ends its workers.
            start_new_session=os.name == "posix",
        )
        self._idle.insert(0, worker)


async def _end(worker: Process) -> None:
    with contextlib.suppress(ProcessLookupError):
        worker.kill()
    await asyncio.sleep(0)  # a cancelled exchange lets go of the pipe
    await worker.communicate()  # an unread reply would keep it open
    assert worker.stdin
    with contextlib.suppress(ConnectionError):  # an unread request breaks the other pipe
        await worker.stdin.wait_closed()


async def _exchange(worker: Process, kind: str, body: bytearray) -> Reply | None:
    """The worker's reply, or None if it has died."""
    assert worker.stdin
    assert worker.stdout
    try:
        worker.stdin.write(REQUEST_HEAD.pack(kind.encode(), len(body)) + body)
        await worker.stdin.drain()
        status, size = REPLY_HEAD.unpack(await worker.stdout.readexactly(REPLY_HEAD.size))
        return Reply(status, await worker.stdout.readexactly(size))
    except (asyncio.IncompleteReadError, ConnectionError):
        return None
