"""Sentences that mention options, so that each interface can word the options its own way.

Python says ``decimal='comma'``, and the command line ``--decimal comma``. A Message is the Python
wording as a ``str`` and also keeps its parts. Build one from parts, never inside an f-string,
which would keep the text alone.

>>> advice = Message("add ", Option("decimal", "comma"))
>>> print(advice)
add decimal='comma'
>>> reword(advice, lambda option: f"--{option.name} {option.value}")
'add --decimal comma'
"""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import Any


class Message(str):
    """Text made of plain parts and Options."""

    parts: tuple[str, ...]

    def __new__(cls, *parts: str) -> Message:
        message = super().__new__(cls, "".join(parts))
        message.parts = tuple(piece for part in parts for piece in _parts(part))
        return message

    def __getnewargs__(self) -> tuple[Any, ...]:
        return self.parts


class Option(str):
    """An option by its name in Python, with the value to give it if there is one."""

    name: str
    value: object

    def __new__(cls, name: str, value: object = None) -> Option:
        option = super().__new__(cls, name if value is None else f"{name}={value!r}")
        option.name, option.value = name, value
        return option

    def __getnewargs__(self) -> tuple[Any, ...]:
        return self.name, self.value


class Example(Option):
    """An option whose value only shows what to type, so that the page offers no button for it."""


class Choice(str):
    """One of an error's choices, with what taking it would mean."""

    meaning: str

    def __new__(cls, value: str, meaning: str) -> Choice:
        choice = super().__new__(cls, value)
        choice.meaning = meaning
        return choice

    def __getnewargs__(self) -> tuple[Any, ...]:
        return str(self), self.meaning


class Doubt(Message):
    """A note on something that may have changed the answer. The command prints it as a warning."""


class Question(Doubt):
    """A doubt whose options are the possible answers. The page asks it in place of a result."""


class Retry(Option):
    """The same call with these options changed. The command line spells out the whole command."""

    changes: tuple[Option, ...]

    def __new__(cls, *changes: Option) -> Retry:
        retry = str.__new__(cls, ", ".join(changes))
        retry.name, retry.value, retry.changes = changes[0].name, changes[0].value, changes
        return retry

    def __getnewargs__(self) -> tuple[Any, ...]:
        return self.changes


def proposal(proof: str, *changes: Option) -> Message:
    """The end of an error's fix: what proves these options, and on a line of its own, the call."""
    return Message(f"\n{proof}:\n  ", Retry(*changes))


def _parts(text: str) -> tuple[str, ...]:
    return text.parts if isinstance(text, Message) else (text,)


def joined(separator: str, texts: Iterable[str]) -> Message:
    """``separator.join`` of the texts that are not empty, which keeps their options."""
    parts = [part for text in texts if text for part in (separator, text)]
    return Message(*parts[1:])


def options_in(text: str) -> list[Option]:
    """The options that a text mentions."""
    return [part for part in _parts(text) if isinstance(part, Option)]


def reword(text: str, word: Callable[[Option], str]) -> Message:
    """The text with each option as ``word`` has it."""
    return Message(*(word(part) if isinstance(part, Option) else part for part in _parts(text)))
