"""Store what the analyst knows beyond the cohort: the condition's course, and outside evidence."""

from typing import Any

import pandas as pd

from qast_core.project.model import Project
from qast_core.records.errors import InputError
from qast_core.records.stored import Stored, named_faults
from qast_core.survival.settings import LaterSurvival, PublishedRatio

_KINDS: dict[str, type[Stored]] = {"published_ratio": PublishedRatio, "later_survival": LaterSurvival}


def with_knowledge(project: Project, **changes: Any) -> Project:
    """Set the course or the outside evidence of the patients on show: one group, or the whole cohort."""
    spec = project.active_cohort
    if spec.group is not None:
        return project.with_cohort(spec.with_own(spec.group, **changes))
    return project.with_cohort(
        spec.replace(survival=spec.survival.replace(method=spec.survival.method.replace(**changes)))
    )


def evidence_frame(project: Project, field: str) -> pd.DataFrame:
    """A row for each piece of one kind. A value that is the default stands blank."""
    pieces = getattr(project.active_cohort.in_effect().survival.method, field)
    rows = [piece.model_dump(exclude_defaults=True) for piece in pieces]
    return pd.DataFrame(rows, columns=list(_KINDS[field].model_fields), dtype=float)


def with_evidence_frame(project: Project, field: str, frame: pd.DataFrame) -> Project:
    kind, pieces = _KINDS[field], []
    needed = {name for name, about in kind.model_fields.items() if about.is_required()}
    for number, cells in enumerate(frame.to_dict("records"), 1):
        given = {str(name): value for name, value in cells.items() if not pd.isna(value)}
        if given and not needed <= given.keys():
            raise InputError(f"Row {number} is not used until its first {len(needed)} cells are filled in.")
        with named_faults(f"Row {number}"):
            pieces += [kind(**given)] if given else []
    return with_knowledge(project, **{field: pieces})
