"""Try the call that an error proposes, so that it leads to an answer and not to another error."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import Any, TypeAlias, TypeVar

from evencut.errors import InputError, message_of, with_fix
from evencut.messages import Message, Option, Retry, joined, options_in, reword

_Read = TypeVar("_Read")
_Options: TypeAlias = Mapping[str, Any]
_MOST_STEPS = 5


def with_tried_proposals(read: Callable[[_Options], _Read], options: _Options) -> _Read:
    """What ``read`` returns. The call that its error proposes has every option that it needs."""
    try:
        return read(options)
    except InputError as fault:
        if (retry := _proposal(fault, options)) is None:
            raise
        tried = _completed(read, options, retry)
        fix = reword(fault.fix, lambda option: tried if option is retry else option)
        raise with_fix(fault, fix) from None


def _completed(read: Callable[[_Options], object], options: _Options, retry: Retry) -> str:
    """The call with what later errors propose; or its options alone, and the fault that remains."""
    changes, left = list(retry.changes), ""
    for _ in range(_MOST_STEPS):
        try:
            read(_changed(options, changes))
        except InputError as fault:
            more = _proposal(fault, options)
            left = message_of(fault) if more is None else f"{fault.place} {fault.cause}".strip()
        else:
            return Retry(*changes)
        if more is None:
            break
        replaced = {change.name for change in more.changes} - {"where"}
        changes = [*(change for change in changes if change.name not in replaced), *more.changes]
    return Message(joined(" ", retry.changes), "\nThen this is left to mend: ", left)


def _proposal(error: InputError, options: _Options) -> Retry | None:
    retries = (option for option in options_in(error.fix) if isinstance(option, Retry))
    return next((retry for retry in retries if retry.name in options), None)


def _changed(options: _Options, changes: list[Option]) -> _Options:
    conditions = [change.value for change in changes if change.name == "where"]
    changed = {**options, **{change.name: change.value for change in changes}}
    return changed | {"where": (*options["where"], *conditions)}
