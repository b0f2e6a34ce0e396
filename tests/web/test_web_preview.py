"""What the page shows as read is what was counted, and a click changes just that."""

import io
import json
import random
import re
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.parquet
import pytest
from page_support import Form

from evencut.web.answer import reply_to

COUNT = """\
Results of the count

Party,Votes,Members
Red,5301,40
Blue,3117,12
Green,1609,77
Invalid,212,0
Total,10239,129

Source: the returning officer
"""
STATIONS = "Station,Party,Votes\n" + "".join(
    f"{station},{party},{votes}\n"
    for station, counts in [("A", (507, 311, 13)), ("B", (103, 919, 7)), ("Total", (610, 1230, 20))]
    for party, votes in zip(("Red", "Blue", "Invalid"), counts, strict=True)
)
WIDE = "Town,Red,Blue,Green,Total\nNorth,507,311,45,863\nSouth,103,919,71,1093\n"
BY_DISTRICT = "District,Party,Votes\nN,Red,507\nN,Blue,311\nN,Total,818\nS,Red,103\nS,Blue,919\n"


def reasons(form):
    return {row["number"]: row["reason"] for row in form.preview()["rows"] if row["reason"]}


def pressed(form):
    columns = form.preview()["columns"]
    return [
        next((b["text"] for b in own["buttons"] if b.get("isPressed")), None) for own in columns
    ]


def column_button(form, number, text):
    return next(b for b in form.preview()["columns"][number - 1]["buttons"] if b["text"] == text)


def test_each_row_that_is_left_out_has_its_reason():
    form = Form("seats", COUNT, seats="9", where="Party!=Green")
    assert reasons(form) == {
        1: "is above the table",
        6: "has 'Green' in column 1 (Party)",
        7: "counts voters or ballots",
        8: "is a total",
        10: "is a note below the table",
    }
    assert pressed(form) == ["Name", "Votes", None]
    assert form.preview()["summary"] == "5 rows, 3 of them left out"
    assert form.preview()["roles"] == "Name: column 1. Votes: column 2."


@pytest.mark.parametrize(("number", "name"), [(6, "Green"), (7, "Invalid"), (8, "Total")])
def test_a_click_brings_one_row_back_and_another_undoes_that(number, name):
    form = Form("seats", COUNT, seats="9", where="Party!=Green")
    back = form.click(form.row(number)["button"])
    assert list(back.votes()) == ["Red", "Blue", name]
    assert reasons(back).keys() == reasons(form).keys() - {number}
    assert list(back.click(back.row(number)["button"]).votes()) == ["Red", "Blue"]


def test_a_row_comes_back_past_a_filter_that_others_still_fail():
    table = "Year,Party,Votes\n2020,Red,5\n2020,Old,4\n2024,Red,7\n2024,Blue,3"
    form = Form("seats", table, seats="9", where="Year=2024")
    assert reasons(form)[3] == "does not have '2024' in column 1 (Year)"
    assert form.click(form.row(3)["button"]).votes() == {"Old": 4, "Red": 7, "Blue": 3}


def test_rows_that_are_added_up_go_and_come_as_groups():
    form = Form("seats", STATIONS, seats="9", sum=True)
    assert form.votes() == {"Red": 610, "Blue": 1230}
    assert sorted(reasons(form)) == [4, 7, 8, 9, 10]
    assert form.click(form.row(7)["button"]).votes() == {"Red": 610, "Blue": 1230, "Invalid": 20}
    assert form.click(form.row(9)["button"]).votes() == {"Red": 1220, "Blue": 2460}


def test_rows_by_district_and_the_districts_file():
    form = Form("seats", BY_DISTRICT, "District,Seats\nN,3\nS,4\nTotal,7")
    assert (reasons(form), pressed(form)) == ({4: "is a total"}, ["District", "Name", "Votes"])
    assert "Total" in form.click(form.row(4)["button"]).votes()
    districts = form.reply()["previews"]["districts"]
    assert [row["reason"] for row in districts["rows"]] == [None, None, "is a total"]
    assert districts["roles"] == "District: column 1. Seats: column 2."


def test_a_click_picks_another_column():
    form = Form("seats", COUNT, seats="9", where="Party!=Total")
    other = form.click(column_button(form, 3, "Votes"))
    assert other.votes() == {"Red": 40, "Blue": 12, "Green": 77}
    assert pressed(other) == ["Name", None, "Votes"]
    assert other.click(column_button(other, 3, "Votes")).votes() == form.votes()


def test_a_column_has_one_role_at_a_time():
    form = Form("cut", "Board,A,B\nOak,24,3\nAsh,18,2", k="1", value="A", quantity="B")
    assert pressed(form) == ["Name", "Length", "Quantity"]
    assert pressed(form.click(column_button(form, 3, "Length"))) == ["Name", None, "Length"]


