"""The apportionment methods, and the many ways in which people name them."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Callable
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple

from evencut.engine.divisors import (
    MAX_SPREAD,
    WHOLE_PIECES,
    Custom,
    Divisors,
    Geometric,
    Harmonic,
    Linear,
    WithFirst,
)
from evencut.engine.problem import Quota
from evencut.errors import InputError, bad_value
from evencut.inputs.numbers import Exact, to_exact
from evencut.messages import Message, Option
from evencut.text import exact, listing, quote
from evencut.typing import Number


class Method(NamedTuple):
    """A rule for apportioning, as ``linear_method`` and ``custom_method`` return it.

    Pass it as ``method``. Only its ``name`` is public.
    """

    name: str
    divisors: Divisors | None  # None for largest remainders
    slope: Exact = 1  # of the sequence as people write it, which a first divisor follows
    quota: Quota | None = None  # None for a divisor method


def _quota_names(name: str) -> str:
    """The ways to say "largest remainders with this quota"."""
    forms = "{0}-quota quota-{0} {1}-{0} {1}s-{0} {1}-{0}-quota {1}s-{0}-quota {0}-{1} {0}-{1}s"
    return forms.format(name, "largest-remainder")


_ALIASES = {
    Method("dhondt", WHOLE_PIECES): "jefferson greatest-divisors hondt hagenbach-bischoff",
    Method("sainte-lague", Linear(2, 1), 2): (
        "webster schepers major-fractions sainte-lague-schepers webster-sainte-lague "
        "saint-lague st-lague"
    ),
    Method("modified-sainte-lague", Linear(2, 1, Fraction(7, 5)), 2): (
        "sainte-lague-modified modified-saint-lague modified-webster"
    ),
    Method("adams", Linear(1, 0)): "smallest-divisors",
    Method("huntington-hill", Geometric()): "hill huntington hill-huntington equal-proportions",
    Method("dean", Harmonic()): "harmonic-mean",
    Method("danish", Linear(3, 1), 3): "",
    Method("imperiali", Linear(1, 2)): "",
    Method("largest-remainder", None, quota=Quota.HARE): (
        f"hamilton hare hare-niemeyer vinton largest-remainders {_quota_names('hare')}"
    ),
    Method("droop", None, quota=Quota.DROOP): _quota_names("droop"),
    Method("hagenbach-bischoff-quota", None, quota=Quota.HAGENBACH_BISCHOFF): (
        _quota_names("hagenbach-bischoff")
    ),
    Method("imperiali-quota", None, quota=Quota.IMPERIALI): _quota_names("imperiali"),
}
METHODS = {method.name: method for method in _ALIASES}
SPELLINGS = METHODS | {
    alias: method for method, aliases in _ALIASES.items() for alias in aliases.split()
}
# What ``compare`` shows by default. These are keys of its output, so they are fixed.
COMPARED = (
    *("dhondt", "sainte-lague", "modified-sainte-lague", "adams", "huntington-hill", "dean"),
    *("danish", "imperiali", "largest-remainder", "droop"),
)

_FIRST_DIVISOR = Option("first_divisor")
_LINEAR = r"\s*(?P<a>[\d./]+)?\s*[*·]?\s*j\s*(?:\+\s*(?P<b>[\d./]+))?\s*"


def linear_method(a: Number, b: Number) -> Method:
    """The divisor method with d(j) = a·j + b, for j = 0, 1, 2, ...

    Args:
        a: The step from one divisor to the next, above zero.
        b: The first divisor, zero or more.

    Returns:
        A method to pass as ``method``.

    Raises:
        InputError: ``a`` or ``b`` is not such a number.

    >>> linear_method(1, 0.25).name
    '1j+0.25'
    """
    slope, offset = _slope(a), to_exact(b, Option("b"))
    return Method(f"{exact(slope)}j+{exact(offset)}", Linear(slope, offset), slope)


def custom_method(
    divisor: Callable[[int], Number], *, a: Number, b_low: Number, b_high: Number
) -> Method:
    """The method with your own increasing d(j), where a·j + b_low <= d(j) <= a·j + b_high.

    Args:
        divisor: The function from j = 0, 1, 2, ... to d(j).
        a: The slope of the two lines between which the divisors lie, above zero.
        b_low: Where the lower line starts.
        b_high: Where the upper line starts, at most 1,000 times ``a`` above the lower.

    Returns:
        A method to pass as ``method``.

    Raises:
        InputError: The divisors do not increase, or leave their lines. The first 100 are
            checked now, and any other when it is used.

    >>> custom_method(lambda j: 2 * j + 1 + j % 2, a=2, b_low=1, b_high=2).name
    'custom'
    """
    if not callable(divisor):
        raise bad_value(Option("divisor"), divisor, "give a function from j to d(j)")
    slope = _slope(a)
    low, high = to_exact(b_low, Option("b_low")), to_exact(b_high, Option("b_high"))
    sequence = Custom(divisor, slope, low, high)
    for j in range(100):
        sequence.ratio(j)
    return Method("custom", _narrow(sequence, "b_low and b_high"), slope)


def find_method(method: object, first_divisor: Number | None = None) -> Method:
    """The method that a name, a formula such as ``3j+1`` or a Method stands for."""
    if isinstance(method, str):
        method = SPELLINGS.get(method) or _by_text(method)
    if not isinstance(method, Method):
        fix = "give a name such as 'dhondt', or the result of linear_method or custom_method"
        raise bad_value(Option("method"), method, fix, list(METHODS))
    return method if first_divisor is None else _with_first(method, first_divisor)


@lru_cache(maxsize=64)
def _by_text(text: str) -> Method:
    if len(text) < 200 and (formula := re.fullmatch(_LINEAR, text)):
        return linear_method(formula["a"] or 1, formula["b"] or 0)
    names = {_letters(name): name for name in SPELLINGS}
    letters = _letters(text[:200])
    for key in (letters, letters.removesuffix("s")):
        if key in names:
            return SPELLINGS[names[key]]
    import difflib

    offered = f"the methods are {listing(list(METHODS), 12)}, or a formula such as 3j+1"
    choices = list(METHODS)
    # Imperiali and Hagenbach-Bischoff each name divisors too, which give other seats.
    if "quota" in letters or "remainder" in letters:
        names = {key: name for key, name in names.items() if SPELLINGS[name].divisors is None}
        choices = [name for name in choices if METHODS[name].divisors is None]
        offered = f"the methods with a quota are {listing(choices, 12)}"
    nearest = difflib.get_close_matches(letters, names, n=1, cutoff=0.5)
    hint = f"did you mean '{names[nearest[0]]}'? " if nearest else ""
    raise InputError(
        f"no method is called {quote(text)}", hint + offered, option="method", choices=choices
    )


def _letters(name: str) -> str:
    """A name without its accents, case, punctuation or the word "method"."""
    plain = re.sub(r"[^a-z0-9]", "", unicodedata.normalize("NFKD", name).lower())
    return plain.removeprefix("methodof").removesuffix("method")


def _with_first(method: Method, given: Number) -> Method:
    rest = method.divisors
    if rest is None:
        raise InputError(f"{method.name} has no divisors", Message("leave out ", _FIRST_DIVISOR))
    first = Fraction(to_exact(given, _FIRST_DIVISOR), method.slope)
    if first**rest.power >= rest.at(1):
        second = float(rest.at(1)) ** (1 / rest.power) * method.slope
        raise bad_value(_FIRST_DIVISOR, given, f"give less than the second, which is {second:.4g}")
    changed = (
        Linear(1, rest.at(1) - 1, first) if isinstance(rest, Linear) else WithFirst(rest, first)
    )
    return method._replace(divisors=_narrow(changed, "the first divisor and the second"))


def _slope(given: Number) -> Exact:
    slope = to_exact(given, Option("a"))
    if not slope:
        raise InputError(
            "is 0, so the divisors do not increase", "give a slope above zero", place=Option("a")
        )
    return slope


def _narrow(divisors: Divisors, what: str) -> Divisors:
    if divisors.high - divisors.low > MAX_SPREAD:
        raise InputError(
            "are too far apart", f"keep them within {MAX_SPREAD:,} times a", place=what
        )
    return divisors


def placing_method(method: Method) -> Method:
    """The method with its first divisor in step with the others, as 1 is with 3, 5, 7."""
    divisors = method.divisors
    if not isinstance(divisors, Linear) or not divisors.at(0) or divisors.at(1) <= 1:
        raise InputError(
            f"needs divisors that start above zero and rise in equal steps, unlike {method.name}",
            "choose a method such as sainte-lague or dhondt",
            place=Option("levelling"),
            option="method",
        )
    return method._replace(divisors=Linear(1, divisors.at(1) - 1))
