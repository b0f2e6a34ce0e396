"""Floats below 2.2e-308, which the processor can be set to treat as zero.

Loading any library that was built with -ffast-math sets that mode, and Python then even prints such
a float as 0.0. Only the kernel can lift it.
"""

from __future__ import annotations

import importlib
import sys
from collections.abc import Callable
from functools import partial, wraps
from typing import ParamSpec, TypeVar

_Arguments = ParamSpec("_Arguments")
_Result = TypeVar("_Result")
_LEAST_NORMAL = sys.float_info.min


def with_subnormals(function: Callable[_Arguments, _Result]) -> Callable[_Arguments, _Result]:
    """Run a function without that mode, and leave the mode as it was found."""

    @wraps(function)
    def guarded(*args: _Arguments.args, **kwargs: _Arguments.kwargs) -> _Result:
        if _LEAST_NORMAL * 0.5 > 0.0:
            return function(*args, **kwargs)
        return _lifted(partial(function, *args, **kwargs))

    return guarded


def _lifted(job: Callable[[], _Result]) -> _Result:
    try:
        run = importlib.import_module("evencut._kernel").with_subnormals
    except ImportError:
        run = None
    return job() if run is None else run(job)
