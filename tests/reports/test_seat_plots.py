import itertools
import xml.etree.ElementTree as ET
from collections import Counter
from pathlib import Path

import numpy as np
import pytest
from cli_support import evencut
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.colors import to_hex

from evencut import InputError, apportion, apportion_districts
from evencut.reports.seat_picture import places

EXAMPLES = Path(__file__).parents[2] / "examples"


def dots(figure):
    (seats,) = figure.axes[0].collections
    return Counter(map(to_hex, seats.get_facecolors())), len(seats.get_offsets())


def svg_dots(path):
    group = ET.parse(path).find(".//*[@id='seats']")
    marks = [mark for mark in group.iter() if "fill" in mark.get("style", "")]
    return Counter(mark.get("style").split("fill: ")[1][:7] for mark in marks)


def test_every_seat_has_a_place_of_its_own():
    for seats in [*range(1, 130), 435, 720, 1500]:
        angles, radii, dot = places(seats)
        points = radii * np.exp(1j * angles)
        assert len(points) == seats
        gaps = np.abs(points[:, None] - points) + 9 * np.eye(seats)
        assert gaps.min() > 2 * dot
        assert radii.max() + dot <= 1 + 1e-9


@pytest.mark.parametrize(("parties", "seats"), [(3, 5), (8, 720), (50, 435)])
def test_one_dot_a_seat_and_every_label_in_view(parties, seats):
    votes = {f"Long party {n:02}": 100 + 1000 // n**3 for n in range(1, parties + 1)}
    votes["Long party 01"] *= 1 if parties != 8 else 50
    figure = apportion(votes, seats, "adams").plot()
    colours, count = dots(figure)
    assert (count, len(colours)) == (seats, min(parties, 12))
    renderer = FigureCanvasAgg(figure).get_renderer()
    boxes = [text.get_window_extent(renderer) for text in figure.axes[0].texts]
    assert len(boxes) == parties + 2
    assert all(figure.bbox.count_contains(box.corners()) == 4 for box in boxes)
    if parties <= 8:
        assert not any(a.overlaps(b) for a, b in itertools.combinations(boxes, 2))


@pytest.mark.parametrize("parties", [4, 30])
def test_long_names_in_capitals_stay_in_view(parties):
    votes = {f"ELECTORAL COMMITTEE {n} OF WOMEN AND MEN WHO WORK": 9 for n in range(parties)}
    figure = apportion(votes, 8 * parties).plot()
    renderer = FigureCanvasAgg(figure).get_renderer()
    names = [text for axes in figure.axes[1:] for text in axes.get_yticklabels()]
    assert len({text.get_text() for text in names}) == parties
    for text in [*names, *figure.axes[0].texts]:
        assert figure.bbox.count_contains(text.get_window_extent(renderer).corners()) == 4


def test_a_name_points_at_a_seat_of_its_own():
    votes = {"A": 36, "B": 16, "C": 2, "D": 1, "E": 55, "F": 10}
    chamber = apportion(votes, 120).plot().axes[0]
    owners = np.repeat(list(votes), list(votes.values()))
    centres = chamber.collections[0].get_offsets()
    for line, text in zip(chamber.lines, chamber.texts[2:], strict=True):
        nearest = np.hypot(*(centres - line.get_xydata()[0]).T).argmin()
        assert owners[nearest] == text.get_text()[0]


def test_own_colours_and_the_palette_do_not_clash():
    result = apportion_districts({"N": {"A": 3, "B": 2, "C": 1}}, [6])
    colours, _ = dots(result.plot(colors={"B": "0072B2", "C": "dark red"}))
    assert colours == {"#e69f00": 3, "#0072b2": 2, "#8b0000": 1}


def test_many_entries_are_gathered():
    figure = apportion(np.arange(1, 100_001), 500).plot()
    assert dots(figure)[1] == 500
    assert figure.axes[0].texts[-1].get_text() == "99,941 others 441"


def test_no_seats():
    assert not apportion([1, 2], 0).plot().axes[0].collections


@pytest.mark.parametrize(
    ("seats", "colors", "message"),
    [
        (10**12, None, "holds 10,000 at most"),
        (3, {"A": "blurple"}, "the color of 'A' is 'blurple'"),
        (3, {"Z": "red"}, "'Z', which is nobody's name"),
    ],
)
def test_refusals(seats, colors, message, tmp_path):
    with pytest.raises(InputError, match=message):
        apportion({"A": 2, "B": 1}, seats).plot(tmp_path / "house.svg", colors=colors)
    assert not list(tmp_path.iterdir())


def test_the_command_uses_the_color_column(tmp_path):
    picture = tmp_path / "house.svg"
    run = evencut("apportion", EXAMPLES / "votes.csv", "--seats", 120, "--plot", picture)
    assert run.status == 0
    assert (svg_dots(picture)["#0072b2"], svg_dots(picture).total()) == (42, 120)

    districts = tmp_path / "districts.csv"
    districts.write_text("district,seats\nN,3\nS,2\n")
    votes = "district,name,votes,colour\nN,$a$,2,red\nN,<b>,1,\nS,$a$,1,\nS,<b>,1,blue\n"
    assert (
        evencut("apportion", "--districts", districts, "--plot", picture, stdin=votes).status == 0
    )
    assert svg_dots(picture) == {"#ff0000": 3, "#0000ff": 2}
    assert {"$a$", "<b>"} <= set(ET.parse(picture).getroot().itertext())


def test_the_comparison_has_a_number_for_each_entry_and_method(tmp_path):
    picture = tmp_path / "methods.svg"
    run = evencut("compare", "A=9000", "B=1000", "--seats", 1230, "--plot", picture)
    assert run.status == 0
    assert list(ET.parse(picture).getroot().itertext()).count("1107") == 8
