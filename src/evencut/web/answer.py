"""Run the job that a form asks for, and give its report as the page shows it, or as a file."""

from __future__ import annotations

import contextlib
import io
import shlex
import warnings
from collections.abc import Iterator
from typing import Any

from evencut.errors import EvencutError, InputError
from evencut.jobs.apportion import apportion_job
from evencut.jobs.cake import cake_job
from evencut.jobs.compare import compare_job
from evencut.jobs.cut import cut_job
from evencut.jobs.listener import Listener, listening
from evencut.jobs.options import flag_words
from evencut.jobs.reading import read_options
from evencut.messages import Doubt, Message, Option, Question, joined
from evencut.reading.read import read_lengths, read_valuations, read_votes
from evencut.reports.figure import save
from evencut.reports.report import Report
from evencut.reports.table import Table
from evencut.reports.write import write_csv, write_json
from evencut.text import safe
from evencut.web import limits
from evencut.web.form import FormError, Submission, Upload, read_form
from evencut.web.preview import previews
from evencut.web.replies import Reply, as_json, refusal
from evencut.web.wording import problem, words

_JOBS = {"cut": cut_job, "apportion": apportion_job, "compare": compare_job, "cake": cake_job}
_READERS: dict[str, Any] = {"cut": read_lengths, "seats": read_votes, "cake": read_valuations}
_MOST_NOTES = 50

_ESCAPES = {"\n": r"\n", "\t": r"\t", "\\": r"\\"}


def reply_to(kind: str, body: bytes) -> Reply:
    """The reply to a request for the ``answer``, or for a ``csv``, ``json``, ``svg`` or ``pdf``."""
    try:
        form = read_form(body)
    except FormError as fault:
        return refusal(fault.status, str(fault))
    if kind == "answer":
        return as_json(200, _answer(form))
    try:
        with _hearing([]):
            content = _file(kind, _report(form, is_drawn=kind in ("svg", "pdf")))
    except EvencutError as fault:
        return as_json(422, {"problem": problem(fault, form)})
    return Reply(200, content) if len(content) <= limits.DOWNLOAD else refusal(422, limits.TOO_LONG)


@contextlib.contextmanager
def _hearing(notes: list[str]) -> Iterator[None]:
    with warnings.catch_warnings(), listening(Listener(notes.append)):
        warnings.showwarning = lambda message, *_, **__: notes.append(Doubt(str(message)))
        yield


def _report(form: Submission, *, is_drawn: bool) -> Report:
    districts = form.uploads.get("districts")
    given = form.given | {"districts": districts and districts.source, "plot": is_drawn}
    return _JOBS[form.command](given)(form.uploads["table"].source)


def _file(kind: str, report: Report) -> bytes:
    content = io.BytesIO()
    text = io.TextIOWrapper(content, "utf-8", "backslashreplace", newline="")
    if kind == "csv":
        write_csv(text, report.rows())
    elif kind == "json":
        write_json(text, report.document())
    else:
        save(report.plot(), content, kind)
    text.flush()
    return content.getvalue()


def _answer(form: Submission) -> dict[str, object]:
    notes: list[str] = []
    if form.unused:
        unused = joined(", ", map(Option, form.unused))
        notes.append(Doubt(Message("methods side by side leave this unused: ", unused)))
    try:
        with _hearing(notes):
            report = _report(form, is_drawn=False)
            notes += report.notes()
            for question in (note for note in notes if isinstance(note, Question)):
                raise InputError(fix=question)
            tables = list(_tables(report.rich_table(), set(report.note_lines())))
    except EvencutError as fault:
        _read_for_show(form)
        return {"problem": problem(fault, form), "previews": previews(form)}
    answer = {"tables": tables, "notes": _notes(notes, form), "command": command_line(form)}
    return {"answer": answer, "previews": previews(form)}


def _read_for_show(form: Submission) -> None:
    """A wrong option stops a job before it reads, but the table should stay in view."""
    upload = form.uploads["table"]
    if not upload.is_opened:
        with contextlib.suppress(EvencutError):
            _READERS[form.job](upload.source, **read_options(form.given))


def _tables(table: Table, note_lines: set[str]) -> Iterator[dict[str, object]]:
    """A table and those after it, less the notes, which the page words in its own way."""
    yield {
        "above": list(map(safe, table.above)),
        "headings": list(map(safe, table.headings)),
        "rows": [list(map(safe, row)) for row in table.rows],
        "align": table.align,
        "below": [safe(line) for line in table.below if line not in note_lines],
        "hasSum": table.has_sum,
    }
    for further in table.after:
        yield from _tables(further, note_lines)


def _notes(notes: list[str], form: Submission) -> list[dict[str, object]]:
    """Each note once, the warnings first."""
    ranked = sorted(dict.fromkeys(notes), key=lambda text: not isinstance(text, Doubt))
    if len(ranked) > _MOST_NOTES:
        ranked[_MOST_NOTES:] = [f"the command lists {len(ranked) - _MOST_NOTES:,} more notes"]
    return [{"isWarning": isinstance(text, Doubt), "words": words(text, form)} for text in ranked]


def command_line(form: Submission) -> str:
    """A file goes by its name. A typed table is part of the command, which so needs no file."""
    table, districts = form.uploads["table"], form.uploads.get("districts")
    words = ["evencut", form.command, _path(table) if table.is_file else "-"]
    if districts:
        words += flag_words(Option("districts"))
        words.append(_path(districts) if districts.is_file else f"<({_printed(districts)})")
    for name, given in form.given.items():
        if given and name != "compare":
            values = given if isinstance(given, tuple) else [given]
            words += (quoted(word) for value in values for word in flag_words(Option(name, value)))
    return ("" if table.is_file else f"{_printed(table)} |\n  ") + " ".join(words)


def quoted(word: str) -> str:
    r"""One word that no shell expands, and that has nothing for a terminal to act on.

    >>> print(quoted("5%"), quoted("$(A) B"), quoted("=A"), quoted("it's\x1b"))
    5% '$(A) B' '=A' $'it\047s\033'
    """
    if not word.isprintable():
        return f"$'{_escaped(word)}'"
    shown = shlex.quote(word)
    return f"'{shown}'" if shown.startswith("=") else shown  # zsh would look for a program


def _path(upload: Upload) -> str:
    return quoted(f"./{upload.label}" if upload.label.startswith("-") else upload.label)


def _printed(upload: Upload) -> str:
    text = _escaped(upload.content.decode()).replace("%", "%%")
    text = _octal("-") + text[1:] if text.startswith("-") else text  # or it is a flag of printf
    return f"printf '{text}'"


def _escaped(text: str) -> str:
    """Text with the escapes that printf and $'...' have in common."""
    odd = {c: _octal(c) for c in set(text) if c == "'" or not c.isprintable()}
    return text.translate(str.maketrans(odd | _ESCAPES))


def _octal(character: str) -> str:
    return "".join(f"\\{byte:03o}" for byte in character.encode("utf-8", "replace"))
