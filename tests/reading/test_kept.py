"""``keep_rows`` and ``keep_columns`` count single lines that would be left out."""

import pytest
from cli_support import evencut

from evencut import InputError, read_lengths, read_valuations, read_votes

COUNT = b"Party,Votes\nRed,5301\nBlue,3117\nInvalid,212\nTotal,8630\n"
NESTED = b"Party,Votes\nA,531\nB,317\nSubtotal,848\nC,111\nD,73\nSubtotal,184\nTotal,1032\n"


@pytest.mark.parametrize(
    ("rows", "names"),
    [
        (4, ["Invalid"]),
        ("5", ["Total"]),
        ([4, 5], ["Invalid", "Total"]),
        ("2, 4-9", ["Invalid", "Total"]),
        ([], []),
    ],
)
def test_only_those_rows_come_back(rows, names):
    votes = read_votes(COUNT, keep_rows=rows)
    assert list(votes.names) == ["Red", "Blue", *names]
    assert not [note for note in votes.notes for name in names if name in note]


def test_other_totals_still_add_up_without_a_kept_one():
    assert list(read_votes(NESTED, keep_rows=4).names) == ["A", "B", "Subtotal", "C", "D"]


def test_an_entry_with_the_name_of_a_total_counts_toward_the_real_one():
    table = b"Party,Votes\nA,531\nSum,900\nB,317\nTotal,1748\n"
    with pytest.raises(InputError, match="Sum"):
        read_votes(table)
    assert read_votes(table, keep_rows=3).to_dict() == {"A": 531, "Sum": 900, "B": 317}


def test_a_kept_row_passes_where():
    table = b"Year,Party,Votes\n2020,Old,4\n2020,Red,5\n2024,Red,7\n"
    assert read_votes(table, where="Year=2024", keep_rows=2).to_dict() == {"Old": 4, "Red": 7}


def test_lengths_and_valuations():
    boards = b"Board,Length\nOak,2410\nAsh,1830\nTotal,4240\n"
    assert list(read_lengths(boards, keep_rows=4)) == [2410, 1830, 4240]
    days = b"Name,Sat,Sun,Total\nAnn,1,2,3\nBo,3,4,7\n"
    assert read_valuations(days).stretches == ("Sat", "Sun")
    assert read_valuations(days, keep_columns="Total").stretches == ("Sat", "Sun", "Total")


@pytest.mark.parametrize("rows", ["1", "9", "Total", "4,", "5-4", ""])
def test_a_row_that_holds_no_data_is_refused(rows):
    run = evencut("apportion", "-", "--seats", 5, "--keep-rows", rows, stdin=COUNT)
    assert run.status == 2
    assert run.err.startswith(f"error: --keep-rows is '{rows}': give")


def test_a_large_file_keeps_rows_as_a_small_one_does(monkeypatch):
    rows = [f"P{n},{1000 + n * n}\n" for n in range(2000)]
    table = f"Party,Votes\n{''.join(rows)}Total,{sum(1000 + n * n for n in range(2000))}\n".encode()
    monkeypatch.setattr("evencut.reading.load.LARGE", 1)
    assert (len(read_votes(table)), len(read_votes(table, keep_rows=2002))) == (2000, 2001)
