"""The compiled kernel. Arrays are contiguous; weights are float64 or int64."""

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

_Values: TypeAlias = NDArray[Any]
_Counts: TypeAlias = NDArray[np.int64]
_Bytes: TypeAlias = NDArray[np.uint8]
_Bound: TypeAlias = int | _Counts
_Code: TypeAlias = tuple[int, int, int, int]  # see engine.divisors
_Machine: TypeAlias = tuple[str, int]  # the vector width and the number of threads
_Candidate: TypeAlias = tuple[Any, int]  # an int or a float, and j

def widths() -> list[str]:
    """The vector widths that this processor runs, the widest first."""

def solve(
    values: _Values, code: _Code, low: _Bound, high: _Bound, k: int, /
) -> tuple[_Candidate | None, bool, int, int]:
    """The candidate of rank k, whether the input is valid, and its least and most total."""

def survey(
    values: _Values,
    code: _Code,
    low: _Bound,
    high: _Bound,
    machine: _Machine,
    places: _Counts,
    picked: _Values,
    /,
) -> tuple[bool, float, float, int, int]:
    """Fill ``picked``; return validity, the sum as ``a + b * 2**128``, and the extreme totals."""

def tally(
    values: _Values,
    code: _Code,
    low: _Bound,
    high: _Bound,
    machine: _Machine,
    candidate: _Candidate,
    counts: _Counts,
    tied: NDArray[np.bool_],
    /,
) -> int:
    """Fill ``counts``, mark ``tied`` (which comes zeroed), and return the total."""

def split(
    values: _Values,
    code: _Code,
    low: _Bound,
    high: _Bound,
    machine: _Machine,
    first: _Candidate,
    second: _Candidate,
    stride: int,
    kept: _Values,
    kept_low: _Counts | None,
    kept_high: _Counts | None,
    /,
) -> tuple[int, int, int, int, int, int, int]:
    """Each candidate's total and ties, the settled total, the band's size, how many were kept."""

def solve_rows(
    matrix: _Values,
    code: _Code,
    machine: _Machine,
    k: _Counts,
    low: _Counts,
    high: _Counts,
    has_shares: bool,
    share_top: _Counts,
    share_bottom: _Counts,
    counts: _Counts,
    status: _Bytes,
    tied: _Bytes,
    /,
) -> None:
    """Fill the last three. The options have the matrix's shape and any strides."""

def list_counts(items: list[Any], code: _Code, k: int, /) -> bytes | None:
    """The int64 counts of a list of machine numbers; None if it ties or needs more care."""

def decimal_sums(values: NDArray[np.float64], machine: _Machine, /) -> dict[int, int]:
    """The exact sum, as the digits at each decimal exponent."""

def copy(source: _Bytes, target: _Bytes, machine: _Machine, /) -> None:
    """Copy on several threads."""
