"""Notes and errors in the page's words: an option is a field, and a way out is a button.

A sentence is a list of text and buttons. A button has the ``changes`` that it makes to the fields,
or else the ``field`` that it leads to.
"""

from __future__ import annotations

from collections.abc import Collection, Iterable, Sequence
from itertools import pairwise
from typing import Any, TypeAlias

from evencut.errors import EvencutError, message_of, with_fix
from evencut.jobs.options import as_given
from evencut.messages import Choice, Example, Message, Option, Retry, options_in
from evencut.text import quote, safe
from evencut.web.form import TYPED, Submission, reading_fields

Button: TypeAlias = dict[str, Any]
_MOST_CHOICES = 40


def words(text: str, form: Submission) -> list[str | Button]:
    """A message, with a button for each option that it mentions."""
    sentence: list[str | Button] = []
    for part in _parts(text):
        if isinstance(part, list):
            sentence.append(_button(part, form))
        else:
            sentence.append("\n".join(map(safe, part.split("\n"))))
    return sentence


def _parts(text: str) -> list[str | list[Option]]:
    """Text, and the options between it. Those with only a space between them belong together."""
    parts: list[str | list[Option]] = []
    for part in filter(None, Message(text).parts):
        if not isinstance(part, Option):
            parts.append(part)
            continue
        options = list(map(as_given, part.changes if isinstance(part, Retry) else [part]))
        if len(parts) > 1 and parts[-1] == " " and isinstance(before := parts[-2], list):
            parts[-2:] = [before + options]
        else:
            parts.append(options)
    return parts


def changes_for(options: Iterable[Option], form: Submission) -> dict[str, str | bool]:
    """What the fields hold once these options are given. One that repeats gets another line."""
    changes: dict[str, str | bool] = {}
    for name, value in ((option.name, option.value) for option in options):
        if form.fields[name].kind == "lines":
            lines = str(changes[name]).split("\n") if name in changes else form.given[name]
            kept = [line for line in lines if not _is_replaced(line, str(value))]
            changes[name] = "\n".join([*kept, str(value)])
        else:
            changes[name] = value if isinstance(value, bool) else str(value)
    return changes


def _is_replaced(line: str, by: str) -> bool:
    """To keep only ``Year=2024`` ends ``Year=2020``, which would be an alternative to it."""
    column, equals, _ = by.casefold().partition("=")
    is_only = bool(equals) and not column.endswith("!")
    return line == by or (is_only and line.casefold().startswith(f"{column}="))


def _button(options: Sequence[Option], form: Submission) -> Button:
    text = "; ".join(_label(option, form) for option in options)
    if all(_is_change(option, form) for option in options):
        return {"text": text, "changes": changes_for(options, form)}
    return {"text": text, "field": options[0].name}


def _is_change(option: Option, form: Submission) -> bool:
    """Whether a click could give this option, as opposed to leading to its field."""
    if option.value is None or isinstance(option, Example) or option.name not in form.fields:
        return False
    return "\n" not in str(option.value) and form.given[option.name] != option.value


def _label(option: Option, form: Submission) -> str:
    if (field := form.fields.get(option.name)) is None:
        return option.name.replace("_", " ").capitalize()
    value = str(option.value)
    if option.value is None or isinstance(option.value, bool):
        return field.label
    if option.name == "where" and not isinstance(option, Example):
        column, _, cell = value.partition("=")
        verb = "Leave out" if column.endswith("!") else "Keep only"
        column = safe(column.removesuffix("!"))
        column = f"column {column}" if column.isdecimal() and len(column) < 4 else column
        return f"{verb} rows where {column} is {quote(cell) if cell else 'empty'}"
    return f"{field.label}: {safe((field.choices or {}).get(value, value))}"


def problem(error: EvencutError, form: Submission) -> dict[str, object]:
    """An error, and the field or source that it concerns. With choices, it is a question."""
    reading = reading_fields(form.job)
    source = _source_of(error, form)
    owners = {name: key for key, names in reading.items() for name in names}
    if choices := _choices(error, form, owners):
        asked = _sentence(_first_line(message_of(with_fix(error, ""))), error, form)
        field = source or owners.get(error.option or "", "table")
        return {"field": field, "words": asked, "choices": choices}
    # An error may also open with its option, as in: `where` names no column.
    subject = Message(error.place, *Message(error.cause).parts[:1])
    named = [as_given(option).name for option in options_in(subject)]
    named += [source or "", as_given(Option(error.option or "")).name]
    # What no option would mend lies in the table.
    field = next((name for name in named if name in {*form.fields, *reading}), "table")
    return {"field": field, "words": _sentence(message_of(error), error, form)}


def _source_of(error: EvencutError, form: Submission) -> str | None:
    """The table or the districts, if the error's place lies in one."""
    labels = {key: upload.source.label for key, upload in form.uploads.items()}
    found = [key for key, label in labels.items() if error.place.startswith(label)]
    return max(found, key=lambda key: len(labels[key]), default=None)


def _choices(error: EvencutError, form: Submission, reading: Collection[str]) -> list[Button]:
    """What the error offers: the one way that it proposes, those it lists, and other fields."""
    listed = _listed(error, form) if error.option in reading else []
    buttons = [
        _button(way, form) | _condition(after)
        for way, after in pairwise([*_parts(error.fix), ""])
        if isinstance(way, list) and way[0].name in {*reading, "districts"}
    ]
    proposed = []
    for proof, part in pairwise(Message(error.fix).parts):
        if isinstance(part, Retry):
            meaning = f"proposed: {safe(proof.strip().rstrip(':').lower())}"
            proposed = [_button(list(map(as_given, part.changes)), form) | {"meaning": meaning}]
    changing = [button for button in buttons if "changes" in button]
    fields = [
        b["field"] for b in buttons if "field" in b and not (listed and b["field"] == error.option)
    ]
    choices: dict[str, Button] = {}
    for button in (
        *proposed,
        *listed,
        *changing,
        *(_button([Option(name)], form) for name in fields),
    ):
        choices.setdefault(button["text"], button)
    return list(choices.values()) if listed or changing else []


def _condition(after: str | list[Option]) -> Button:
    """A way that is right only if something holds must not look like a proposal."""
    _, has_one, condition = str(after).partition("\n")[0].partition(", if ")
    return {"meaning": f"if {safe(condition.rstrip('.'))}"} if has_one else {}


def _listed(error: EvencutError, form: Submission) -> list[Button]:
    buttons = []
    for choice in error.choices[:_MOST_CHOICES]:
        button = _button([Option(error.option or "", str(choice))], form)
        if "changes" in button and not choice.endswith("=VALUE"):
            meaning = {"meaning": safe(choice.meaning)} if isinstance(choice, Choice) else {}
            buttons.append(button | meaning)
    return buttons


def _first_line(text: str) -> Message:
    """A question without the list below it, for which the page has buttons."""
    parts: list[str] = []
    for part in Message(text).parts:
        if not isinstance(part, Option) and "\n" in part:
            return Message(*parts, part.partition("\n")[0])
        parts.append(part)
    return Message(*parts)


def _sentence(text: str, error: EvencutError, form: Submission) -> list[str | Button]:
    """The words with a capital and a full stop, though a file's name is left as it is."""
    sentence = words(text, form)
    starts_with_a_word = not error.place or error.place.startswith(tuple(TYPED.values()))
    if starts_with_a_word and isinstance(first := sentence[0], str):
        sentence[0] = first[:1].upper() + first[1:]
    if isinstance(last := sentence[-1], str):
        sentence[-1] = last.rstrip(".: \n")
    return [*sentence, "."]
