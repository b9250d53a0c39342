"""Whose rates a life table gives."""

import numpy as np
import pandas as pd

from qast_core.inputs.population.by_age import ByAge
from qast_core.inputs.report import quoted
from qast_core.inputs.table import Column
from qast_core.records.errors import InputError
from qast_core.records.notices import POSSIBLE
from qast_core.records.units import SEX_NAMES

_CLEAR_RATIO = 1.05


def with_sex(layout: ByAge, cells: pd.DataFrame) -> pd.DataFrame:
    """Fill in the sex of cells that have none, from the user's choice or the title."""
    table, chosen, blank = layout.table, layout.table.options.sex, cells["sex"] == ""
    if blank.all():
        said = layout.title_sex()
        if (sex := chosen or said) is None:
            raise table.question(
                "it does not say whose rates these are. Are they for women, men or both?", "sex", SEX_NAMES
            )
        if said is not None and said != sex:
            table.note(
                f"its title or name says {said}, but it is read as {sex}, as you chose. Check which is right.",
                POSSIBLE,
            )
        elif chosen is None:
            table.note(f"its title or name says that its rates are for sex '{sex}'.")
        table.report.detect("sex", sex)
        return cells.assign(sex=sex)
    if blank.any():
        if not {"female", "male"} <= set(cells["sex"]) or "both" in set(cells["sex"]):
            raise InputError(
                f"{table.name}: no sex heads the column '{cells['column'][blank].iloc[0].name}'. Write it in the header."
            )
        table.note("the rates that name no sex are read as those of both together.")
        cells = cells.assign(sex=cells["sex"].mask(blank, "both"))
    return cells


def with_sex_codes(layout: ByAge, frame: pd.DataFrame) -> pd.DataFrame:
    """Put names in place of codes, in a frame of `sex`, `age` and `qx`, and keep only a sex that is chosen."""
    table, column, chosen = layout.table, layout.sex, layout.table.options.sex
    if column is not None and not frame["sex"].isin(SEX_NAMES).all():
        meanings = _meanings(column, frame)
        column.note(", and ".join(f"{code} is read as {sex}" for code, sex in sorted(meanings.items())) + ".")
        for code, sex in meanings.items():
            if sex != "both":
                table.report.detect(f"{sex}_code", (code,), column.distinct()[1])
        frame = frame.assign(sex=frame["sex"].replace(meanings))
    if chosen is None or (frame["sex"] == chosen).all():
        return frame
    if not (frame["sex"] == chosen).any():
        raise table.question(
            f"it has no rates for sex '{chosen}'. Which is meant?", "sex", list(frame["sex"].unique())
        )
    table.report.detect("sex", chosen)
    table.note(f"only the rates for sex '{chosen}' are read, as you chose.")
    return frame[frame["sex"] == chosen]


def _meanings(column: Column, frame: pd.DataFrame) -> dict[str, str]:
    """Men's mortality is the higher, which tells numbers apart. Where ISO 5218 says otherwise, it is a question."""
    options, labels = column.table.options, list(frame["sex"].unique())
    unknown = [label for label in labels if label not in SEX_NAMES]
    if len(labels) == 1:
        if options.sex is None:
            raise column.question(f"which sex is '{labels[0]}'?", "sex", SEX_NAMES)
        return {labels[0]: options.sex}
    lacking = [
        sex for sex in ("female", "both", "male") if sex not in labels and (sex != "both" or len(labels) > 2)
    ]
    risks = frame[frame["age"].between(30, 79)].groupby("sex")["qx"].mean().reindex(unknown).sort_values()
    clear = bool((risks.to_numpy()[1:] > _CLEAR_RATIO * risks.to_numpy()[:-1]).all())
    coded = all(label.isdigit() for label in unknown) or options.female_code or options.male_code
    if set(labels) == {"1", "2"}:
        if not (clear and risks.index[0] == "1"):
            return {"1": "male", "2": "female"}
    elif coded and clear and len(lacking) == len(unknown):
        if len(unknown) > 1:
            column.note("the codes are told apart by men's higher mortality.")
        return dict(zip(risks.index, lacking, strict=True))
    if {"female", "male"} <= set(labels):
        column.refuse(np.isin(column.text(), unknown), "is not female, male or both.")
    word = "male" if "female" in labels else "female"
    raise column.question(f"which of {quoted(unknown)} means {word}?", f"{word}_code", column.distinct()[1])
