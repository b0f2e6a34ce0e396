"""Arrays of machine numbers: what can become one without loss, and how it compares exactly."""

from __future__ import annotations

import math
import sys
from collections.abc import Sequence
from decimal import Decimal
from typing import Any

import numpy as np
from numpy.typing import NDArray

from evencut.inputs.containers import Decimals, Values
from evencut.inputs.numbers import (
    MAX_COUNT,
    SURE_DIGITS,
    Exact,
    float_at_least,
    float_at_most,
    nearest_float,
)

_WHOLES = {int, *(np.dtype(code).type for code in np.typecodes["AllInteger"])}
_NUMBERS = _WHOLES | {float, np.float16, np.float32, np.float64, np.longdouble}


def machine_array(array: NDArray[Any], narrow: bool = False) -> NDArray[Any] | None:
    """The array as contiguous int64 or float64, or None if that would lose something."""
    dtype, flags = array.dtype, array.flags
    kind, size = dtype.kind, dtype.itemsize
    if kind not in "iuf" or size > 8:
        return None
    if kind == "u" and size == 8:
        if int(array.max(initial=0)) > MAX_COUNT:  # NumPy 1 would compare them as floats
            return None
        return np.require(array, np.uint64, ["C", "A"]).view(np.int64)
    stays = size == 8 or (narrow and dtype.char != "e")
    if stays and dtype.isnative and flags.c_contiguous and flags.aligned:
        return array
    return np.array(array, np.float64 if kind == "f" else np.int64, order="C")


def widened(values: NDArray[Any]) -> NDArray[Any]:
    """Narrow machine numbers as int64 or float64; any others as they are."""
    if values.itemsize == 8 or values.dtype.kind == "O":
        return values
    return values.astype(np.float64 if values.dtype.kind == "f" else np.int64)


def all_usable(values: NDArray[Any]) -> bool:
    """Whether every value is finite and zero or more."""
    if values.dtype.kind == "O" or not values.size:
        return True
    return bool(values.min() >= 0 and (values.dtype.kind != "f" or values.max() < np.inf))


def fit_one_kind(arrays: Sequence[NDArray[Any]]) -> bool:
    """Whether one array of machine numbers could hold all these exactly."""
    kinds = {array.dtype.kind for array in arrays}
    wholes = (array for array in arrays if array.dtype.kind in "iu")
    return "O" not in kinds and (len(kinds) == 1 or all(magnitude(a) <= 2**53 for a in wholes))


def magnitude(values: NDArray[Any]) -> Any:
    """The largest absolute value, as a Python number. NumPy's ``abs`` would wrap at -2**63."""
    low, high = values.min(initial=0), values.max(initial=0)
    return max(high, -low) if values.dtype.kind == "O" else max(high.item(), -low.item())


def nearest_floats(values: NDArray[Any]) -> NDArray[np.float64]:
    """The values as float64, which is infinite past the largest."""
    try:
        return values.astype(float, copy=False)
    except OverflowError:
        return np.array(list(map(nearest_float, values.tolist())))


def at_least(values: NDArray[Any], limit: Exact) -> NDArray[np.bool_]:
    """Which values reach a limit, exactly."""
    if values.dtype.kind == "O":
        return np.asarray(values >= limit, bool)
    # NumPy would round a bare number to the type of a narrow array.
    if values.dtype.kind == "f":
        return values >= np.array([float_at_least(limit)])
    return values > np.array([min(math.ceil(limit) - 1, MAX_COUNT)], np.int64)


def above(values: NDArray[Any], limit: Exact) -> NDArray[np.bool_]:
    """Which values exceed a limit, exactly."""
    if values.dtype.kind == "O":
        return np.asarray(values > limit, bool)
    if values.dtype.kind == "f":
        return values > np.array([float_at_most(limit)])
    return at_least(values, math.floor(limit) + 1)


