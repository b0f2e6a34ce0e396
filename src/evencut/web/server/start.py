"""Listen on an address, and serve the page until Ctrl-C."""

from __future__ import annotations

import errno
import ipaddress
import os
import socket

from evencut.errors import InputError, bad_value, import_extra
from evencut.messages import Message, Option
from evencut.text import safe

_HOST = Option("host")


def require_web() -> None:
    """Say how to install the server's libraries, if they are missing."""
    for module in ("starlette", "uvicorn"):
        import_extra(module, "web", "the page")


def listen(host: str, port: int) -> socket.socket:
    """A socket that already accepts connections. Port 0 takes any that is free."""
    fix = "give an address of this machine, such as 127.0.0.1, or 0.0.0.0 for all of them"
    try:
        found = socket.getaddrinfo(host, port, type=socket.SOCK_STREAM, proto=socket.IPPROTO_TCP)
    except (OSError, ValueError):
        raise bad_value(_HOST, host, fix) from None
    family, kind, protocol, _, address = min(found, key=lambda one: one[0] != socket.AF_INET)
    try:
        # With its protocol named, asyncio sends small replies without delay.
        return _bound(socket.socket(family, kind, protocol), address)
    except OSError as fault:
        if fault.errno not in (errno.EADDRINUSE, errno.EACCES):
            raise bad_value(_HOST, host, fix) from None
        cause = "is in use" if fault.errno == errno.EADDRINUSE else "is not open to this user"
        other = Option("port", port + 1 if 1024 <= port < 65535 else 8080)
        ways = Message(
            "give another, as in ", other, ", or ", Option("port", 0), " for any free one"
        )
        raise InputError(cause, ways, place=f"port {port} on {safe(host)}") from None


def _bound(listener: socket.socket, address: tuple[object, ...]) -> socket.socket:
    try:
        if os.name == "posix":  # elsewhere this would take a port that is in use
            listener.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        listener.bind(address)
        listener.listen()
    except OSError:
        listener.close()
        raise
    return listener


def is_loopback(listener: socket.socket) -> bool:
    """Whether only this machine can connect."""
    return ipaddress.ip_address(listener.getsockname()[0]).is_loopback


def url_of(listener: socket.socket) -> str:
    """Where a browser on this machine finds the page."""
    address, port = listener.getsockname()[:2]
    address = {"0.0.0.0": "127.0.0.1", "::": "::1"}.get(address, address)
    return f"http://[{address}]:{port}/" if ":" in address else f"http://{address}:{port}/"


def serve(listener: socket.socket, host: str) -> None:
    """Answer requests until a signal ends the program."""
    import uvicorn

    from evencut.web.server.app import make_app

    names = [host] if is_loopback(listener) else [host, socket.gethostname()]
    config = uvicorn.Config(
        make_app(names),
        loop="asyncio",
        ws="none",
        log_level="critical",  # work that Ctrl-C cuts short is no error
        access_log=False,
        server_header=False,
        proxy_headers=False,
        timeout_graceful_shutdown=1,
    )
    uvicorn.Server(config).run([listener])
