"""All that the page needs to build its forms."""

from __future__ import annotations

from evencut.elections.systems.known import systems
from evencut.elections.systems.system import System
from evencut.reports.elections.systems import SystemsReport
from evencut.web import limits
from evencut.web.examples import EXAMPLES
from evencut.web.fields import FIELDS, FORMS, not_compared, reading_fields

_RULES_IN_VIEW = ("seats", "method", "threshold", "district_threshold", "ties", "levelling")


def page_setup() -> dict[str, object]:
    """The jobs with their fields and examples, the systems, and the limit on uploads."""
    return {
        "jobs": {job: _job(job) for job in FORMS},
        "systems": {name: _system(system) for name, system in systems().items()},
        "notCompared": not_compared(),
        "upload": {"bytes": limits.UPLOAD, "request": limits.REQUEST, "refusal": limits.TOO_LARGE},
    }


def _job(job: str) -> dict[str, object]:
    sections = [
        {"heading": heading, "fields": [field._asdict() for field in fields]}
        for heading, fields in FORMS[job].items()
    ]
    examples = [example._asdict() for example in EXAMPLES[job]]
    return {"sections": sections, "reading": reading_fields(job), "examples": examples}


def _system(system: System) -> dict[str, object]:
    """A system in words, and what it has for the fields that are left empty."""
    (about,) = zip(*SystemsReport([system]).rows().columns.values(), strict=True)
    _, title, years, rules, left_out = about
    empty = {}
    for name in _RULES_IN_VIEW:
        if (value := getattr(system, name)) is not None:
            choices = FIELDS["seats"][name].choices
            empty[name] = f"{choices[value] if choices else value} (law)"
    lines = [f"Years: {years}.", rules, f"Left out: {left_out}"]
    return {"title": title, "lines": lines, "empty": empty}
