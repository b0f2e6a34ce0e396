"""``evencut serve``."""

from __future__ import annotations

import threading
import webbrowser
from collections.abc import Sequence

from evencut.cli.messages import warn
from evencut.errors import InputError, bad_value
from evencut.inputs.numbers import to_whole
from evencut.jobs.options import Given
from evencut.messages import Option
from evencut.text import quote
from evencut.web.server.start import is_loopback, listen, require_web, serve, url_of

DEFAULT_HOST, DEFAULT_PORT = "127.0.0.1", 8737

INPUTS = ""


def command(inputs: Sequence[str], given: Given) -> None:
    """Open a page in the browser for cutting, seats and cake.

    The page runs on this machine until Ctrl-C, loads nothing from the network, and stores nothing.

    Examples:
      evencut serve
      evencut serve --port 9000 --no-browser
    """
    if inputs:
        raise InputError("is not needed", "drop the file on the page", place=quote(inputs[0]))
    port = DEFAULT_PORT if given["port"] is None else to_whole(given["port"], Option("port"))
    if port > 65535:
        raise bad_value(Option("port"), port, "give a number up to 65535")
    host = DEFAULT_HOST if given["host"] is None else given["host"]
    require_web()
    with listen(host, port) as listener:
        if not is_loopback(listener):
            warn(
                "there is no login, and no encryption: anyone who can reach this machine "
                "can use the page; leave out --host to keep it to yourself"
            )
        url = url_of(listener)
        print(f"evencut is at {url} until you press Ctrl-C", flush=True)
        if not given["no_browser"]:
            # Some browsers do not return until they are closed.
            threading.Thread(target=webbrowser.open, args=(url,), daemon=True).start()
        serve(listener, host)
