"""Lists as people type them: boards with their counts, and a name with a colon."""

from fractions import Fraction

import pytest
from cli_support import evencut

from evencut import InputError, read_lengths, read_valuations, read_votes
from evencut.messages import Doubt


def inches(text, **options):
    boards = read_lengths(text.encode(), **options)
    return [length * {"ft": 12}.get(boards.unit, 1) for length in boards]


@pytest.mark.parametrize(
    "line",
    [
        "{name}, {length}, {count}",
        "{name},{length},{count}",
        "{name}; {length}; {count}",
        "{name}\t{length}\t{count}",
        "{name}: {length}, {count}",
        "{name} {length} {count}",
        "{name} {count} {length}",
        "{name}, {count}, {length}",
        "{count}, {length}, {name}",
        "{count} {name} {length}",
        "{length}, {count}",
        "{count}, {length}",
        "{count} of {length}",
        "{name}: {count} of {length}",
        "{count} boards of {length}",
        "{name}, {length}, {count} pcs",
        "{name} {length} {count} pcs",
        "{count} pcs {name} {length}",
        "{name}, {length}, qty {count}",
        "{name}, {length}, qty: {count}",
        "{name}, {length}, {count} off",
        "{name} ({length}) {count}",
        "- {name} {length} ({count})",
        "{name} 2x4, {length}, {count}",
        "Shelf 7, {length}, {count}",
    ],
)
@pytest.mark.parametrize("more", ["", "Ash, 50 in\n"])
def test_a_whole_number_beside_a_length_is_its_count(line, more):
    boards = [("Oak", "8 ft", 3), ("Pine", "72 1/2 in", 2)]
    lines = [line.format(name=name, length=length, count=n) for name, length, n in boards]
    assert inches("\n".join([*lines, more])) == [96] * 3 + [Fraction(145, 2)] * 2 + [50] * bool(
        more
    )


def test_the_plan_for_a_typed_list():
    flags = "-k", 14, "--kerf", "1/8in", "--step", "1/16in"
    run = evencut("cut", *flags, stdin="My boards:\nOak, 8 ft, 3\nPine, 72 1/2 in, 2\n")
    assert "14 pieces of length 2' 0 1/16\"" in run.out or '14 pieces of length 24 1/16"' in run.out


@pytest.mark.parametrize(
    ("text", "lengths"),
    [
        ("1, 8 ft\n2, 6 ft\n3, 10 ft", [96, 72, 120]),
        ("Board 1 8 ft\nBoard 2 6 ft", [96, 72]),
        ("Oak 2 400 mm\nAsh 1 800 mm", [2400, 1800]),
        ("Oak, 8 ft 3, 2\nAsh, 6 ft 1", [99, 99, 73]),
        ("8 ft, 3 in\n6 ft, 1 in", [99, 73]),
        ("Oak: 2400, 3\nAsh: 1800", [2400] * 3 + [1800]),
        ("Oak=2400, 3\nAsh=1800", [2400] * 3 + [1800]),
        ("Two of 8 ft\nOne Tree, 6 ft", [96, 96, 72]),
        ("Oak, 1, 8 ft\nAsh, 2, 6 ft\nElm, 3, 5 ft", [96, 72, 72, 60, 60, 60]),
        ("1, Oak, 8 ft, 2\n2, Ash, 6 ft, 1", [96, 96, 72]),
        ("Board,Length,Qty\nOak,2400,2\nAsh,1800", [2400, 2400, 1800]),
        ("Oak, 8 ft, 2\nAsh, 6 ft\nTotal, 22 ft", [96, 96, 72]),
        ("2400 mm, 900", [2400, 900]),
        ("A1,30,,,\nB1,40\nC1,50", [30, 40, 50]),
    ],
)
def test_other_numbers_are_no_counts(text, lengths):
    assert inches(text) == lengths


def test_options_name_the_columns_as_they_were_typed():
    text = "3, 8 ft, Oak\n2, 6 ft, Ash\n"
    assert inches(text, where="3=Oak") == inches(text, value=2)[:3] == [96] * 3
    assert inches("Oak 8 ft 3 pcs\nAsh 6 ft", where="1!=Ash") == [96] * 3
    assert inches("Oak, dry, 8 ft, 3\nAsh, wet, 6 ft, 2", where="2=dry") == [96] * 3


def test_what_may_be_a_count_is_not_lost_in_silence():
    for text in (b"8 ft 3\n6 ft 2", b"Oak 2400, 3\nAsh 1800, 2", b"Oak 3 900 mm\nAsh 2 600 mm"):
        assert any(isinstance(note, Doubt) for note in read_lengths(text).notes)
    for text in (
        b"Oak: 8, 3\nOak: 6, 2",
        b"Oak: 2400, 1800\nAsh: 900, 600",
        b"Board,Length\nOak,2400(3)\nAsh,1800",
    ):
        with pytest.raises(InputError):
            read_lengths(text)


@pytest.mark.parametrize("count", ["n/a", "#REF!", "about 3"])
def test_a_bad_count_is_no_part_of_the_name(count):
    run = evencut("cut", "-k", 9, stdin=f"Oak, 8 ft, {count}\nAsh, 6 ft, 2\nElm, 5 ft, 1")
    assert run.status == 2 or "warning:" in run.err


@pytest.mark.parametrize("length", ["n/a", "6 fot", "six", ""])
def test_a_count_does_not_stand_in_for_a_bad_length(length):
    with pytest.raises(InputError, match="row 2"):
        inches(f"Oak, 8 ft, 3\nAsh, {length}, 2")


@pytest.mark.parametrize("text", [b"Ann: 5, 1, 3\nBo: 2, 2, 4", b"Ann:5,1,3\nBo = 2, 2, 4"])
def test_a_colon_after_a_name_loses_no_value(text):
    assert dict(read_valuations(text)) == {"Ann": [5, 1, 3], "Bo": [2, 2, 4]}


def test_a_value_that_may_have_gone_into_the_name():
    assert "put a colon" in read_valuations(b"Ann 5, 1, 3\nBo 2, 2, 4").notes[0]
    assert not read_valuations(b"Flat 1, 1, 3\nFlat 2, 2, 4").notes


def test_a_colon_may_belong_to_the_name():
    assert list(read_votes(b"Lot: 1, 500\nLot: 2, 300")) == ["Lot: 1", "Lot: 2"]
    assert list(read_votes(b"name,votes\nLot: 1,500\nBay: 2,300")) == ["Lot: 1", "Bay: 2"]
