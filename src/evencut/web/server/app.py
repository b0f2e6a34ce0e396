"""The routes. They are private, and only the page of the same version uses them."""

from __future__ import annotations

import asyncio
import re
from collections.abc import AsyncIterator, Iterable
from contextlib import asynccontextmanager
from importlib import resources
from pathlib import PurePosixPath

from starlette.applications import Starlette
from starlette.datastructures import Headers, MutableHeaders
from starlette.requests import ClientDisconnect, Request
from starlette.responses import JSONResponse, PlainTextResponse, Response
from starlette.routing import Route
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from evencut.web import limits
from evencut.web.replies import JSON, MEDIA_TYPES, Reply, refusal
from evencut.web.server.workers import Workers
from evencut.web.setup import page_setup

_STATIC_TYPES = {
    ".html": "text/html",
    ".css": "text/css",
    ".js": "text/javascript",
    ".svg": "image/svg+xml",
}

_POLICY = (
    *("default-src 'none'", "script-src 'self'", "style-src 'self'", "connect-src 'self'"),
    # A picture is shown as an image, in which a browser runs and loads nothing.
    "img-src 'self' data:",
    *("base-uri 'none'", "form-action 'none'", "frame-ancestors 'none'"),
    "require-trusted-types-for 'script'",
)
_HEADERS = {
    "Content-Security-Policy": "; ".join(_POLICY),
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "same-origin",
    "Cross-Origin-Opener-Policy": "same-origin",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Cache-Control": "no-store",
}
_LOOPBACK = ("localhost", "127.0.0.1", "::1")
_HOST = re.compile(r"(?:\[([0-9a-f:.]+)\]|([\w.-]+))(?::\d{1,5})?")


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


class Guard:
    """Refuses a foreign Host or Origin, and adds the security headers to every response.

    A foreign site can point a name of its own at this address, which only the Host gives away.
    The port is not compared, since a tunnel or a container may change it.
    """

    def __init__(self, app: ASGIApp, names: Iterable[str]) -> None:
        self.app, self.names = app, {*_LOOPBACK, *map(str.lower, names)}

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        async def send_guarded(message: Message) -> None:
            if message["type"] == "http.response.start":
                MutableHeaders(scope=message).update(_HEADERS)
            await send(message)

        refusal = self._refusal(scope) if scope["type"] == "http" else None
        await (PlainTextResponse(refusal, 403) if refusal else self.app)(
            scope, receive, send_guarded
        )

    def _refusal(self, scope: Scope) -> str | None:
        headers = Headers(scope=scope)
        host = ",".join(headers.getlist("host")).lower()
        found = _HOST.fullmatch(host)
        reached = scope["server"][0].removeprefix("::ffff:")
        if not found or (found[1] or found[2]) not in {*self.names, reached}:
            return "evencut does not answer to this host name. Use the address that it printed."
        if any(origin.lower() != f"http://{host}" for origin in headers.getlist("origin")):
            return "evencut does not answer other sites."
        return None
