"""The routes. They are private, and only the page of the same version uses them."""

from __future__ import annotations

import asyncio
from collections.abc import AsyncIterator, Iterable
from contextlib import asynccontextmanager
from importlib import resources
from pathlib import PurePosixPath

from starlette.applications import Starlette
from starlette.requests import ClientDisconnect, Request
from starlette.responses import JSONResponse, Response
from starlette.routing import Route
from starlette.types import ASGIApp

from evencut.web import limits
from evencut.web.replies import JSON, MEDIA_TYPES, Reply, refusal
from evencut.web.server.guard import Guard
from evencut.web.server.workers import Workers
from evencut.web.setup import page_setup

_STATIC_TYPES = {
    ".html": "text/html",
    ".css": "text/css",
    ".js": "text/javascript",
    ".svg": "image/svg+xml",
}


def make_app(names: Iterable[str]) -> ASGIApp:
    """The page, which answers to these host names beside those of loopback."""
    workers = Workers()

    @asynccontextmanager
    async def lifespan(_: Starlette) -> AsyncIterator[None]:
        await workers.fill()
        yield
        await workers.stop()

    desk = _Desk(workers)
    routes = [*_static_routes(), Route("/setup", JSONResponse(page_setup()), methods=["GET"])]
    routes += [Route(f"/{kind}", desk.respond, methods=["POST"]) for kind in MEDIA_TYPES]
    return Guard(Starlette(routes=routes, lifespan=lifespan), names)


def _static_routes() -> Iterable[Route]:
    """The files are read once, so that no request ever leads to a path."""
    for file in resources.files("evencut.web").joinpath("static").iterdir():
        if media_type := _STATIC_TYPES.get(PurePosixPath(file.name).suffix):
            path = "/" + file.name.removesuffix("index.html")
            yield Route(path, Response(file.read_bytes(), media_type=media_type), methods=["GET"])


class _Desk:
    """Takes in requests, within the limits, and hands them to the workers unread."""

    def __init__(self, workers: Workers) -> None:
        self.workers, self.waiting = workers, 0

    async def respond(self, request: Request) -> Response:
        kind = request.scope["path"].removeprefix("/")
        self.waiting += 1
        try:
            reply = await self._reply(kind, request)
        except ClientDisconnect:
            reply = refusal(400, "The request broke off.")
        finally:
            self.waiting -= 1
        media_type = MEDIA_TYPES[kind] if reply.status == 200 else JSON
        return Response(reply.body, reply.status, media_type=media_type)

    async def _reply(self, kind: str, request: Request) -> Reply:
        # No form on another site can send this type, and a script would have to ask first.
        if request.headers.get("content-type", "").partition(";")[0] != JSON:
            return refusal(415, "The request must be JSON.")
        if self.waiting > limits.WAITING:
            return refusal(503, limits.BUSY)
        try:
            body = await asyncio.wait_for(_body(request), limits.UPLOAD_SECONDS)
        except asyncio.TimeoutError:
            return refusal(408, f"The upload took more than {limits.UPLOAD_SECONDS} seconds.")
        if body is None:
            return refusal(413, limits.TOO_LARGE)
        # All that can still come from the browser is word that it has gone.
        gone = asyncio.ensure_future(request.receive())
        try:
            return await self.workers.reply(kind, body, gone)
        finally:
            gone.cancel()


async def _body(request: Request) -> bytearray | None:
    """The whole body, or None as soon as it is known to be too large."""
    if int(request.headers.get("content-length", 0)) > limits.REQUEST:
        return None
    body = bytearray()
    async for part in request.stream():
        body += part
        if len(body) > limits.REQUEST:
            return None
    return body
