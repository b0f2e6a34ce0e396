"""A real ``evencut serve`` on loopback: whom it answers, its limits, and how it starts and ends."""

import asyncio
import gc
import json
import os
import re
import select
import socket
import sys
import time
from pathlib import Path
from urllib.parse import urlsplit

import pytest
from cli_support import evencut
from page_support import Form, connect, fetch, serving

from evencut.web import limits
from evencut.web.server import workers

BOARDS = Form("cut", "8 7 6", k="8").body()
# Lengths with units are read one by one, and no two of these have the same denominator.
SLOW = Form("cut", "".join(f"{n} ft {n % 12} 1/{n + 1} in\n" for n in range(1, 700_000)), k="9")


@pytest.fixture(scope="module")
def url(tmp_path_factory):
    """A server in a folder of its own, where it must leave nothing."""
    folder = tmp_path_factory.mktemp("served")
    with serving("--no-browser", cwd=folder, env=os.environ | {"TMPDIR": str(folder)}) as address:
        yield address
    assert not list(folder.iterdir())


def headline(response):
    assert response.status == 200, response.content
    return json.loads(response.content)["answer"]["tables"][0]["above"][0]


def refusal(response):
    return response.status, json.loads(response.content)["problem"]["words"][0]


def test_it_listens_on_loopback_and_answers(url):
    assert urlsplit(url).hostname == "127.0.0.1"
    assert headline(fetch(url, "/answer", BOARDS)) == "8 pieces of length 7/3 (~2.333333)"
    picture = fetch(url, "/pdf", BOARDS)
    assert (picture.headers["Content-Type"], picture.content[:4]) == ("application/pdf", b"%PDF")


@pytest.mark.parametrize("path", ["/", "/page.js", "/setup", "/nothing", "/answer"])
def test_every_response_has_a_strict_policy(url, path):
    headers = fetch(url, path).headers
    policy = headers["Content-Security-Policy"]
    assert "default-src 'none'" in policy
    assert "frame-ancestors 'none'" in policy
    assert not re.search(r"unsafe|\*|http", policy)
    assert (headers["X-Content-Type-Options"], headers["Cache-Control"]) == ("nosniff", "no-store")
    assert "Access-Control-Allow-Origin" not in headers


@pytest.mark.parametrize(
    ("host", "status"),
    [
        *(("localhost:9", 200), ("LOCALHOST", 200), ("[::1]:8737", 200), ("127.0.0.1", 200)),
        *(("example.org", 403), ("localhost.example.org", 403), ("127.0.0.1.example.org", 403)),
        *(("192.0.2.1", 403), ("localhost@example.org", 403), ("", 403)),
    ],
)
def test_a_foreign_host_is_refused(url, host, status):
    assert fetch(url, "/", Host=host).status == status
    assert fetch(url, "/answer", BOARDS, Host=host).status == status


@pytest.mark.parametrize("origin", ["http://example.org", "null", "http://127.0.0.1:1", ""])
def test_a_foreign_origin_is_refused(url, origin):
    assert fetch(url, "/answer", BOARDS, Origin=origin).status == 403
    assert fetch(url, "/answer", BOARDS, Origin=url.removesuffix("/")).status == 200


def test_a_plain_form_is_refused(url):
    assert fetch(url, "/answer", BOARDS, **{"Content-Type": "text/plain"}).status == 415


@pytest.mark.parametrize("path", ["/../app.py", "/%2e%2e/app.py", "/static/page.js", "/app.py"])
def test_no_address_leads_to_a_file(url, path):
    assert fetch(url, path).status == 404


def test_a_large_upload_is_refused_before_it_is_sent(url):
    response = fetch(url, "/answer", b"", **{"Content-Length": str(limits.REQUEST + 1)})
    assert refusal(response) == (413, limits.TOO_LARGE)