def usable_array(values: Values) -> NDArray[Any] | None:
    """Numbers as int64 or float64 in one go; None unless all are held exactly and are usable.

    The caller then reads them one by one, which words any error. It may be the caller's own array.
    """
    if type(values) is Decimals:
        return values.floats
    if not isinstance(values, np.ndarray):
        return usable_items(values, set(map(type, values)))
    if type(values) is not np.ndarray:  # it may be masked
        return None
    if values.dtype.kind == "O":
        flat = usable_array(values.ravel().tolist())
        return None if flat is None else flat.reshape(values.shape)
    machine = _as_doubles(values) if values.dtype.char == "g" else machine_array(values)
    return machine if machine is not None and all_usable(machine) else None


def whole_array(values: Values, *, are_caps: bool = False) -> NDArray[np.int64] | None:
    """As ``usable_array``, for whole numbers. A cap of infinity becomes the largest count."""
    values, gaps = without_infinity(values) if are_caps else (values, None)
    wholes = _as_wholes(usable_array(values))
    return wholes if wholes is None or gaps is None else np.where(gaps, MAX_COUNT, wholes)


def without_infinity(caps: Values) -> tuple[Values, NDArray[np.bool_] | None]:
    """An array of maximums with 0 in place of infinity, and where that was."""
    if type(caps) is not np.ndarray or caps.dtype.kind != "f" or caps.max(initial=0) != np.inf:
        return caps, None
    gaps = caps == np.inf
    return np.where(gaps, 0, caps), gaps


def usable_items(items: Sequence[Any], kinds: set[type]) -> NDArray[Any] | None:
    """As ``usable_array``, for items of these types."""
    if not kinds <= _NUMBERS:
        return None
    wide = np.longdouble if np.longdouble in kinds else np.float64
    kind: type = np.int64 if kinds <= _WHOLES else wide
    if len(kinds) == 1 and int not in kinds:
        (kind,) = kinds  # NumPy reads its scalars far quicker without a cast
    try:
        values = usable_array(np.fromiter(items, kind, len(items)))
    except (OverflowError, ValueError):
        return None
    if values is None or kinds <= _WHOLES or kinds.isdisjoint(_WHOLES):
        return values
    return values if values.max() < 2**53 else None  # a larger integer may have been rounded


def short_decimals(items: Sequence[Any], kinds: set[type]) -> NDArray[Any] | None:
    """Decimals and ints as machine numbers, of either sign, if a float prints as each."""
    if not kinds <= {Decimal, int}:
        return None
    try:
        texts = list(map(str, items))
        values = np.array(list(map(float, texts)))
    except ValueError:  # a signalling NaN, or an int too long to print
        return None
    # Zeros at the end are no digits. A database pads its decimals with them.
    is_short = max(map(len, texts)) <= SURE_DIGITS or all(
        len(text.strip("-0.")) <= SURE_DIGITS for text in texts
    )
    sizes = np.abs(values)
    tiny = np.flatnonzero(sizes < sys.float_info.min).tolist()
    if not is_short or not sizes.max() < 2**53 or any(items[i] for i in tiny):
        return None
    return values


def plainest(values: NDArray[Any]) -> NDArray[Any]:
    """Finite numbers as int64 if all are whole, and in any case without a negative zero."""
    wholes = _as_wholes(values) if float(values[0]).is_integer() else None
    return values + 0.0 if wholes is None else wholes


def _as_doubles(values: NDArray[np.longdouble]) -> NDArray[np.float64] | None:
    with np.errstate(all="ignore"):
        doubles = values.astype(np.float64, order="C")
        return doubles if (doubles == values).all() else None


def _as_wholes(values: NDArray[Any] | None) -> NDArray[np.int64] | None:
    if values is None or values.dtype.kind == "i":
        return values
    if values.max(initial=0) >= 2**53:  # where a float may print as another number than it is
        return None
    wholes = values.astype(np.int64)
    return wholes if (wholes == values).all() else None
