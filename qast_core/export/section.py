"""One topic's results, in the form that the report, the workbook and `qast run` all read."""

from dataclasses import dataclass, field
from typing import Any

import pandas as pd
import plotly.graph_objects as go

from qast_core.records.notices import (
    Notice,
    Noticed,
    Notices,
    distinct,
    notes_in,
    notices_json,
)


@dataclass(frozen=True)
class Section(Noticed):
    """Every string is plain text, which the writers escape. Nothing here may hold a patient's row.

    `findings` lead with the answer. `methods` describe the settings that were really used. `tables` and
    `figures` are keyed by caption; `workbook_tables` are too long to print. `sources` name the data, and
    `citations` give full references. `json` holds the figures that `qast run --json` prints.
    """

    title: str
    findings: list[str]
    tables: dict[str, pd.DataFrame] = field(default_factory=dict)
    figures: dict[str, go.Figure] = field(default_factory=dict)
    workbook_tables: dict[str, pd.DataFrame] = field(default_factory=dict)
    methods: list[str] = field(default_factory=list)
    notices: list[Notice] = field(default_factory=list)
    sources: list[str] = field(default_factory=list)
    citations: list[str] = field(default_factory=list)
    json: dict[str, Any] = field(default_factory=dict)

    @property
    def notes(self) -> Notices:
        return notes_in(self.notices)

    def to_dict(self) -> dict[str, Any]:
        return {"title": self.title, **self.json, **notices_json(distinct(self.notices))}