def test_the_columns_of_a_wide_table_go_and_come_one_by_one():
    form = Form("seats", WIDE, seats="9", sum=True, value="2-5")
    assert [own["reason"] for own in form.preview()["columns"]] == [*[None] * 4, "is a total"]
    back = form.click(column_button(form, 5, "Bring back"))
    assert back.votes() == {"Red": 610, "Blue": 1230, "Green": 116, "Total": 1956}
    assert back.click(column_button(back, 5, "Leave out again")).votes() == form.votes()
    form = Form("seats", WIDE, seats="9", sum=True, value="2-4")
    assert list(form.click(column_button(form, 3, "Votes")).votes()) == ["Red", "Green"]


def stored(kind):
    lengths, content = np.arange(1, 400_001) * 1009 % 999_983, io.BytesIO()
    if kind == "npy":
        np.save(content, lengths)
    elif kind == "parquet":
        pyarrow.parquet.write_table(pa.table({"Length": lengths}), content)
    else:
        lines = (f"B{n},{length}\n" for n, length in enumerate(lengths.tolist()))
        content.write(f"Board,Length\n{''.join(lines)}".encode())
    return f"long.{kind}", content.getvalue()


@pytest.mark.parametrize("kind", ["csv", "parquet", "npy"])
def test_a_long_file_is_shown_in_part(kind):
    preview = Form("cut", stored(kind), k="5").preview()
    assert re.fullmatch(r"400,000 rows, \d{3} shown", preview["summary"])
    assert preview["rows"][0]["cells"][-1] == "1009"


def test_a_total_deep_in_a_long_table_is_shown():
    rows = [f"P{n},{1000 + n * n}" for n in range(3000)]
    rows.insert(1500, "Invalid votes,77")
    form = Form("seats", "Party,Votes\n" + "\n".join(rows), seats="9")
    assert form.row(1502)["reason"] == "counts voters or ballots"
    assert form.row(1502)["isAfterGap"]


def counted(preview):
    """The sum of the cells that the page shows as votes, and does not strike through."""
    columns = [n for n, own in enumerate(preview["columns"]) if own["isUsed"] and own["hasNumbers"]]
    rows = [row["cells"] for row in preview["rows"] if not row["reason"]]
    return sum(int(re.sub(r"\D", "", cells[n]) or 0) for cells in rows for n in columns)


def buttons_in(reply):
    found = list(reply.get("problem", {}).get("choices", ()))
    for preview in reply["previews"].values():
        found += [row["button"] for row in preview["rows"]]
        found += [button for column in preview["columns"] for button in column["buttons"]]
    return [button for button in found if button and "changes" in button]


def click_around(form, clicks):
    """Every answer on the way counts exactly what is shown. Returns how many there were."""
    chance, answers, last = random.Random(1), 0, form
    for _ in range(clicks):
        reply = form.reply()
        if "answer" in reply:
            last, preview = form, reply["previews"]["table"]
            if form.job == "seats" and "shown" not in preview["summary"]:
                assert counted(preview) == sum(row["votes"] for row in form.rows()), form.fields
            answers += 1
        buttons = buttons_in(reply)
        is_stuck = not buttons or ("problem" in reply and chance.random() < 0.5)
        form = last if is_stuck else form.click(chance.choice(buttons))
    return answers


@pytest.mark.parametrize(
    "form",
    [
        Form("seats", COUNT, seats="9"),
        Form("seats", STATIONS, seats="9", sum=True),
        Form("seats", WIDE, seats="9"),
        Form("seats", WIDE, "North,3\nSouth,4"),
        Form("seats", BY_DISTRICT, "N,3\nS,4"),
        Form("cut", "Board,Length,Qty,Price\nOak,2400,3,12\nAsh,1800,2,9\nTotal,10800,5,", k="4"),
        Form("cake", WIDE),
    ],
)
def test_any_clicks_lead_to_an_answer_or_a_message(form):
    assert click_around(form, 80) > 10


@pytest.mark.parametrize(
    ("file", "fields"),
    [
        ("ApportionmentPopulation2010.xls", {"value": "population"}),
        ("NST-EST2023-POP.xlsx", {"value": "2023"}),
        ("2852bsc.csv", {"where": "Sexo=Total\nPeriodo=2021"}),
        ("kerg2.csv", {"where": "Gebietsart=Bund\nGruppenart=Partei\nStimme=2"}),
    ],
)
def test_official_exports_show_what_is_counted(file, fields, shared_data):
    form = Form("seats", next(shared_data.glob(f"raw/*/{file}")), seats="400", **fields)
    assert counted(form.preview()) == sum(form.votes().values())


def test_every_official_export_is_answered_by_taking_the_first_choices(shared_data):
    for path in sorted(set(shared_data.glob("raw/*/*")) - set(shared_data.glob("raw/*/*.txt"))):
        form = Form("seats", Path(path), seats="100")
        for _ in range(5):
            problem = json.loads(reply_to("answer", form.body()).body).get("problem")
            form = form.click(problem["choices"][0]) if problem else form
        assert problem is None, path.name
