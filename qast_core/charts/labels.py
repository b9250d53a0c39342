"""Place each point's label so that it covers no other label or point. All lengths are in pixels, with y upwards.

Every label tries the same ring of places and takes the cheapest, given where the others are. A few rounds of
that settle them.
"""

import unicodedata
from dataclasses import dataclass
from functools import cache, lru_cache

import numpy as np
from numpy.typing import ArrayLike, NDArray

from qast_core.records.arrays import BoolArray, FloatArray, IntArray

FONT_PX = 11
# Faces that are no wider than `text_width` allows for.
FONT: dict[str, object] = {
    "size": FONT_PX,
    "family": '"Source Sans", Arial, Helvetica, "Liberation Sans", sans-serif',
}
HEIGHT_PX = 14.0
MARKER_PX = 5.5
Point = tuple[float, float]
Box = tuple[float, float, float, float]
# One column a shape: a box's left, bottom, right and top, or a line's two ends.
Columns = NDArray[np.float32]

_REACHES = (7.0, 16.0, 24.0, 34.0, 46.0, 60.0, 78.0, 100.0, 130.0, 170.0, 220.0)
_DIRECTIONS = 16
_PLACES = len(_REACHES) * _DIRECTIONS
# What a place costs, as pixels of further reach: hiding something, a leader through a label or a point, two
# leaders crossing, and lying on an interval bar.
_HIDES, _CUTS, _CROSSES, _ON_A_BAR = 5000.0, 160.0, 60.0, 55.0
# What overlapping another label costs in each round.
_CLASHES = (5.0, 10.0, 18.0, 30.0, 50.0, 80.0, 130.0, 250.0, _HIDES, _HIDES, _HIDES)


@dataclass(frozen=True)
class Placed:
    """The label touches (x, y) with its left, middle or right as `side` is 1, 0 or -1, and likewise `above`."""

    x: float
    y: float
    side: int
    above: int
    leader: bool
    box: Box


def text_width(text: str) -> float:
    """An estimate for a sans-serif face, which errs on the wide side."""

    def ems(letter: str) -> float:
        if unicodedata.east_asian_width(letter) in "WF":
            return 1.05
        return (
            0.29
            if letter in " .,'ijltfr()I"
            else 0.82
            if letter in "mwMW"
            else 0.64
            if letter.isupper()
            else 0.54
        )

    return FONT_PX * sum(map(ems, text)) + 4


@lru_cache(maxsize=64)
def place_labels(
    points: tuple[Point, ...],
    widths: tuple[float, ...],
    size: Point,
    bars: tuple[Box, ...] = (),
    taken: tuple[Box, ...] = (),
) -> tuple[Placed | None, ...]:
    """None for a label with no room. Labels keep out of `taken`, and off `bars` where that costs little."""
    centres = np.array(points).reshape(-1, 2)
    reach = np.repeat(_REACHES, _DIRECTIONS)
    # A leader is never level or upright, where it would pass for an interval bar.
    turn = 2 * np.pi * (np.arange(len(reach)) + 0.5 * (reach > _REACHES[0])) / _DIRECTIONS
    heading = np.column_stack([np.cos(turn), np.sin(turn)])
    lean = np.sign(heading) * (np.abs(heading) > [0.25, 0.6])
    tips = centres[:, None] + reach[:, None] * heading
    half = np.column_stack([widths, np.full(len(widths), HEIGHT_PX)])[:, None] / 2
    boxes = np.concatenate([tips + (lean - 1) * half, tips + (lean + 1) * half], axis=2)
    leaders = np.concatenate([centres[:, None] + MARKER_PX * heading, tips], axis=2)
    markers = np.hstack([centres - MARKER_PX, centres + MARKER_PX])
    shape, boxes, leaders = boxes.shape[:2], _columns(boxes), _columns(leaders)
    far = np.tile(reach > _REACHES[0], len(centres))
    own = np.tile(reach + 2 * np.abs(heading[:, 1]), len(centres))
    own += _HIDES * ((boxes[:2] < 0).any(axis=0) | (boxes[2] > size[0]) | (boxes[3] > size[1]))
    own += _HIDES * _overlap(boxes, _columns(taken)[..., None]).sum(axis=0)
    own += _ON_A_BAR * _overlap(boxes, _columns(bars)[..., None]).sum(axis=0, dtype=np.int16)
    own += _on_markers(boxes, leaders, far, _columns(markers))
    crowding = (np.hypot(*(centres[:, None] - centres).T) < 60).sum(axis=0)
    chosen = _settle(own.reshape(shape), boxes, leaders, np.argsort(-crowding, kind="stable").tolist())
    return tuple(
        None
        if place < 0
        else Placed(
            float(tips[index, place, 0]),
            float(tips[index, place, 1]),
            int(lean[place, 0]),
            int(lean[place, 1]),
            bool(reach[place] > _REACHES[0]),
            tuple(boxes[:, index * len(reach) + place].tolist()),
        )
        for index, place in enumerate(chosen)
    )


