"""The reader's errors and notes, as the command line words them."""

import contextlib
import re

import pytest

from evencut import InputError
from evencut.cli.messages import as_flag
from evencut.errors import message_of
from evencut.messages import reword


def with_flags(message, args=()):
    return str(reword(message, lambda option: as_flag(option, args)))


@contextlib.contextmanager
def refused(pattern):
    """Like ``pytest.raises``, where the error's text has its options as flags."""
    with pytest.raises(InputError) as caught:
        yield
    shown = with_flags(message_of(caught.value))
    assert re.search(pattern, shown), shown
