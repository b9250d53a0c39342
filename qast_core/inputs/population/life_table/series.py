"""One sex and period of a life table: from its published cells to a risk of death for each year of age."""

import numpy as np
import pandas as pd

from qast_core.inputs.numbers import shown
from qast_core.inputs.table import Column
from qast_core.population.abridged import single_year_hazards
from qast_core.records.arrays import BoolArray, FloatArray

_CERTAIN = 0.999
# Publishers thin out, or stop, beyond these ages.
_OLD, _OLDEST = 85, 100
_ADULT = 30
_FEWEST_SURVIVORS = 30


def _fault(cells: pd.DataFrame, bad: BoolArray, fault: str) -> None:
    if bad.any():
        column: Column = cells["column"].iloc[int(np.argmax(bad))]
        raise column.error(cells["index"].iloc[int(np.argmax(bad))], fault)


def band_widths(cells: pd.DataFrame) -> FloatArray:
    """For one series in order of age. An age that is missing must not pass for a wider band."""
    start, width, upper = (cells[name].to_numpy(float) for name in ("start", "width", "upper"))
    steps = np.diff(start)
    labelled = np.isfinite(upper)
    if labelled.any():
        spare = (steps - (upper - start)[:-1])[labelled[:-1]]
        width = np.where(labelled, upper - start + (not len(spare) or np.median(spare) > 0.5), width)
    elif _is_abridged(start):
        width = np.where(np.isnan(width), np.append(steps, np.inf), width)
    width = np.where(np.isnan(width), 1.0, width)
    if (wrong := width[:-1] != steps).any():
        at = int(np.argmax(wrong))
        fault = (
            f"age {start[at] + width[at]:g} is missing before"
            if width[at] < steps[at]
            else "the ages before overlap"
        )
        column: Column = cells["column"].iloc[at + 1]
        raise column.table.error(cells["index"].iloc[at + 1], f"{fault} this row's age, {start[at + 1]:g}.")
    return width


def _is_abridged(start: FloatArray) -> bool:
    """Single years, then perhaps 1 to 4, then two or more bands of five or of ten years."""
    steps = np.diff(start)
    wide = steps[~((start[:-1] == 1) & (steps == 4))]
    usual = all(
        step == 1 or (step in (5, 10) and (wide == step).sum() > 1) or (step == 5 and wide.max() == 10)
        for step in wide
    )
    return usual and bool((wide > 1).any() and (np.diff(wide) >= 0).all())


def yearly_risks(cells: pd.DataFrame, measure: str, per: float) -> tuple[FloatArray, float, str]:
    """qx from the first age on, ending in 1 at an open group; that group's years left, if known; and a notice.

    `cells` has `width` and `ex` as well.
    """
    cells, notice = _without_blank_tail(cells)
    value, width, start = (
        cells["value"].to_numpy() / per,
        cells["width"].to_numpy(),
        cells["start"].to_numpy(),
    )
    _fault(cells, value < 0, "is negative.")
    if measure == "mx":
        _fault(cells, (value > 1) & (start < _OLD), "is too high for a yearly death rate at this age.")
        risk = np.where(np.isnan(value), 1.0, 0.0)
    else:
        risk = _from_survivors(cells) if measure == "lx" else value if measure == "qx" else 1 - value
        _fault(cells, (risk > 1) | (risk < 0), f"must be a probability from 0 to {shown(per)}.")
        risk = np.where(np.isnan(risk), 1.0, risk)
        if measure != "lx":
            later = np.maximum.accumulate((risk < _CERTAIN)[::-1])[::-1]
            _fault(
                cells,
                (risk >= _CERTAIN) & later & (start < _OLD),
                f"says that nobody survives this age. Is it really {measure}?",
            )
    closed = int(np.argmax(np.append((risk >= _CERTAIN) | np.isinf(width), True)))
    rates = (
        value
        if measure == "mx"
        else -np.log1p(-np.where(risk < _CERTAIN, risk, 0)) / np.where(np.isinf(width), 1, width)
    )
    hazard = single_year_hazards(width[:closed].astype(int), rates[:closed], central=measure == "mx")
    if closed == len(risk):
        return -np.expm1(-hazard), np.nan, notice
    years_left = float(cells["ex"].iloc[closed])
    if np.isnan(years_left) and rates[closed] > 0 and (measure == "mx" or (width[:closed] == 1).all()):
        years_left = 1 / rates[closed]
    return np.append(-np.expm1(-hazard), 1.0), years_left, notice


def from_age_reached(qx: FloatArray, first_age: float, is_rate: bool) -> FloatArray:
    """A risk at the age reached x runs from x − ½ to x + ½, and that at 0 from birth. Each year takes half of two."""
    n = int(np.count_nonzero(qx < 1))
    hazard = -np.log1p(-qx[:n])
    if n < 2:
        return qx
    growth = hazard[-1] / hazard[-2] if hazard[-2] else 1.0
    following = np.append(hazard[1:], hazard[-1] * growth)
    # An adult's hazard grows by a factor each year, so there the middle is the geometric one.
    moved = np.where(
        first_age + np.arange(n) >= _ADULT, np.sqrt(hazard * following), (hazard + following) / 2
    )
    moved[0] += (first_age == 0 and not is_rate) * hazard[0] / 2
    return np.append(-np.expm1(-moved), qx[n:])


def _without_blank_tail(cells: pd.DataFrame) -> tuple[pd.DataFrame, str]:
    """The first blank of old age becomes the open group. Any earlier blank is a fault."""
    blank, start = cells["value"].isna().to_numpy(), cells["start"].to_numpy()
    if not blank.any():
        return cells, ""
    first = int(np.argmax(blank))
    tail = start[first] >= _OLDEST or (start[first] >= _OLD and blank[first:].all())
    _fault(cells, blank & (not tail), "must hold a number: a life table can have no gaps.")
    notice = (
        ""
        if np.isinf(cells["width"].iloc[first])
        else "some of the oldest ages are blank, so the rates are extended from before them."
    )
    return cells.iloc[: first + 1], notice


def _from_survivors(cells: pd.DataFrame) -> FloatArray:
    """Where whole survivors have dwindled to a few, rounding swamps the risk, so the table is closed."""
    alive = cells["value"].to_numpy()
    _fault(cells, np.append(False, np.diff(alive) > 0), "is more survivors than at the age before.")
    fewest = _FEWEST_SURVIVORS if (np.nan_to_num(alive) % 1 == 0).all() else 0
    following = np.append(alive[1:], 0.0)
    usable = following > fewest
    return np.where(usable, 1 - following / np.where(usable, alive, 1), 1.0)
