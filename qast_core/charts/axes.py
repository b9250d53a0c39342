"""Axes of money, footnotes, and axes whose length in pixels is known, so that labels can be laid out."""

import textwrap
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Self

import numpy as np

from qast_core.charts.labels import FONT
from qast_core.charts.style import GREY, literal
from qast_core.records.arrays import FloatArray
from qast_core.records.estimate import Estimate

# Labels are laid out for this width, or a narrower page's. A wider chart only moves them further apart.
WIDTH_PX = 880
LEFT_PX, RIGHT_PX = 88, 14


@dataclass(frozen=True)
class Axis:
    """`low` and `high` are in the data's units."""

    low: float
    high: float
    pixels: float
    log: bool = False

    @classmethod
    def across(cls, values: Sequence[Estimate], log: bool = False, width: int = WIDTH_PX) -> Self:
        return cls(*_span(values, log, 0.07), width - LEFT_PX - RIGHT_PX, log)

    @classmethod
    def up(cls, values: Sequence[Estimate], log: bool = False, n_labels: int = 0) -> Self:
        return cls(*_span(values, log, 0.05), 680 if n_labels > 20 else 420, log)

    def _scaled(self, values: Any) -> FloatArray:
        return np.asarray(np.log10(np.maximum(values, 1e-300)) if self.log else values, dtype=float)

    @cached_property
    def range(self) -> list[float]:
        return [float(end) for end in self._scaled([self.low, self.high])]

    def pixel(self, values: Any) -> FloatArray:
        low, high = self.range
        return (self._scaled(values) - low) / (high - low) * self.pixels

    def value(self, pixel: float) -> float:
        low, high = self.range
        place = low + pixel / self.pixels * (high - low)
        return float(10**place if self.log else place)

    def layout(self) -> dict[str, Any]:
        layout = {
            "range": self.range,
            "automargin": False,
            "showline": True,
            "linecolor": GREY,
            "ticks": "outside",
        }
        layout |= {
            "showgrid": False,
            "zeroline": self.low < 0,
            "tickformat": ",~r" if self.high < 2e6 else "~s",
            "tickcolor": GREY,
        }
        if not self.log:
            return layout
        return layout | {"type": "log", "tickvals": log_ticks(self.low, self.high)}


def log_ticks(low: float, high: float) -> FloatArray:
    decades = np.log10(high / low)
    steps = [1] if decades > 5 else [1, 2, 5] if decades > 1.6 else [1, 1.5, 2, 3, 5, 7]
    return np.outer(10.0 ** np.arange(np.floor(np.log10(low)), np.log10(high)), steps).ravel().astype(float)


def _span(values: Sequence[Estimate], log: bool, room: float) -> tuple[float, float]:
    ends = [end for one in values for end in (one.value, one.low, one.high) if end is not None]
    if log:
        ends = [end for end in ends if end > 0] or [1.0]
        pad = max((max(ends) / min(ends)) ** room, 1.15)
        return min(ends) / pad, max(ends) * pad
    low, high = min([0.0, *ends]), max([0.0, *ends])
    pad = room * (high - low) or 1.0
    return low - pad * (low < 0), high + pad


def money_axis(title: str, money: str, log: bool) -> str:
    notes = ", ".join(filter(None, [money, "log scale" * log]))
    return f"{title} ({notes})" if notes else title


def note_lines(notes: Sequence[str], width: int = 135) -> list[str]:
    return textwrap.wrap(" ".join(note.replace(" ", "\u00a0", 1).rstrip(".") + "." for note in notes), width)


def footnote(lines: Sequence[str], below_px: int) -> dict[str, Any]:
    place = {"xref": "paper", "yref": "paper", "x": 0, "y": 0, "xanchor": "left", "yanchor": "top"}
    text = "<br>".join(map(literal, lines))
    return {
        **place,
        "yshift": -below_px,
        "text": text,
        "align": "left",
        "showarrow": False,
        "font": FONT,
    }
