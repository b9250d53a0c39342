"""A column of utilities, on the scale where 1 is full health and 0 is dead."""

import numpy as np

from qast_core.inputs.column import Column
from qast_core.inputs.numbers import shown
from qast_core.inputs.report import quoted, row_list
from qast_core.records.arrays import FloatArray
from qast_core.records.notices import POSSIBLE

# Value sets reach well below zero, and mapping formulas a little above one.
LOWEST, HIGHEST = -2.0, 1.25
_USUAL_CODES = (-999, -99, -9, -8, -7, 8, 9, 88, 99, 888, 999, 9999)


def utilities(column: Column) -> FloatArray:
    """NaN where blank. Scores out of 100, and codes such as 9 and 999, are questions."""
    table = column.table
    values = column.numbers(small=True)
    given = values[table.kept & np.isfinite(values)]
    scale = table.options.utility_scale
    scores = given[~np.isin(given, _USUAL_CODES)]
    if scale is None and 2 * np.count_nonzero(scores > HIGHEST) > len(scores):
        if 20 * np.count_nonzero(scores > 100) > len(scores) or scores.max() <= 10:
            raise column.error(
                int(np.argmax(table.kept & (values == scores.max()))),
                f"is not a utility. The scores run from {shown(scores.min())} to {shown(scores.max())}, but "
                "a utility is 1 for "
                "full health and 0 for dead. Map them to utilities first, or choose another column.",
            )
        raise column.question(
            f"the scores run from {shown(scores.min())} to {shown(scores.max())}, but a utility is 1 for full health. "
            "Is full health 100 here?",
            "utility_scale",
            ("100",),
        )
    table.report.detect("utility_scale", scale or "1")
    raw = values
    if scale == "100":
        if len(given) and given.max() <= 1:
            raise column.question("no score is over 1. Is full health 1 here?", "utility_scale", ("1",))
        column.note(
            "scores are divided by 100. A rating scale is not a preference-based utility, so the QALE is likely too low.",
            POSSIBLE,
        )
        values = values / 100
    outside = (values < LOWEST) | (values > (1 if scale == "100" else HIGHEST))
    codes = np.unique(raw[outside & table.kept])
    if len(codes) and np.isin(codes, _USUAL_CODES).all():
        texts = [f"{code:.15g}" for code in codes]
        raise column.question(
            f"{quoted(texts)} cannot be a utility ({row_list(table.rows[outside & table.kept])}). "
            "Which values are codes for missing?",
            "missing_code",
            [f"{column.name}={text}" for text in texts],
        )
    column.refuse(
        outside,
        "is not a utility, where 1 is full health and 0 is dead. Correct it, or name it as a code for missing.",
    )
    if (over := (values > 1 + 1e-6) & table.kept).any():
        column.note(f"utilities a little over 1 are kept as they are ({row_list(table.rows[over])}).")
    if (minus_one := (values == -1) & table.kept).any():
        column.note(
            f"-1 is read as a utility, not as a code for missing ({row_list(table.rows[minus_one])}). If it "
            "is one, the QALE is too low: name it as a code for missing.",
            POSSIBLE,
        )
    return values
