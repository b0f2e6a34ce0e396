"""The errors that evencut raises on purpose, and its warnings."""

from __future__ import annotations

import copy
import importlib
import inspect
import warnings
from collections.abc import Sequence
from types import ModuleType
from typing import TypeVar

from evencut.messages import Message, joined, options_in
from evencut.text import quote

_Error = TypeVar("_Error", bound="EvencutError")


class EvencutError(ValueError):
    """The base of every error that evencut raises on purpose.

    The message reads "place cause: fix", and each part is an attribute too.

    Attributes:
        place: Where the fault lies, such as ``weights[2]``. It is empty if no one place is wrong.
        cause: What is wrong.
        fix: What to do about it.
        option: The name of the argument whose change would mend it, or None.
        choices: The values that this argument could take, where only a few are possible.
    """

    def __init__(
        self,
        cause: str = "",
        fix: str = "",
        *,
        place: str = "",
        option: str | None = None,
        choices: Sequence[str] = (),
    ) -> None:
        mentioned = (found.name for text in (fix, place, cause) for found in options_in(text))
        self.place, self.cause, self.fix = place, cause, fix
        self.option, self.choices = option or next(mentioned, None), tuple(choices)
        # A cause that ends its line, as a list does, has the fix below it.
        joint = "" if cause.endswith("\n") else ": "
        self._message = joined(joint, [joined(" ", [place, cause]), fix])
        super().__init__(str(self._message))

    def __str__(self) -> str:
        return str(self._message)


class InputError(EvencutError):
    """The input cannot be used. The message names the place and the fix."""


class UnknownNameError(InputError, KeyError):
    """A name matches nobody. It is a KeyError too, as ``result["name"]`` should raise."""


class MissingFileError(InputError, FileNotFoundError):
    """There is no such file. It is a FileNotFoundError too, as ``open`` would raise."""


class InfeasibleError(EvencutError):
    """The input is well formed, but nothing satisfies it."""


class NoVotesError(InputError, InfeasibleError):
    """A district has seats to fill and no votes. That is bad input, which nothing satisfies."""


class TieError(EvencutError):
    """A tie decides a seat and the tie rule is ``"error"``."""


class MissingExtraError(EvencutError, ImportError):
    """An optional dependency is not installed. The message says how to install it."""


def message_of(error: EvencutError) -> Message:
    """An error's whole text, with its options ready to be reworded."""
    return error._message


def within(place: str, error: _Error, joint: str = ": ") -> _Error:
    """The same error, in a wider place such as a file, a row or a district."""
    wider = copy.copy(error)
    wider.place = joined(joint, [place, error.place])
    wider._message = Message(place, joint, error._message)
    wider.args = (str(wider._message),)
    return wider


def with_fix(error: _Error, fix: str) -> _Error:
    """The same fault with other advice."""
    message = message_of(error)
    # An error that was put in a wider place has joined its parts in a way of its own.
    before = message.parts[: len(message.parts) - len(Message(error.fix).parts)]
    changed = copy.copy(error)
    changed.fix, changed._message = fix, Message(*before, fix)
    changed.args = (str(changed._message),)
    return changed


def bad_value(place: str, value: object, fix: str, choices: Sequence[str] = ()) -> InputError:
    """The error "place is value: fix"."""
    return InputError(f"is {quote(value)}", fix, place=place, choices=choices)


def import_extra(module: str, extra: str, purpose: str) -> ModuleType:
    """Import an optional dependency, or say how to install it."""
    try:
        return importlib.import_module(module)
    except ImportError:
        package = module.partition(".")[0]
        raise MissingExtraError(
            f"{purpose} needs {package}",
            f'run `pip install {package}`, or `pip install ".[{extra}]"` in the evencut checkout',
        ) from None


def warn(text: str) -> None:
    """Issue a RuntimeWarning that names the line that called evencut."""
    frame, level, outermost = inspect.currentframe(), 0, 0
    while frame:
        if frame.f_globals.get("__name__", "").startswith("evencut."):
            outermost = level
        frame, level = frame.f_back, level + 1
    warnings.warn(text, RuntimeWarning, stacklevel=outermost + 2)
