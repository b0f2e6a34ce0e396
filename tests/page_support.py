"""Ask what the page asks: in this process with ``Form``, or of a real server with ``serving``."""

import base64
import contextlib
import http.client
import json
import os
import re
import signal
import subprocess
import sys
from pathlib import Path
from urllib.parse import urlsplit

from evencut.web.answer import reply_to


def sent(source):
    if isinstance(source, Path):
        source = source.name, source.read_bytes()
    if isinstance(source, tuple):
        return {"name": source[0], "base64": base64.b64encode(source[1]).decode()}
    return source if source is None else {"text": source}


def text_of(words):
    return "".join(word if isinstance(word, str) else f"[{word['text']}]" for word in words)


class Form:
    """A table is typed text, a Path, or a file's name and content."""

    def __init__(self, job, table, districts=None, **fields):
        self.job, self.table, self.districts, self.fields = job, table, districts, fields

    def body(self):
        sources = {"table": sent(self.table), "districts": sent(self.districts)}
        return json.dumps({"job": self.job, "fields": self.fields, "lot": 7, **sources}).encode()

    def reply(self):
        return json.loads(self.file("answer"))

    def file(self, kind):
        status, body = reply_to(kind, self.body())
        assert status == 200, body
        return body

    def rows(self):
        return json.loads(self.file("json"))["rows"]

    def votes(self):
        return {row["name"]: row["votes"] for row in self.rows()}

    def click(self, button):
        return Form(self.job, self.table, self.districts, **self.fields | button["changes"])

    def preview(self):
        return self.reply()["previews"]["table"]

    def row(self, number):
        return next(row for row in self.preview()["rows"] if row["number"] == number)


def in_bash(command, folder):
    path = str(Path(sys.executable).parent) + os.pathsep + os.environ["PATH"]
    environment = os.environ | {"PATH": path}
    run = subprocess.run(["bash", "-c", command], cwd=folder, env=environment, capture_output=True)
    assert run.returncode == 0, run.stderr
    return run.stdout


@contextlib.contextmanager
def serving(*flags, **options):
    """``evencut serve`` on a free port of loopback. It must end on Ctrl-C, and print no error."""
    command = [sys.executable, "-m", "evencut", "serve", "--port", "0", *flags]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}

    def allow_ctrl_c():  # which a background job would inherit as ignored
        signal.signal(signal.SIGINT, signal.SIG_DFL)

    with subprocess.Popen(command, preexec_fn=allow_ctrl_c, **pipes, **options) as server:
        try:
            yield re.search(r"http://\S+", server.stdout.readline())[0]
        finally:
            server.send_signal(signal.SIGINT)
            try:
                # The workers share standard error, which so ends only when they all have.
                errors = server.communicate(timeout=60)[1]
            finally:
                server.kill()
        assert (server.returncode, errors) == (130, "")


def connect(url):
    return contextlib.closing(http.client.HTTPConnection(urlsplit(url).netloc, timeout=60))


def fetch(url, path, body=None, **headers):
    """The response, with its body as ``content``."""
    headers = {"Content-Type": "application/json"} | headers
    with connect(url) as connection:
        connection.request("GET" if body is None else "POST", path, body, headers)
        response = connection.getresponse()
        response.content = response.read()
    return response
