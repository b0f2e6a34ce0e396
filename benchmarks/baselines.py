"""What a good programmer would write without evencut. A length comes back as a float."""

from __future__ import annotations

import ctypes
import heapq
import os
import subprocess
import tempfile
from functools import partial
from pathlib import Path

import numpy as np
from inputs import Array

from evencut.engine.backend import settings

# As in CMakeLists.txt, with the instruction set that the kernel is using.
FLAGS = ["-O3", "-DNDEBUG", "-std=c++20", "-fno-math-errno", "-fno-trapping-math"]
WIDE = {"avx512": ["-mavx512f", "-mavx512dq", "-mfma"], "avx2": ["-mavx2", "-mfma"]}


def _build() -> ctypes.CDLL:
    with tempfile.TemporaryDirectory() as folder:
        built, source = Path(folder, "baselines.so"), Path(__file__).with_suffix(".cpp")
        flags = [*FLAGS, *WIDE.get(settings().width, []), "-shared", "-fPIC"]
        subprocess.run([os.environ.get("CXX", "c++"), *flags, source, "-o", built], check=True)
        return ctypes.CDLL(str(built))


# Built on import, so that no timed call pays for the compiler.
_LIBRARY = _build()


def _compiled(name: str, values: Array, k: int, b: float = 1) -> float:
    function = getattr(_LIBRARY, f"{name}_{values.dtype}")
    function.argtypes = [ctypes.c_void_p, ctypes.c_int64, ctypes.c_int64, ctypes.c_double]
    function.restype = ctypes.c_double
    return 1 / function(values.ctypes.data, values.size, k, b)


def bisection(values: Array, k: int) -> float:
    """Halve the sandwich until a float can no longer tell its ends apart."""
    total, buffer = float(values.sum()), np.empty(values.size)
    low, high = total / (k + values.size), total / k
    while low < (middle := (low + high) / 2) < high:
        np.floor(np.divide(values, middle, out=buffer), out=buffer)
        low, high = (middle, high) if buffer.sum() >= k else (low, middle)
    return low


def heap(values: Array, k: int) -> float:
    """Hand out the pieces one at a time."""
    claims = [(-value, value, 1) for value in values.tolist()]
    heapq.heapify(claims)
    for _ in range(k - 1):
        _, value, pieces = claims[0]
        heapq.heapreplace(claims, (-value / (pieces + 1), value, pieces + 1))
    return -claims[0][0]


def rough_remainders(values: Array, k: int) -> Array:
    """The usual lines for largest remainders, which return the seats."""
    quotas = values * (k / values.sum(dtype=float))
    seats = np.floor(quotas).astype(np.int64)
    left = k - int(seats.sum())
    seats[np.argpartition(seats - quotas, left)[:left]] += 1
    return seats


COMPILED = {
    "the paper's algorithm, C++": partial(_compiled, "sandwich"),
    "jump-and-step, C++": partial(_compiled, "jump_and_step"),
}
