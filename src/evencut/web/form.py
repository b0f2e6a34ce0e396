"""A request from the page, as a job's options and sources. It has no way to name a path."""

from __future__ import annotations

import base64
import json
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from evencut.reading.source import Source
from evencut.reading.table import InputTable
from evencut.web import limits
from evencut.web.fields import FIELDS, FormField, not_compared

# What messages call each source, where it was typed.
TYPED = {"table": "the table", "districts": "the districts table"}
_LONGEST_NAME = 255
_PLAINLY_UNUSED = ("method", "margins", "order")  # by a comparison, which so needs no warning


class FormError(Exception):
    """A request that the page itself would not send, with its HTTP status."""

    def __init__(self, sentence: str, status: int = 400) -> None:
        super().__init__(sentence)
        self.status = status


@dataclass
class Upload:
    """A file's content or typed text, and the tables that readers have made of it."""

    label: str
    content: bytes
    is_file: bool
    tables: list[InputTable] = field(default_factory=list)
    is_opened: bool = False  # by a reader, which may have found no table

    @property
    def source(self) -> Source:
        """The content for a reader."""
        return Source(content=self._open, name=self.label, watcher=self.tables.append)

    def _open(self) -> bytes:
        self.is_opened = True
        return self.content


@dataclass
class Submission:
    """One state of a form."""

    job: str
    given: dict[str, Any]  # the fields, as a job takes its options
    uploads: dict[str, Upload]  # the table, and any districts
    unused: list[str]  # what was filled in, and has no part in a comparison of methods

    @property
    def fields(self) -> Mapping[str, FormField]:
        """The job's fields by name."""
        return FIELDS[self.job]

    @property
    def command(self) -> str:
        """The command that does the same."""
        if self.job != "seats":
            return self.job
        return "compare" if self.given["compare"] else "apportion"


def read_form(body: bytes) -> Submission:
    """Check a request's shape. What its values mean is the job's to say."""
    try:
        request = json.loads(body)
        job, typed = request["job"], {**request["fields"]}
        given = {name: _value(own, typed.pop(name, None)) for name, own in FIELDS[job].items()}
        keys = ["table", *["districts"] * (job == "seats" and bool(request.get("districts")))]
        uploads = {key: _upload(TYPED[key], request[key]) for key in keys}
        lot = str(int(request.get("lot", 0)))
    except (ValueError, TypeError, LookupError, AttributeError, ArithmeticError, RecursionError):
        raise FormError("The request is not one that the page sends. Reload the page.") from None
    if typed:
        raise FormError("The request has a field that the page lacks. Reload the page.")
    if sum(len(upload.content) for upload in uploads.values()) > limits.UPLOAD:
        raise FormError(limits.TOO_LARGE, 413)
    # The answer, its picture and its files are separate requests, which must draw the same lots.
    if given.get("ties") == "random" and given["seed"] is None:
        given["seed"] = lot
    unused = _set_aside(given, uploads) if given.get("compare") else []
    return Submission(job, given, uploads, unused)


def _value(own: FormField, typed: Any) -> object:
    if own.kind == "switch":
        return {None: False, False: False, True: True}[typed]
    text = "" if typed is None else typed.strip()
    if len(text) > limits.FIELD:
        raise FormError(f"“{own.label}” takes at most {limits.FIELD:,} characters.", 413)
    if own.kind == "lines":
        return tuple(filter(None, map(str.strip, text.split("\n"))))
    return text or None


def _upload(typed_label: str, sent: Mapping[str, Any]) -> Upload:
    if "text" in sent:
        return Upload(typed_label, sent["text"].encode("utf-8", "replace"), is_file=False)
    name = sent["name"].rpartition("/")[2][:_LONGEST_NAME] or "file"
    return Upload(name, base64.b64decode(sent["base64"], validate=True), is_file=True)


def _set_aside(given: dict[str, Any], uploads: dict[str, Upload]) -> list[str]:
    unused = ["districts"] * bool(uploads.pop("districts", None))
    for name in filter(given.get, not_compared()):
        given[name] = _value(FIELDS["seats"][name], None)
        unused += [name] * (name not in _PLAINLY_UNUSED)
    return unused
