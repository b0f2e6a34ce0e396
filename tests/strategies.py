"""Inputs that are rich in ties and near ties."""

import math
from fractions import Fraction

from hypothesis import strategies as st


def _nudged(value, ulps):
    for _ in range(abs(ulps)):
        value = math.nextafter(value, math.inf if ulps > 0 else 0)
    return value


NUMBERS = [
    st.integers(0, 12),
    st.integers(0, 10**6),
    st.builds(lambda a, b: a * 2**53 + b, st.integers(1, 4), st.integers(0, 3)),
    st.builds(lambda a, b: a * 2**64 + b, st.integers(0, 4), st.integers(0, 3)),
    st.integers(0, 30).map(lambda tenths: tenths / 10),
    st.builds(_nudged, st.sampled_from([0.1, 0.2, 0.3, 1.0, 3.0]), st.integers(-2, 2)),
    st.floats(0, 1.7e308),
    st.integers(0, 40).map(lambda steps: steps * 5e-324),
    st.sampled_from([5e-324, 1e-310, 2.5e-308, 1e-300, 1.0, 8.5e307, 1.7e308]),
    st.builds(Fraction, st.integers(0, 12), st.integers(1, 6)),
]

weight_lists = st.one_of([st.lists(n, min_size=1, max_size=9) for n in NUMBERS]).filter(any)


@st.composite
def bounds_for(draw, size, most=6):
    """Each entry's minimum and maximum; a maximum of None is no cap."""
    low = draw(st.lists(st.sampled_from([0, 0, 0, 1, 2]), min_size=size, max_size=size))
    room = st.lists(st.none() | st.integers(0, most), min_size=size, max_size=size)
    return low, [r if r is None else a + r for a, r in zip(low, draw(room), strict=True)]
