"""Each job's form: where its options stand on the page, and a request as those options."""

from __future__ import annotations

import base64
import json
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from evencut.jobs.options import choices_of
from evencut.options import COLUMN, SHEET, SWITCH, Spec, options_of, sections_of
from evencut.reading.source import Source
from evencut.reading.table import InputTable
from evencut.web import limits

READING, _DISTRICTS_FILE = "Reading the table", "Reading the districts"
_COMMANDS = {"cut": "cut", "seats": "apportion", "cake": "cake"}
_COMPARE = Spec("compare", SWITCH, "Methods side by side", "The usual ten, for one list.")

# The heading of the fields that are in view, and those fields.
_IN_VIEW = {
    "cut": ("Pieces and saw", ["k", "kerf", "trim", "step"]),
    "seats": ("Rules", ["system", "method", "seats", "threshold", "margins", "compare"]),
    "cake": ("Shares", ["disconnected"]),
}
# The heading under which a job's other fields are folded away.
_FOLDED = {
    "cut": "Fixed length and units",
    "seats": "Ties, thresholds and bounds",
    "cake": "Five or more people",
}
# The sections of the table of options that have a fold of their own, in the page's order.
_FOLDS = {
    "Alliances and seats already won": "Alliances and seats already won",
    "Electoral system": "Alliances and seats already won",
    "Levelling seats, and parties first": "Across districts",
    "Biproportional apportionment": "Across districts",
    "Columns and rows": READING,
    "Reading the file": READING,
    "Several districts": _DISTRICTS_FILE,
}

# What messages call each source, where it was typed.
TYPED = {"table": "the table", "districts": "the districts table"}
_LONGEST_NAME = 255
_PLAINLY_UNUSED = ("method", "margins", "order")  # by a comparison, which so needs no warning


class FormField(NamedTuple):
    """One field, as the browser builds it. A ``lines`` field has a value on each line."""

    name: str
    label: str
    hint: str
    empty: str  # what holds while nothing is typed or chosen
    kind: str
    choices: Mapping[str, str] | None  # of a select: each value with its label


def _field(spec: Spec) -> FormField:
    kind, empty = spec.kind.field, "Automatic" if spec.kind in (COLUMN, SHEET) else spec.empty
    if kind == "select":
        return FormField(spec.name, spec.label, "", empty, kind, choices_of(spec))
    hint = f"{spec.help} One a line." if kind == "lines" else spec.help
    return FormField(spec.name, spec.label, hint, empty, kind, None)


def _form(job: str) -> dict[str, list[FormField]]:
    """A job's fields under their headings."""
    command, (in_view, names) = _COMMANDS[job], _IN_VIEW[job]
    specs = options_of(command) | {"compare": _COMPARE}
    form = {in_view: [specs[name] for name in names], _FOLDED[job]: []}
    form |= {fold: [] for fold in _FOLDS.values()}
    for heading, section in sections_of(command).items():
        fold = _FOLDS.get(heading, _FOLDED[job])
        form[fold] += [spec for spec in section if spec.label and spec.name not in names]
    return {
        heading: [_field(spec) for spec in sorted(section, key=lambda spec: spec.kind is SWITCH)]
        for heading, section in form.items()
        if section
    }


FORMS = {job: _form(job) for job in _COMMANDS}
FIELDS = {
    job: {field.name: field for fields in form.values() for field in fields}
    for job, form in FORMS.items()
}


def reading_fields(job: str) -> dict[str, list[str]]:
    """For the table and for the districts, the fields that say how to read it."""
    headings = {"table": READING, "districts": _DISTRICTS_FILE}
    found = {key: FORMS[job][heading] for key, heading in headings.items() if heading in FORMS[job]}
    return {key: [field.name for field in fields] for key, fields in found.items()}


def not_compared() -> list[str]:
    """What a comparison of methods has no use for."""
    taken = {"compare", *options_of("compare")} - {"method"}
    return ["districts", *(name for name in FIELDS["seats"] if name not in taken)]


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
        given = {
            name: _value(form_field, typed.pop(name, None))
            for name, form_field in FIELDS[job].items()
        }
        keys = ["table", "districts"] if job == "seats" and request.get("districts") else ["table"]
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


def _value(form_field: FormField, typed: Any) -> object:
    if form_field.kind == "switch":
        return {None: False, False: False, True: True}[typed]
    text = "" if typed is None else typed.strip()
    if len(text) > limits.FIELD:
        raise FormError(f"“{form_field.label}” takes at most {limits.FIELD:,} characters.", 413)
    if form_field.kind == "lines":
        return tuple(filter(None, map(str.strip, text.split("\n"))))
    return text or None


def _upload(typed_label: str, sent: Mapping[str, Any]) -> Upload:
    if "text" in sent:
        return Upload(typed_label, sent["text"].encode("utf-8", "replace"), is_file=False)
    name = sent["name"].rpartition("/")[2][:_LONGEST_NAME] or "file"
    return Upload(name, base64.b64decode(sent["base64"], validate=True), is_file=True)


def _set_aside(given: dict[str, Any], uploads: dict[str, Upload]) -> list[str]:
    unused = ["districts"] if uploads.pop("districts", None) else []
    for name in filter(given.get, not_compared()):
        given[name] = _value(FIELDS["seats"][name], None)
        if name not in _PLAINLY_UNUSED:
            unused.append(name)
    return unused
