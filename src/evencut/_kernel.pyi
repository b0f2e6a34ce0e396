"""The compiled kernel. Arrays are contiguous, and weights are machine numbers of any width."""

from collections.abc import Callable
from typing import Any, TypeAlias, TypeVar

import numpy as np
from numpy.typing import NDArray

_Result = TypeVar("_Result")
_Values: TypeAlias = NDArray[Any]
_Counts: TypeAlias = NDArray[np.int64]
_Mask: TypeAlias = NDArray[np.bool_]
_Bytes: TypeAlias = NDArray[np.uint8]
_Bound: TypeAlias = int | _Counts
_Ratio: TypeAlias = tuple[int, int]
_Code: TypeAlias = tuple[int, int, int, int]  # see engine.divisors
_Rule: TypeAlias = _Code | int  # the divisors, or an engine.problem.Quota
_Shift: TypeAlias = tuple[int, int, bool, float]  # a ratio, whether it is negative, the cutoff
_Problem: TypeAlias = tuple[_Values, _Code, _Bound, _Bound, _Mask | None, _Shift | None]
_Machine: TypeAlias = tuple[str, int]  # the vector width and the number of threads
_Candidate: TypeAlias = tuple[Any, int]  # an int, a float or a ratio, and j
_Copies: TypeAlias = tuple[tuple[_Values, _Values], ...]  # to make during the first pass
_Reach: TypeAlias = tuple[int, int] | None  # the least and most total; None for invalid input

def widths() -> list[str]:
    """The vector widths that this processor runs, the widest first."""

def survey(problem: _Problem, machine: _Machine, /) -> tuple[_Reach, float, float]:
    """The reach, and the sum of the weights as ``a + b * 2**128``."""

def exact_sum(problem: _Problem, machine: _Machine, /) -> _Ratio:
    """The sum of the decimals that valid weights print as."""

def mark_above(
    problem: _Problem, machine: _Machine, least: float, most: float, mask: _Mask, /
) -> int:
    """Mark the weights above ``most``, and return how many of the others are above ``least``."""

def decimals(
    values: NDArray[np.float64], machine: _Machine, digits: _Counts, exponents: NDArray[np.int16], /
) -> None:
    """Fill in the decimal that each valid value prints as. Its digits may end in zeros."""

def select(
    problem: _Problem,
    machine: _Machine,
    k: int,
    counts: _Counts | None,
    tied: _Mask | None,
    copies: _Copies,
    /,
) -> tuple[tuple[float, int, int, int] | None, Any]:
    """The candidate of rank k, and the total of ``counts``; or None and the reach.

    The candidate is a weight and j, and then that weight with the shift as a ratio.
    """

def remainders(
    problem: _Problem,
    machine: _Machine,
    k: int,
    quota: int,
    marked: int,
    counts: _Counts,
    tied: _Mask,
    copies: _Copies,
    /,
) -> tuple[int | None, _Reach]:
    """The total of ``counts``, if there is a result, and the reach. See engine.problem.Marked."""

def tally(
    problem: _Problem,
    machine: _Machine,
    candidate: _Candidate,
    counts: _Counts | None,
    tied: _Mask | None,
    /,
) -> tuple[int, int]:
    """Fill ``counts``, mark ``tied`` (which comes zeroed), and return the total and the ties."""

def split(
    problem: _Problem,
    machine: _Machine,
    first: _Candidate,
    second: _Candidate,
    room: int,
    stride: int,
    /,
) -> tuple[int, int, int, int, int, int, tuple[bytes, Any, Any] | None]:
    """Each candidate's total and ties, the settled total, the band's size, and what was kept."""

def solve_rows(
    matrix: _Values,
    rule: _Rule,
    machine: _Machine,
    k: _Bound,
    low: _Bound,
    high: _Bound,
    shares: list[_Ratio],
    which: _Bound,
    counts: _Counts,
    status: _Bytes,
    ties: tuple[int, int, int],
    /,
) -> None:
    """Fill the counts and the status. A bound is one number, or one for each column or cell."""

def solve_groups(
    problem: _Problem,
    rule: _Rule,
    machine: _Machine,
    group_of: _Counts,
    k: _Bound,
    shares: list[_Ratio],
    members: _Counts,
    counts: _Counts,
    status: _Bytes,
    ties: tuple[int, int, int],
    /,
) -> None:
    """Fill the counts, and the status of each group. ``members`` is room to work in."""

def number_keys(keys: _Counts, machine: _Machine, numbers: _Counts, /) -> bytes:
    """Number the keys as they first appear, and return the int64 positions where they do."""

def extent(values: _Values, machine: _Machine, /) -> tuple[float, float, float]:
    """The sum of 64-bit values of either sign, the sum of their magnitudes, and the largest."""

def scale_to_floats(
    counts: NDArray[np.int64], machine: _Machine, reach: int, top: float, bottom: float, /
) -> bool:
    """Overwrite counts with floats, if they are all within reach, which is a power of two."""

def round_to_total(
    values: _Values,
    machine: _Machine,
    rate: float,
    error: float,
    numerator: float,
    largest: float,
    k: int,
    counts: _Counts,
    tied: _Mask,
    /,
) -> tuple[int, bool] | None:
    """The total of ``counts``, and whether they are settled. See kernel/search/rounding.hpp."""

def solve_short(
    items: tuple[Any, ...] | _Values,
    rule: _Rule,
    k: int,
    share: _Ratio | None,
    machine: _Machine,
    /,
) -> tuple[bytes, bytes | None] | None:
    """One row's int64 counts, and its marks if it ties; None if it needs more care."""

def draw_lots(
    counts: _Counts,
    tied: _Mask,
    machine: _Machine,
    size: int,
    start: int,
    least: int,
    most: int,
    change: int,
    /,
) -> tuple[int, bytes]:
    """How many tied entries have won, and the int64 positions of those still undecided."""

def copy(source: _Values, target: _Values, machine: _Machine, /) -> None:
    """Copy on several threads."""

def with_subnormals(job: Callable[[], _Result], /) -> _Result:
    """Run a job with subnormal numbers working, and then put the processor's mode back."""
