"""A plan and a division show the same in Python, in a frame and on the command line."""

from fractions import Fraction as F

import numpy as np
import pandas as pd
import pytest
from cli_support import evencut

from evencut import cake, cut

CROWD = {f"P{i}": {"Mon": 1, "Tue": i % 4, "Wed": i % 3} for i in range(8)}
CROWD_CSV = "who,Mon,Tue,Wed\n" + "".join(
    ",".join(map(str, [name, *row.values()])) + "\n" for name, row in CROWD.items()
)


def test_a_plan_prints_the_commands_table_and_notes():
    run = evencut("cut", "8ft", "-k", 2, "--trim", "1/8")
    assert run.err == 'note: --trim has no unit and is taken as 1 1/2"\n'
    plan = cut(["8ft"], 2, trim="1/8")
    assert repr(plan) == run.out + 'Note: trim has no unit and is taken as 1 1/2".'


def test_a_division_prints_the_commands_tables_and_notes():
    run, division = evencut("cake", stdin=CROWD_CSV), cake.divide(CROWD)
    note = "most is left over, by design: fewer people or {} would leave less"
    assert run.err == f"note: {note.format('--disconnected')}\n"
    assert repr(division) == f"{run.out}Note: {note.format('connected=False')}."
    assert note.format("connected=False") in division._repr_html_()


@pytest.mark.parametrize(
    ("lengths", "k", "options"),
    [
        ([8, 7, 6], 9, {}),
        ([8, 7, 6], 8, {}),
        (["2x2.4m", "180cm"], 7, {"kerf": "3mm", "unit": "mm"}),
        (["8ft", "30in"], 4, {}),
        (["9000000000000000000km", "1km"], 3, {"unit": "mm"}),
    ],
)
def test_the_frame_of_a_plan_is_its_csv_as_exact_numbers(lengths, k, options):
    flags = [f"--{name}={value}" for name, value in options.items()]
    rows = evencut("cut", *lengths, "-k", k, *flags, "--format", "csv").csv()
    expected = [{key: c if key == "unit" else F(c) for key, c in row.items()} for row in rows]
    plan = cut(lengths, k, **options)
    assert plan.to_frame("pandas").to_dict("records") == expected
    offcuts = plan.to_frame("polars")["offcut"].to_list()
    assert offcuts == [float(row["offcut"]) for row in expected]


def test_machine_numbers_stay_machine_numbers_in_a_frame():
    assert set(cut([8, 7, 6], 9).to_frame().dtypes) == {np.dtype("int64")}
    frame = cut(pd.Series([2.5, 1.7]), 5, step=0.1).to_frame()
    assert frame.to_dict("list") == {
        "name": [0, 1],
        "length": [2.5, 1.7],
        "pieces": [3, 2],
        "offcut": [0.1, 0.1],
        "piece_length": [0.8, 0.8],
    }
    assert cut({"a": 0.5, "b": F(1, 4)}, 3).to_frame().length.dtype == np.float64


def test_the_frame_of_a_division_is_its_csv_as_exact_numbers():
    rows = evencut("cake", "--format", "csv", stdin=CROWD_CSV).csv()
    frame = cake.divide(CROWD).to_frame("pandas").fillna({"name": ""})
    words = ("name", "from", "to")
    expected = [{key: c if key in words else F(c) for key, c in row.items()} for row in rows]
    assert frame.to_dict("records") == expected
    unnamed = cake.divide([[1, 0], [3, 2]]).to_frame("polars")
    assert (unnamed["name"].to_list(), unnamed["end"].to_list()) == ([0, 1], [0.5, 2])
