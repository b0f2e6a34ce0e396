"""Each job's form: where the options of its command stand on the page."""

from __future__ import annotations

from collections.abc import Mapping
from typing import NamedTuple

from evencut.jobs.options import choices_of
from evencut.options import COLUMN, SHEET, SWITCH, Spec, options_of, sections_of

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
