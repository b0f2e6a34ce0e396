"""The step function m(l), the sandwich that bounds it, and the optimum."""

from __future__ import annotations

import math
from fractions import Fraction
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from evencut.errors import InputError
from evencut.inputs.numbers import simplest
from evencut.inputs.weights import Weights
from evencut.reports.figure import GREY, INK, PALETTE, drawing, finish
from evencut.sticks.details import PlanDetails, total_bounds
from evencut.sticks.numerators import exactly
from evencut.sticks.pieces import Saw, Sawing
from evencut.sticks.units import LengthFormat
from evencut.text import plural
from evencut.typing import FilePath

if TYPE_CHECKING:
    from matplotlib.figure import Figure

MOST_JUMPS = 400  # with more in view, m(l) is sampled
SAMPLES = 60


class Sandwich(NamedTuple):
    """The paper's bounds, as pitches: low <= optimum <= high."""

    total: Fraction  # of the sticks that can matter
    sticks: int
    low: Fraction
    high: Fraction
    cut_off: Fraction  # the k-th longest stick, or 0; the bounds on m(l) hold above it


def sandwich(weights: Weights, k: int) -> Sandwich:
    """The bounds from the sticks longer than the k-th longest.

    >>> bounds = sandwich(Weights(np.array([8, 7, 6] + [1] * 13)), 9)
    >>> bounds.low, bounds.high
    (Fraction(7, 4), Fraction(7, 3))
    """
    values = weights.values
    kth = np.partition(values, -k)[-k:][:1] if k <= len(values) else np.zeros(1, np.int64)
    cut_off, longer = Fraction(Weights(kth).at(0)), values[values > kth[0]]
    total = Fraction(total_bounds(longer)[1]) if longer.size else Fraction(0)
    low = max(cut_off, total / (k + len(longer)))
    return Sandwich(total, len(longer), low, max(cut_off, total / k), cut_off)


def plot_steps(plan: PlanDetails, path: FilePath | None = None) -> Figure:
    """Draw how many pieces fit at each length near the optimum; save it if there is a path."""
    k = plan.k or plan.count
    if not k:
        raise InputError(
            "no piece of this length fits, so there is no optimum to draw", "give a k", option="k"
        )
    weights, denominator = _weights(plan)
    sawing = Sawing(weights, Saw())
    optimum, bounds = sawing.longest_pitch(k), sandwich(weights, k)
    width = max(bounds.high - bounds.low, optimum * min(Fraction(2, k), Fraction(1, 4)))
    size = plan.scale / denominator
    start = max(bounds.low - width * 5 / 4, bounds.low / 2, min(plan.kerf / size, bounds.low))
    end = bounds.high + width * 3
    best = optimum * size - plan.kerf
    view = _View(size, plan.kerf, best, (end - start) * size, k)
    with drawing(8, 5) as figure:
        axes = figure.subplots()
        _draw_counts(axes, sawing, view, start, end)
        _draw_bounds(axes, bounds, view, (start, end), bool(plan.kerf))
        axes.axhline(view.y(k), color=PALETTE[5], linewidth=1.2, label=f"k = {k:,}")
        axes.axvline(view.x(optimum), color=INK, linestyle=":", linewidth=1.2)
        found = sawing.count(optimum)[0]
        star: dict[str, Any] = {"markersize": 15, "color": INK, "zorder": 5, "label": "optimum l*"}
        axes.plot(view.x(optimum), view.y(found), "*", **star)
        shown = LengthFormat(plan.unit).full(best, most=36)
        axes.set_title(f"Optimum for {plural(k, 'piece')}: l* = {shown}", loc="left")
        view.name_axes(axes, plan.unit)
        axes.set_xlim(view.x(start), view.x(end))
        axes.legend(loc="upper right")
    return finish(figure, path)