def _on_markers(boxes: Columns, leaders: Columns, far: BoolArray, markers: Columns) -> FloatArray:
    """What the other points add to each place. A place that is not `far` has no leader."""
    widened = _grown(boxes, 3, 2)
    point, place = np.divmod(np.flatnonzero(_overlap(_hull(widened, leaders), markers[..., None])), len(far))
    others = point != place // _PLACES
    marker, place = markers.take(point[others], axis=1), place[others]
    cost = _HIDES * _overlap(boxes.take(place, axis=1), marker)
    cost += _CUTS / 2 * (far[place] & _cuts(leaders.take(place, axis=1), _grown(marker, -2, -2)))
    # With no leader, a label that also touches another point could be read as that point's.
    touches = np.bincount(place, _overlap(widened.take(place, axis=1), marker), len(far)) > 0
    return np.asarray(np.bincount(place, cost, len(far)) + _CUTS / 4 * (touches & ~far))


def _settle(own: FloatArray, boxes: Columns, leaders: Columns, order: list[int]) -> list[int]:
    """Each label's place, or -1. Clashes are cheap at first, so that a label can claim a place from another."""
    chosen, cheapest = [-1] * len(own), own.argmin(axis=1).tolist()
    # What the other labels' present places add to each place of each label.
    overlaps, tangles = np.zeros(own.shape), np.zeros(own.shape)
    usable, hulls = np.flatnonzero(own < _HIDES), _hull(boxes, leaders)
    usable_hulls = hulls.take(usable, axis=1)

    @cache
    def effects(index: int, place: int) -> tuple[IntArray, BoolArray, FloatArray]:
        mine = index * _PLACES + place
        near = usable[_overlap(usable_hulls, hulls[:, mine])]
        near = near[near // _PLACES != index]
        box, leader = boxes[:, mine], leaders[:, mine]
        their_boxes, their_leaders = boxes.take(near, axis=1), leaders.take(near, axis=1)
        tangle = _CUTS * _cuts(their_leaders, box) + _CUTS * _cuts(leader, their_boxes)
        return near, _overlap(their_boxes, box), tangle + _CROSSES * _cross(their_leaders, leader)

    def count(index: int, sign: int) -> None:
        if chosen[index] >= 0:
            near, overlap, tangle = effects(index, chosen[index])
            overlaps.ravel()[near] += sign * overlap
            tangles.ravel()[near] += sign * tangle

    for clash in _CLASHES:
        for index in order:
            # The cheapest place with nothing in its way cannot be bettered.
            if (now := chosen[index]) == cheapest[index] and not (
                overlaps[index, now] or tangles[index, now]
            ):
                continue
            cost = own[index] + clash * overlaps[index] + min(clash / _CUTS, 1) * tangles[index]
            best = int(cost.argmin())
            best = best if cost[best] < _HIDES else -1
            if best != chosen[index]:
                count(index, -1)
                chosen[index] = best
                count(index, 1)
    return chosen


def _columns(shapes: ArrayLike) -> Columns:
    return np.ascontiguousarray(np.reshape(shapes, (-1, 4)).T, dtype=np.float32)


def _grown(boxes: Columns, across: float, up: float) -> Columns:
    return boxes + _columns([-across, -up, across, up])


def _hull(boxes: Columns, leaders: Columns) -> Columns:
    """The box around a label and its leader. Testing it first spares most of the finer tests."""
    return np.vstack([np.minimum(boxes[:2], leaders[:2]), np.maximum(boxes[2:], leaders[:2])])


def _overlap(a: Columns, b: Columns) -> BoolArray:
    return np.asarray((a[0] < b[2]) & (a[2] > b[0]) & (a[1] < b[3]) & (a[3] > b[1]))


def _cuts(line: Columns, box: Columns) -> BoolArray:
    """Whether a line passes through a box: no axis, nor the line's own normal, separates them."""
    (x0, y0, x1, y1), (left, bottom, right, top) = line, box
    dx, dy, width, height = x1 - x0, y1 - y0, right - left, top - bottom
    across, up, wide, tall = (left + right) - (x0 + x1), (bottom + top) - (y0 + y1), abs(dx), abs(dy)
    near = (abs(across) < width + wide) & (abs(up) < height + tall)
    return np.asarray(near & (abs(across * dy - up * dx) < width * tall + height * wide))


def _cross(one: Columns, other: Columns) -> BoolArray:
    def parts(line: Columns, ends: Columns) -> BoolArray:
        x, y, dx, dy = line[0], line[1], line[2] - line[0], line[3] - line[1]
        first, second = (dx * (ends[k + 1] - y) - dy * (ends[k] - x) for k in (0, 2))
        return np.asarray(first * second < 0)

    return parts(one, other) & parts(other, one)
