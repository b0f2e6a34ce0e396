"""Keep other sites away from the page, and the page away from other sites."""

from __future__ import annotations

import re
from collections.abc import Iterable

from starlette.datastructures import Headers, MutableHeaders
from starlette.responses import PlainTextResponse
from starlette.types import ASGIApp, Message, Receive, Scope, Send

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
