"""The errors that evencut raises on purpose."""

from __future__ import annotations

import importlib
from types import ModuleType


class EvencutError(ValueError):
    """The base of every error below."""


class InputError(EvencutError):
    """The input cannot be used; the message names the place and the fix."""


class InfeasibleError(EvencutError):
    """The input is well formed, but nothing satisfies it."""


class TieError(EvencutError):
    """A tie decides a seat and the tie rule is ``"error"``."""


class MissingExtraError(EvencutError, ImportError):
    """An optional dependency is not installed."""


def import_extra(module: str, extra: str, purpose: str) -> ModuleType:
    """Import an optional dependency, or say how to install it."""
    try:
        return importlib.import_module(module)
    except ImportError:
        package = module.partition(".")[0]
        raise MissingExtraError(
            f"{purpose} needs {package}: run `pip install {package}`, "
            f'or `pip install ".[{extra}]"` in the evencut checkout'
        ) from None