def test_a_large_upload_of_unstated_size_is_refused(url):
    parts = (b" " * 2**20 for _ in range(limits.REQUEST // 2**20 + 1))
    assert refusal(fetch(url, "/answer", parts)) == (413, limits.TOO_LARGE)


def test_slow_work_is_stopped_and_others_are_answered_meanwhile(url):
    with connect(url) as slow:
        slow.request("POST", "/answer", SLOW.body(), {"Content-Type": "application/json"})
        assert headline(fetch(url, "/answer", BOARDS)).startswith("8 pieces")
        assert not select.select([slow.sock], [], [], 0)[0]
        response = slow.getresponse()
        response.content = response.read()
    assert refusal(response) == (422, limits.TOO_SLOW)
    assert headline(fetch(url, "/answer", BOARDS)).startswith("8 pieces")


def test_ctrl_c_ends_work_that_is_under_way():
    with serving("--no-browser") as address, connect(address) as slow:
        slow.request("POST", "/answer", SLOW.body(), {"Content-Type": "application/json"})
        assert headline(fetch(address, "/answer", BOARDS)).startswith("8 pieces")


def test_a_worker_that_is_ended_before_it_has_read_its_request_leaves_no_error(monkeypatch):
    monkeypatch.setattr(workers, "_PROGRAM", "import time; time.sleep(60)")
    errors = []

    async def give_up():
        loop, pool = asyncio.get_running_loop(), workers.Workers()
        loop.set_exception_handler(lambda _, context: errors.append(context["message"]))
        gone = loop.create_future()
        gone.set_result(None)
        await pool.reply("answer", bytearray(2**22), gone)
        await pool.stop()

    asyncio.run(give_up())
    gc.collect()  # a future reports an unread error when it is freed
    assert errors == []


def test_it_opens_the_browser(tmp_path):
    browser, opened = tmp_path / "browser", tmp_path / "opened"
    browser.write_text(f'#!/bin/sh\necho "$1" > {opened}.part && mv {opened}.part {opened}\n')
    browser.chmod(0o755)
    with serving(env=os.environ | {"BROWSER": str(browser)}) as address:
        assert fetch(address, "/").status == 200
        for _ in range(600):
            time.sleep(0 if opened.exists() else 0.1)
    assert opened.read_text().strip() == address


@pytest.mark.parametrize(("flags", "is_warned"), [(["--host", "0.0.0.0"], True), ([], False)])
def test_it_warns_when_others_can_reach_it(flags, is_warned, monkeypatch):
    class Unbound(socket.socket):
        """Stands in for a socket that is open to the network."""

        def getsockname(self):
            return self.address

    def bound(listener, address):
        unbound = Unbound(fileno=listener.detach())
        unbound.address = address
        return unbound

    monkeypatch.setattr("evencut.web.server.start._bound", bound)
    monkeypatch.setattr("evencut.web.server.start.serve", lambda *_: None)
    run = evencut("serve", "--no-browser", *flags)
    assert (run.status, run.out.split()[3]) == (0, "http://127.0.0.1:8737/")
    assert ("warning: there is no login" in run.err) == is_warned


def test_a_busy_port_names_the_fix(url):
    run = evencut("serve", "--no-browser", "--port", urlsplit(url).port)
    assert run.status == 2
    assert re.search(r"is in use: give another, as in --port \d+, or --port 0 ", run.err)


@pytest.mark.parametrize("module", ["starlette", "uvicorn"])
def test_a_missing_extra_names_the_fix(module, monkeypatch):
    monkeypatch.setitem(sys.modules, module, None)
    run = evencut("serve")
    assert run.status == 2
    assert 'pip install ".[web]"' in run.err


@pytest.mark.parametrize(
    ("args", "text"),
    [
        (["--port", "http"], "--port is 'http'"),
        (["--port", "70000"], "up to 65535"),
        (["--host", "a..b"], "--host is 'a..b'"),
        (["votes.csv"], "drop the file on the page"),
    ],
)
def test_bad_arguments(args, text):
    run = evencut("serve", *args)
    assert run.status == 2
    assert text in run.err


def test_the_docs_state_the_limits():
    page = (Path(__file__).parents[2] / "docs" / "web.md").read_text(encoding="utf-8")
    stated = [f"{limits.UPLOAD // 10**6} MB", f"{limits.DOWNLOAD // 10**6} MB"]
    stated += [f"{limits.SECONDS} seconds", f"{limits.MEMORY >> 30} GB", f"{limits.FIELD:,}"]
    assert not [text for text in [*stated, f"| {limits.AT_ONCE}"] if text not in page]
