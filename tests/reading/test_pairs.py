"""Names and values that are typed as they would be on a command line."""

import pytest

from evencut import InputError, read_lengths, read_votes


@pytest.mark.parametrize(
    "text",
    [
        "Red=5200\nNew Blue=3100\n",
        "Red=5200 New Blue=3100",
        "Red = 5200, New Blue = 3100,",
        "Red=5 200;New Blue=3 100",
        "Red: 5200, New Blue: 3100",
        "Red:5200 New Blue:3100",
        "Party=Votes\r\nRed=5200\r\n\r\nNew Blue=3100",
    ],
)
def test_pairs(text):
    assert read_votes(text.encode()).to_dict() == {"Red": 5200, "New Blue": 3100}


def test_a_unit_belongs_to_the_length_before_it():
    boards = read_lengths(b"Oak=2.4 m Ash=1.8 m\nElm=2x0.5m")
    assert (list(boards.names), sum(boards) * 10) == (["Oak", "Ash", "Elm", "Elm"], 52)


@pytest.mark.parametrize(
    ("text", "names"),
    [
        ("E=mc2,5\nPV=nRT,7", ["E=mc2", "PV=nRT"]),
        ("a=1;5\nb=2;7", ["a=1", "b=2"]),
        ("Ward: North,5\nWard: South,7", ["Ward: North", "Ward: South"]),
        ("Shift 10:30,5\nShift 11:30,7", ["Shift 10:30", "Shift 11:30"]),
    ],
)
def test_a_sign_within_a_name_is_no_pair(text, names):
    assert list(read_votes(text.encode()).names) == names


def test_a_comma_in_a_value_is_not_guessed():
    with pytest.raises(InputError, match="two ways"):
        read_votes(b"Red=5,200\nBlue=3,100")


def test_a_line_that_may_hold_several_entries_is_refused():
    with pytest.raises(InputError, match="one entry or several"):
        read_lengths(b"Oak 2400 Ash 1800")
