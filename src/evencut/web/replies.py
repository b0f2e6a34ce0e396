"""What a worker sends back, and how requests and replies travel through its pipes."""

from __future__ import annotations

import json
import struct
from typing import NamedTuple

JSON = "application/json"
# What can be asked for: the answer as the page shows it, or a file of it.
MEDIA_TYPES = {
    "answer": JSON,
    "csv": "text/csv",
    "json": JSON,
    "svg": "image/svg+xml",
    "pdf": "application/pdf",
}
# Each is followed by a body of the size that it ends with.
REQUEST_HEAD = struct.Struct("!8pQ")  # what is asked for
REPLY_HEAD = struct.Struct("!HQ")  # the HTTP status


class Reply(NamedTuple):
    """An HTTP status and a body."""

    status: int
    body: bytes


def as_json(status: int, content: object) -> Reply:
    """A reply in JSON."""
    return Reply(status, json.dumps(content, separators=(",", ":")).encode())


def refusal(status: int, sentence: str) -> Reply:
    """A reply that says why there is no answer, in the shape of any other problem."""
    return as_json(status, {"problem": {"words": [sentence]}})
