"""Build utility norms by age and sex."""

import numpy as np
import pandas as pd

from qast_core.records.arrays import FloatArray
from qast_core.records.errors import InputError
from qast_core.records.notices import Notices, note
from qast_core.records.population import UtilityNorms
from qast_core.records.units import BOTH, FEMALE, MALE, MAX_AGE, SEX_NAMES

_FULL_HEALTH_UNTIL = 9


def build_norms(frame: pd.DataFrame, name: str, source: str = "") -> UtilityNorms:
    """From one row for each `sex` (a name in `SEX_NAMES`) and band, with `age_start` and `utility`.

    A band runs to the start of the next. The oldest band's value is held above it. Below the youngest, the norm
    runs in a straight line from 1 at age 9, up to which Robinson et al. (2005) take full health.
    """
    by_sex = {
        SEX_NAMES.index(str(sex)): _by_age(rows, name) for sex, rows in frame.groupby("sex", observed=True)
    }
    if BOTH not in by_sex:
        by_sex[BOTH] = np.mean(list(by_sex.values()), axis=0)
    notices: Notices = ()
    if len(by_sex) == 2 and frame["sex"].nunique() == 1:
        notices = (
            note("quality", f"{name} gives {frame['sex'].iat[0]} norms only; they are used for everyone."),
        )
    utility = np.stack([by_sex.get(sex, by_sex[BOTH]) for sex in (FEMALE, MALE, BOTH)])
    return UtilityNorms(name, utility, int(frame["age_start"].min()), source, notices)


def constant_norms(utility: float) -> UtilityNorms:
    """The same utility at every age."""
    if not 0 < utility <= 1:
        raise InputError(f"A reference utility must be above 0 and at most 1, not {utility:g}.")
    name = "full health" if utility == 1 else f"a constant {utility:g}"
    return UtilityNorms(name, np.full((len(SEX_NAMES), MAX_AGE), float(utility)))


def _by_age(rows: pd.DataFrame, name: str) -> FloatArray:
    rows = rows.sort_values("age_start")
    starts, utility = rows["age_start"].to_numpy(float), rows["utility"].to_numpy(float)
    if (np.diff(starts) == 0).any():
        age = starts[np.argmax(np.diff(starts) == 0)]
        raise InputError(
            f"{name}: two {rows['sex'].iat[0]} rows start at age {age:g}. Keep one set of norms."
        )
    bad = ~((utility > 0) & (utility <= 1))
    if bad.any():
        raise InputError(f"{name}, age {starts[np.argmax(bad)]:g}: a norm must be above 0 and at most 1.")
    ages = np.arange(MAX_AGE)
    young = np.interp(ages, [min(_FULL_HEALTH_UNTIL, starts[0] - 1), starts[0]], [1, utility[0]])
    return np.where(ages < starts[0], young, utility[np.searchsorted(starts, ages, side="right") - 1])
