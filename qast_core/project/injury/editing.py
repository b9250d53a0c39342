"""A set of injury cases as two tables to edit: the cases, and their phases."""

import re
from typing import Any

import numpy as np
import pandas as pd

from qast_core.inputs.options import ReadOptions
from qast_core.inputs.policy.injury import rows as injury_rows
from qast_core.inputs.policy.injury.cases import read_injury_cases
from qast_core.inputs.source import StoredTable, Upload
from qast_core.policy.injury.cases import InjuryCases
from qast_core.policy.prevention.scenario import LossSource
from qast_core.policy.renaming import renamings
from qast_core.project.injury.spec import CaseSet
from qast_core.project.model import Project
from qast_core.records.errors import InputError
from qast_core.records.stored import Blob
from qast_core.records.units import SEX_NAMES

_EDITED = "The edited cases"


def case_table(cases: InjuryCases) -> pd.DataFrame:
    rows = [
        (c.name, c.weight, c.age, SEX_NAMES[c.sex], c.year, c.mais, c.fatal, c.smr, c.fci)
        for c in cases.cases
    ]
    frame = pd.DataFrame(rows, columns=[role.name for role in injury_rows.CASE_ROLES])
    return frame.astype(dict.fromkeys(["year", "mais", "fci_at_12_months"], float))


def phase_table(cases: InjuryCases) -> pd.DataFrame:
    """Without the rows that only describe a case."""
    names = [role.name for role in injury_rows.PHASE_ROLES]
    rows = cases.rows[["case", *names]]
    filled = (rows[names].notna() & (rows[names] != "")).any(axis=1)
    return rows[filled].reset_index(drop=True)


def edited(
    case_set: CaseSet,
    cases: InjuryCases,
    case_rows: list[dict[str, Any]] | None,
    phase_rows: list[dict[str, Any]] | None,
) -> CaseSet:
    """The set with either table, or both, replaced. Removing a case removes its phases.

    The result goes through the reader, so an edit is held to the same rules as an upload.
    """
    described, phases = (
        stored if rows is None else pd.DataFrame(rows, columns=stored.columns)
        for stored, rows in ((case_table(cases), case_rows), (phase_table(cases), phase_rows))
    )
    if described.empty or described["case"].isna().any() or phases["case"].isna().any():
        raise InputError("case: every row of both tables needs the name of its case, and one case must stay.")
    described, phases = (
        frame.assign(case=frame["case"].astype(str).str.strip()) for frame in (described, phases)
    )
    if (repeated := described["case"][described["case"].duplicated()]).size:
        raise InputError(f"case: '{repeated.iloc[0]}' stands twice in the table of cases.")
    old = [case.name for case in cases.cases]
    unknown = set(phases["case"]) - set(described["case"]) - set(old)
    if unknown:
        raise InputError(
            f"case: the phases name '{min(unknown)}', which is not in the table of cases. Add it there."
        )
    # A case with new phases of its own is a new one, not a removed one under another name.
    names = renamings(
        old, [name for name in described["case"] if name in old or name not in set(phases["case"])]
    )
    phases = phases.assign(case=[names.get(name, name) for name in phases["case"]])
    # An editor adds rows only at its end, so a phase for the rest of life is moved behind them.
    course = phases.groupby(["case", "instrument", "rater"], sort=False, dropna=False).ngroup()
    phases = phases.iloc[np.lexsort((phases["duration_days"].isna(), course))]
    text = _merged(described, phases).to_csv(index=False, lineterminator="\n")
    upload = Upload(name=_EDITED, blob=Blob(text.encode()))
    kept = {
        field: getattr(case_set.cases.options, field) for field in ("instrument", "value_set", "overrides")
    }
    options = ReadOptions(encoding="utf-8", separator="comma", decimal="point", header_row=1, **kept)
    try:
        read_injury_cases(upload, options)
    except InputError as error:
        raise InputError(_placed(str(error), _merged(described, phases))) from None
    return case_set.replace(cases=StoredTable(upload=upload, options=options))


def plain_rows(cases: InjuryCases) -> pd.DataFrame:
    """The cases as a file that reads back the same."""
    return _merged(case_table(cases), phase_table(cases))


def renamed(project: Project, name: str) -> Project:
    """Rename the active set. The prevention scenarios that take their loss from it follow."""
    old = project.injury.active_set
    new = old.replace(name=name)

    def followed(source: LossSource | None) -> LossSource | None:
        return (
            source.replace(name=new.name)
            if source and (source.kind, source.name) == ("injury", old.name)
            else source
        )

    scenarios = [
        scenario.replace(
            loss_from=followed(scenario.loss_from),
            strata=[item.replace(loss_from=followed(item.loss_from)) for item in scenario.strata],
        )
        for scenario in project.prevention.scenarios
    ]
    case_sets = [new if item is old else item for item in project.injury.case_sets]
    return project.replace(
        injury=project.injury.replace(case_sets=case_sets, active=new.name),
        prevention=project.prevention.replace(scenarios=scenarios),
    )


def _merged(described: pd.DataFrame, phases: pd.DataFrame) -> pd.DataFrame:
    return described.assign(fatal=described["fatal"].eq(True).astype(int)).merge(
        phases, on="case", how="left"
    )


def _placed(message: str, rows: pd.DataFrame) -> str:
    """The user sees no file, so a row's number gives way to its case, instrument and phase."""

    def place(found: re.Match[str]) -> str:
        row = rows.iloc[int(found[2]) - 2]
        own = found[1].split("'")[1] not in (role.name for role in injury_rows.CASE_ROLES)
        names = [cell for cell in row[["instrument", "phase"]] if own and isinstance(cell, str) and cell]
        return f"Case {', '.join([row['case'], *names])}, {found[1]}:"

    return re.sub(
        rf"^{_EDITED}, (column '\w+'), row (\d+):",
        place,
        re.sub(r" [\d,]+ rows have this fault\.", "", message),
    )
