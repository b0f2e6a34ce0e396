"""Lengths as written on a tape, their units, and how they are shown."""

from fractions import Fraction as F

import pytest
from hypothesis import given
from hypothesis import strategies as st

from evencut.errors import InputError
from evencut.sticks.plan import cut
from evencut.sticks.tape import heading_unit, parse_stock, to_measure
from evencut.sticks.units import MILLIMETRES, LengthFormat, ratio

SPELLINGS = {
    (1, F(12, 5), "m"): ["2.4m", "2.4 M", "2.4\u00a0metres", "2 m 40 cm", "２.４ｍ", "2.4 m."],
    (1, 240, "cm"): ["240 cm", " 240cm ", "2.4e2cm", "240㎝"],
    (1, 8, "ft"): ["8'", "8’", "8′", "8 ft.", "8 feet", "8' 0\""],
    (1, F(33, 4), "ft"): ["8ft 3in", "8'3", "8'-3\"", "8 ft, 3 in.", "8'3''", "8ft3in", "8.25'"],
    (1, F(199, 24), "ft"): ["8' 3 1/2\"", "8′ 3½″", "8’ 3-1/2”", "8' - 3 1/2\"", "8′3 1⁄2′′"],
    (1, F(93, 8), None): ["11-5/8", "11 5/8", "11⅝", "11–5/8", "11-⅝", "11⁵⁄₈", "93/8", "11 5 / 8"],
    (1, F(1, 2), "in"): ['½"', '.5"', "1/2 inch"],
    (3, 2400, None): ["3x2400", "3 X 2400", "3×2400", "3*2400", "3 @ 2400", "3 pcs x 2400"],
    (3, 8, "ft"): ["3 × 8'", "8' x 3", "8ftx3"],
    (2, F(11, 2), None): ["2x5½"],
}


@pytest.mark.parametrize("meaning", SPELLINGS, ids=str)
def test_spellings(meaning):
    for text in SPELLINGS[meaning]:
        count, measure = parse_stock(text)
        assert (count, measure.amount, measure.unit) == meaning, text


@pytest.mark.parametrize(
    ("text", "fix"),
    [
        ("-8'", "negative"),
        ("3x-2", "negative"),
        ("2x2x2x4x8'", "a size such as 2x4x8"),
        ("11-9/8", "less than 1"),
        ("1/0", "denominator"),
        ("1e999999999m", "exponent"),
        ("9" * 5000, "1,000 digits"),
        ("5 kg", "the units are"),
        ("2,4 m", "decimal point"),
        *((t, "give a length") for t in ["", "m", "5 6", "5-6", "1m20", "3in 2ft", "1m 3in"]),
        *((t, "give a length") for t in ["2.4m 80cm", "8ft 96in", "1m 0.5m"]),
        *((t, "give a length") for t in ["5²", "2 m²", "1.2.3", "2.5x3", "8'-", "1'234", "8'13"]),
    ],
    ids=lambda text: text[:20],
)
def test_refusals(text, fix):
    with pytest.raises(InputError, match=f"^here is .*{fix}"):
        parse_stock(text, "here")


def test_headings():
    units = {
        "mm": ["Length (mm)", "length_mm", "LengthMM", "Länge in mm", "mm", "Length/mm"],
        "m": ["Length [m]", "Length (m) in stock", "Length, metres", "Length (in m)"],
        "in": ["Length (in)", 'Length (")', "Length in inches", "length_in", "Length (in.)"],
        None: ["Length", "Length in stock", "Yard stock", "Length (ft-in)", "Sam's", "Item"],
    }
    for unit, headings in units.items():
        assert [heading_unit(heading) for heading in headings] == [unit] * len(headings)


def test_mixed_units_are_converted_exactly():
    plan = cut(["1ft", "304.8mm", "12in", "0.3048m"], 4)
    assert (plan.length, plan.unit, plan.waste) == (1, "ft", 0)
    assert cut(["100mm"], 1, unit="inches").length == F(500, 127)


@pytest.mark.parametrize(
    ("lengths", "options"),
    [
        (["2.4m", "240cm", "240"], {}),
        (["2.4m", "240cm", "240"], {"unit": "cm"}),
        (["2.4m", "1800"], {}),
        (["8' 3\"", "8"], {}),
        (["8' 3\""], {"kerf": "1/8"}),
        (["2.4m", "240cm"], {"kerf": 3}),
        (["2.4m"], {"kerf": 3, "unit": "mm"}),
        (["2.4m"], {"kerf": "3mm", "trim": 1}),
        ([240], {"kerf": "3mm", "trim": "1cm"}),
    ],
)
def test_a_bare_number_beside_mixed_units_is_an_error(lengths, options):
    with pytest.raises(InputError, match="bare number"):
        cut(lengths, 2, **options)


def test_a_bare_number_beside_one_unit_takes_it_and_says_so():
    plan = cut(['24"', "11-5/8"], 3)
    assert plan.length == F(93, 8)
    assert plan.notes == ("lengths without a unit are taken to be in inches",)
    assert cut(["8'"], 2, trim="1/8").notes == ('trim has no unit and is taken as 1 1/2"',)


@pytest.mark.parametrize(
    ("length", "kerf", "unit", "likely"),
    [
        ("8 ft", "1/8", None, "1/8in"),
        ("8 ft", 0.125, "ft", "0.125in"),
        ("96 in", 3, None, "3mm"),
        ("240 cm", 3, None, "3mm"),
        ("2.4 m", 0.3, None, "0.3cm"),
        ("2.4 m", "1/8", None, "1/8in"),
    ],
)
def test_a_bare_kerf_that_is_wider_than_any_saw(length, kerf, unit, likely):
    (note,) = cut([length], 2, kerf=kerf, unit=unit).notes
    assert f"wider than any saw; kerf='{likely}'" in note
    assert not cut([length], 2, kerf=likely, unit=unit).notes


@pytest.mark.parametrize(
    "text", ["3 of 8 ft", "3 pcs 8 ft", "3 pcs of 8'", "8 ft 3 pcs", "8 ft, 3"]
)
def test_counts_in_words(text):
    assert cut([text], 3, unit="in").length == 96


def test_quantities_have_a_limit():
    with pytest.raises(InputError, match="10,000,000 at most"):
        cut(["5", "99999999999999999999x5"], 1)


@given(st.fractions(0, 500, max_denominator=10**4), st.sampled_from([None, *MILLIMETRES]))
def test_what_is_shown_is_exact_or_marked_and_lower(value, unit):
    for text in (LengthFormat(unit).short(value), LengthFormat(unit).given(value)):
        amount, written = to_measure(text.lstrip("~"), "shown")[:2]
        shown = amount * ratio(written, unit)
        assert shown < value if text.startswith("~") else shown == value
        assert value - shown <= F(1, 10)


def test_inches_are_reduced_tape_fractions():
    shown = [LengthFormat("in").short(F(n, 32)) for n in (0, 4, 32, 48, 3200)]
    assert shown == ['0"', '1/8"', '1"', '1 1/2"', '100"']
    assert LengthFormat("ft").short(F(199, 24)) == "8' 3 1/2\""
