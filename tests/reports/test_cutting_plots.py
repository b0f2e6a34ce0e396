"""The cutting diagram and the step function."""

import itertools
import sys
from xml.etree import ElementTree

import numpy as np
import pytest

from evencut import InputError, cut, cut_at

EXAMPLE = [8, 7, 6] + [1] * 13


@pytest.mark.parametrize(
    "plan",
    [
        pytest.param(cut(["2.4m", "1.8m", "3m"], 9, kerf="3mm", trim="1cm"), id="3 boards"),
        pytest.param(cut(np.arange(900, 4800, 13), 1500, kerf=3, unit="mm"), id="300 boards"),
        pytest.param(cut(["8' 3 1/2\"", "2x6ft"], 70, kerf='1/8"'), id="crowded marks"),
        pytest.param(cut([8, 7, 6], 10**18), id="10**18 pieces"),
        pytest.param(cut([5e-324, 1.7e308], 3), id="whole range"),
        pytest.param(cut_at({"W" * 90: 1}, 2), id="no piece"),
    ],
)
def test_every_label_is_large_on_the_page_and_clear_of_the_others(plan):
    figure = plan.plot()
    figure.draw_without_rendering()
    texts = figure.axes[0].texts
    boxes = [text.get_window_extent().padded(-1) for text in texts]
    assert min(text.get_size() for text in texts) >= 9
    assert all(figure.bbox.contains(*corner) for box in boxes for corner in box.corners())
    assert not any(a.overlaps(b) for a, b in itertools.combinations(boxes, 2))


def test_the_diagram_shows_the_marks_and_keeps_names_as_text(tmp_path):
    cut({"$\\x$ <b>&\x1b木": 2400}, 3, kerf=3).plot(tmp_path / "plan.svg")
    texts = list(ElementTree.parse(tmp_path / "plan.svg").getroot().itertext())
    assert {"798", "1599", "1 × 2400 ($\\x$ <b>&\\x1b木): 3 pieces"} <= set(texts)


def test_formats_follow_the_ending(tmp_path):
    plan = cut({"木": 4}, 2)
    for name, start in {"a.PNG": b"\x89PNG", "a.pdf": b"%PDF"}.items():
        figure = plan.plot(tmp_path / name)
        assert (tmp_path / name).read_bytes().startswith(start)
    assert figure._repr_png_().startswith(b"\x89PNG")
    with pytest.raises(InputError, match=r"\.svg, \.png or \.pdf"):
        plan.plot(tmp_path / "a.gif")


def test_the_step_function_is_the_papers():
    axes = cut(EXAMPLE, 9).plot(kind="steps").axes[0]
    jumps = dict(axes.lines[0].get_xydata().tolist())
    assert {1.5: 13, 1.75: 11, 2: 10, 7 / 3: 8, 3: 6, 4: 4}.items() <= jumps.items()
    assert axes.lines[-1].get_xydata().tolist() == [[2, 10]]
    band = axes.patches[0]
    across = (band.get_transform() - axes.transData).transform(band.get_path().vertices)[:, 0]
    assert (across.min(), across.max()) == pytest.approx((7 / 4, 7 / 3))


@pytest.mark.parametrize(
    ("lengths", "k", "kerf"),
    [([8, 7, 6], 10**18, 0), ([5, 5, 5], 2, 0), ([9], 1, 1), (np.arange(1, 900) / 7, 5000, 0.01)],
)
def test_the_optimum_lies_in_view(lengths, k, kerf):
    axes = cut(lengths, k, kerf=kerf).plot(kind="steps").axes[0]
    left, right = axes.get_xlim()
    assert left < axes.lines[-1].get_xdata()[0] < right


def test_a_missing_matplotlib_names_the_extra(monkeypatch):
    monkeypatch.setitem(sys.modules, "matplotlib", None)
    with pytest.raises(ImportError, match=r"\[plot\]"):
        cut([4], 2).plot()