def _weights(plan: PlanDetails) -> tuple[Weights, int]:
    """Each length as the saw leaves it, as a numerator over the denominator that comes with it."""
    costs = plan.kerf / plan.scale, 2 * plan.trim / plan.scale
    if not any(costs):
        return plan.sticks, 1
    lengths, denominator = exactly(plan.sticks.values, costs)
    kerf, ends = (simplest(cost * denominator) for cost in costs)
    return Weights(np.where(lengths > ends, lengths + (kerf - ends), 0)), denominator


class _View:
    """From exact pitches and counts to floats, as offsets where they lie too close."""

    def __init__(
        self, size: Fraction, kerf: Fraction, best: Fraction, width: Fraction, k: int
    ) -> None:
        self.size, self.kerf = size, kerf
        self.origin = best if width * 10**4 < best else Fraction(0)
        self.base = k if self.origin else 0
        exponent = round(math.log10(width.numerator) - math.log10(width.denominator))
        self.exponent = exponent if abs(exponent) > 5 else 0

    def x(self, pitch: Fraction) -> float:
        return float((pitch * self.size - self.kerf - self.origin) / Fraction(10) ** self.exponent)

    def y(self, count: Fraction | int) -> float:
        return float(count - self.base)

    def name_axes(self, axes: Any, unit: str | None) -> None:
        units = " ".join(filter(None, [f"× 1e{self.exponent}" if self.exponent else "", unit]))
        length = "piece length l − l*" if self.origin else "piece length l"
        axes.set_xlabel(length + (f" ({units})" if units else ""))
        axes.set_ylabel("pieces that fit, m(l)" + (" − k" if self.base else ""))
        axes.locator_params(axis="y", integer=True)


def _draw_counts(axes: Any, sawing: Sawing, view: _View, start: Fraction, end: Fraction) -> None:
    style = {"color": PALETTE[0], "linewidth": 2, "label": "m(l)"}
    first, last = sawing.tally(start), sawing.tally(end)
    jumping = np.flatnonzero(first.counts > last.counts)
    if first.total - last.total > MOST_JUMPS:
        pitches = [start + (end - start) * n / SAMPLES for n in range(SAMPLES + 1)]
        counts = [sawing.count(pitch)[0] for pitch in pitches]
        axes.plot([*map(view.x, pitches)], [*map(view.y, counts)], **style)
        return
    lengths, denominator = exactly(sawing.lengths.values[jumping])
    quotients = [
        Fraction(length, denominator * j)
        for length, stick in zip(lengths.tolist(), jumping, strict=True)
        for j in range(int(last.counts[stick]) + 1, int(first.counts[stick]) + 1)
    ]
    # Going left, each quotient adds a piece; of equal ones the last has the full count.
    at_jump = {q: last.total + n for n, q in enumerate(sorted(quotients, reverse=True), 1)}
    xs = [view.x(pitch) for pitch in (end, *at_jump, start)]
    ys = [view.y(count) for count in (last.total, *at_jump.values())]
    axes.hlines(ys, xs[1:], xs[:-1], **style)
    axes.plot(xs[1:-1], ys[1:], "o", color=PALETTE[0], markersize=5 if len(ys) < 60 else 2)


def _draw_bounds(
    axes: Any, bounds: Sandwich, view: _View, window: tuple[Fraction, Fraction], kerf: bool
) -> None:
    band = (view.x(bounds.low), view.x(bounds.high))
    axes.axvspan(*band, color=PALETTE[6], alpha=0.35, linewidth=0, label="sandwich")
    if not bounds.sticks:
        return
    start, end = max(window[0], bounds.cut_off), window[1]
    pitches = [start + (end - start) * n / SAMPLES for n in range(SAMPLES + 1)]
    upper = "Σ/(l + kerf)" if kerf else "Σ/l"
    for less, name, dashes in ((0, upper, "--"), (bounds.sticks, f"{upper} − |I|", "-.")):
        shown = [pitch for pitch in pitches if bounds.total / pitch >= less]
        counts = [view.y(bounds.total / pitch - less) for pitch in shown]
        axes.plot([*map(view.x, shown)], counts, dashes, color=GREY, linewidth=1.2, label=name)
