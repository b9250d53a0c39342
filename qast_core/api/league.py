"""`league`: rank rows by cost per unit of health, or find the frontier among exclusive options."""

from dataclasses import asdict, dataclass
from typing import Any

import pandas as pd

from qast_core.api.sources import Options, TableLike, as_options, as_source
from qast_core.inputs.policy.league import read_league
from qast_core.policy.league.frontier import frontier
from qast_core.policy.league.likeness import unlike
from qast_core.policy.league.ranking import AVERAGE, League
from qast_core.records.notices import (
    Noticed,
    Notices,
    note,
    notices_json,
)


@dataclass(frozen=True)
class LeagueRow:
    """`ratio` is cost over health, and `rank` counts among rows of one unit and currency. `remarks` says why a
    row has no ratio, and how it differs from the others. The last three are None unless incremental."""

    name: str
    health: float
    cost: float
    unit: str
    ratio: float | None
    rank: int | None
    remarks: str
    status: str | None = None
    icer: float | None = None
    against: str | None = None


@dataclass(frozen=True)
class LeagueResult(Noticed):
    """`rows` are in the order of the table that was given."""

    rows: tuple[LeagueRow, ...]
    notices: Notices

    def to_dict(self) -> dict[str, Any]:
        """As `qast league --json` prints it."""
        return {"rows": [asdict(row) for row in self.rows], **notices_json(self.notices)}

    def to_frame(self) -> pd.DataFrame:
        return pd.DataFrame(self.to_dict()["rows"]).astype({"ratio": float, "icer": float, "rank": "Int64"})


def league(table: TableLike, *, incremental: bool = False, options: Options = None) -> LeagueResult:
    """The average cost per QALY or life year of each row of a DataFrame or file with `name,health,cost`.

    With `incremental` the rows are options of which only one can be chosen. Each then gets a `status`
    (`frontier`, `dominated` or `extendedly dominated`) and, on the frontier, an ICER. Bad input raises `InputError`.
    """
    loaded = read_league(as_source(table), as_options(options))
    entries = [row.entry() for row in loaded.record]
    ranked = {row.entry.key: row for row in League.of(entries).rows}
    placed: dict[str, dict[str, Any]] = {
        option.entry.key: {"status": option.status, "icer": option.icer, "against": option.against or None}
        for option in (frontier(entries) if incremental else [])
    }
    rows = tuple(
        LeagueRow(
            row.name,
            row.health,
            row.cost,
            row.unit,
            None if entry.ratio is None else entry.ratio.value,
            ranked[entry.key].rank,
            ranked[entry.key].remarks,
            **placed.get(entry.key, {}),
        )
        for row, entry in zip(loaded.record, entries, strict=True)
    )
    return LeagueResult(
        rows,
        (*loaded.report.notices, *unlike(entries), *([] if incremental else [note("comparison", AVERAGE)])),
    )
