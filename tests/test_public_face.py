"""Every public parameter is explained and typed, and every error says what to change."""

import inspect
import pickle
import re
import subprocess
import sys

import pytest

import evencut
from evencut import cake, reference

NAMED = {
    f"{module.__name__}.{name}": getattr(module, name)
    for module in (evencut, cake, reference)
    for name in module.__all__
}
CLASSES = [item for item in NAMED.values() if inspect.isclass(item)]
FUNCTIONS = {name: item for name, item in NAMED.items() if inspect.isfunction(item)} | {
    f"{kind.__name__}.{name}": method
    for kind in CLASSES
    for name, method in inspect.getmembers(kind, inspect.isfunction)
    if not name.startswith("_") and name != "get"  # which is as in any mapping
}


@pytest.mark.parametrize("name", FUNCTIONS)
def test_every_parameter_is_explained_and_typed(name):
    function = FUNCTIONS[name]
    signature = inspect.signature(function)
    assert function.__doc__
    assert signature.return_annotation is not signature.empty
    for parameter in signature.parameters.values():
        if parameter.name != "self":
            assert re.search(rf"^ +{parameter.name}: \S", function.__doc__, re.M), parameter.name
            assert parameter.annotation not in (parameter.empty, "object", "Any"), parameter.name


def reachable(value, seen):
    """The types of evencut's own that a user meets by following public attributes."""
    items = value if type(value) in (list, tuple) else ()
    if type(value).__module__.startswith("evencut") and type(value) not in seen:
        seen.add(type(value))
        items = [getattr(value, name) for name in dir(value) if not name.startswith("_")]
    for item in items:
        reachable(item, seen)
    return seen


def test_every_type_that_reaches_a_user_is_exported():
    tied, votes = evencut.apportion({"A": 4, "B": 4}, 1), {"N": {"A": 4, "B": 4}}
    results = [
        *(tied, tied.margins(), evencut.apportion([1], 1), evencut.apportion_many([[1]], 1)),
        *(evencut.compare([3, 2], 2), evencut.cut([8], 2), evencut.cut({"A": 8}, 2)),
        *(evencut.apportion_districts(votes, [1]), evencut.biproportional(votes, [1])),
        *(cake.divide({"x": [1, 2], "y": [2, 1]}), cake.divide([[1, 2], [2, 1]])),
    ]
    assert reachable(results, {type(evencut.linear_method(2, 1))}) <= set(CLASSES)


RIGHT_CALLS = """
apportion([5, 3], 4, "dhondt", ties="random", seed=1, threshold="5%").seats.sum()
apportion({"A": 5.5, "B": Fraction(1, 3)}, 4, max_seats={"A": 2}, exempt="B")["A"] + 1
apportion(numpy.ones(3), 4, linear_method(1, 0.5), min_seats=[0, 1, None]).margins().gain
apportion_many([[5, 3]], [4], max_seats=[[3, 3]]).tied.any()
apportion_districts({"N": {"A": 5}}, {"N": 3}).district("N").tie
biproportional([[5, 3]], [3], party_seats=[2, 1]).party_divisors
compare([5, 3], 4, ["dhondt", "adams"])["adams"].seats
cut(["2.4m"], 4, kerf="3mm", unit="mm").length.numerator
cake.divide({"x": [1, 2], "y": [2, 1]}, connected=False).shares
split(Decimal("8.05"), {"A": 1, "B": 2.5}, max_amount={"A": 3})["A"].quantize(Decimal(1))
split(10, [1, 2], method="dhondt")[0].bit_length() + split("1.0", (1, 2), step=0.5)[0]
round_to_sum(numpy.ones(3), step="0.1", total=3).sum() + round_to_sum([0.5], ties="error")[0]
round_table([[0.5]], step=0.1)[0].append(round_table({"N": {"A": 1}}, seed=1))
apportion_groups([5, 3], ["N", "N"], {"N": 4}, "hare", min_seats=1)[0].bit_length()
apportion({"A": 5, "B": 3}, 4, alliances=[["A", "B"]], won={"A": 1}).breakdown["won"].sum()
elect({"A": 5, "B": 3}, "israel", alliances=False, threshold="2%").ties[0].kind
elect([[5, 3]], System(levelling="anywhere"), seats=9, district_seats=[4], won=[[1, 0]]).stranded
elect_many(numpy.ones((2, 3)), systems()["israel"], ties="largest").majority([0, 1]) + 0.5
"""
WRONG_CALLS = """
apportion([5, 3], 4, ties="lottery")
apportion_many([[5, 3]], 4, ties="lottery")
apportion_districts({"N": {"A": 5}}, {"N": 3}, ties="lottery")
biproportional([[5, 3]], [3], ties="lottery")
compare([5, 3], 4, ties="lottery")
apportion(5, 4)
apportion([5, 3], [4])
apportion([5, 3], 4, method=7)
apportion([5, 3], 4).to_frame("arrow")
apportion([5, 3], 4).votes
cut([8], 4, unit="cubit")
cut([8], 4).plot(kind="pie")
cut_length([8], None)
split(10, [1, 2], ties="lottery")
split(10, [1, 2])[0].quantize(1)
split([10], [1, 2])
round_to_sum({"A": 0.5})[0]
round_to_sum([0.5], totl=1)
round_table([[0.5]]).shape
apportion_groups([5, 3], 4, 4)
elect([[5, 3]], district_seats=[4], levelling="everywhere")
elect([[5, 3]], "norway", district_seats=[4]).divisor_range
elect_many([[5, 3]], "israel", treshold="2%")
System(levelling=True)
"""


def test_a_type_checker_takes_right_calls_and_refuses_wrong_ones(tmp_path):
    head = "import numpy\nfrom decimal import Decimal\nfrom fractions import Fraction\n"
    head += "from evencut import *"
    lines = (head + RIGHT_CALLS + WRONG_CALLS).split("\n")
    (tmp_path / "calls.py").write_text("\n".join(lines))

    run = subprocess.run(
        [sys.executable, "-m", "mypy", "calls.py"],
        cwd=tmp_path,
        capture_output=True,
        text=True,
    )
    refused = {lines[int(n) - 1] for n in re.findall(r"^calls.py:(\d+): error", run.stdout, re.M)}
    assert refused == set(WRONG_CALLS.strip().split("\n")), run.stdout


@pytest.mark.parametrize(
    ("options", "place", "option", "choices"),
    [
        ({"ties": "lottery"}, "ties", "ties", ("first", "largest", "random", "error")),
        ({"max_seats": {"A": -1}}, "max_seats['A'] (position 0)", "max_seats", ()),
        ({"threshold": 5}, "threshold", "threshold", ()),
        ({"exempt": "Z"}, "exempt", "exempt", ()),
        ({"min_seats": 2}, "", "min_seats", ()),
        ({"ties": "error"}, "", "ties", ("first", "largest", "random")),
    ],
)
def test_an_error_is_data(options, place, option, choices):
    with pytest.raises(evencut.EvencutError) as caught:
        evencut.apportion({"A": 4, "B": 4}, 3, **options)
    for error in (caught.value, pickle.loads(pickle.dumps(caught.value))):
        assert (error.place, error.option, error.choices) == (place, option, choices)
        assert error.cause
        assert str(error) == f"{place} {error.cause}: {error.fix}".strip()
