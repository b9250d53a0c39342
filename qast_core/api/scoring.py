"""Questionnaires' answers to utilities, from Python."""

from dataclasses import dataclass
from os import PathLike, fspath
from pathlib import Path

import numpy as np
import pandas as pd

from qast_core.api.sources import Options, TableLike, as_options, as_source
from qast_core.inputs.formats.files import as_upload
from qast_core.inputs.options import ReadOptions
from qast_core.inputs.roles import plain
from qast_core.inputs.scoring.answers import score_answers
from qast_core.inputs.table import read_table
from qast_core.inputs.upload import Upload
from qast_core.quality.instruments import INSTRUMENTS
from qast_core.records.notices import Noticed, Notices
from qast_core.records.stored import Blob

_OLD_UTILITY = "utility_in_file"


@dataclass(frozen=True, eq=False)
class Scores(Noticed):
    """`table` is the answers with a `utility` column, which is NaN in a row that cannot be scored."""

    table: pd.DataFrame
    instrument: str
    value_set: str
    notices: Notices

    @property
    def utility(self) -> "pd.Series[float]":
        return self.table["utility"]

    def to_frame(self) -> pd.DataFrame:
        return self.table


def score(
    answers: TableLike,
    *,
    instrument: str | None = None,
    value_set: TableLike | None = None,
    overrides: TableLike | None = None,
    options: Options = None,
) -> Scores:
    """Score a table with a column of levels for each dimension, or one column of states such as 11223.

    `value_set` is a built-in name, or a table of `term,coefficient`, `dimension,level,coefficient` or
    `state,utility`. `overrides` is a table of `state,utility`. `options` says how to read the answers.
    A DataFrame keeps its index and its types; a file's cells come back as text.
    """
    is_name = isinstance(value_set, str) and not Path(value_set).suffix and not Path(value_set).is_file()
    given = {
        "instrument": instrument,
        "value_set": value_set if is_name else _held(value_set, "The value set"),
        "overrides": _held(overrides, "The overrides"),
    }
    chosen = (as_options(options) or ReadOptions()).replace(
        **{k: v for k, v in given.items() if v is not None}
    )
    table = read_table(as_source(answers), chosen)
    wanted = table.kept
    scored = score_answers(table, rescore=True)
    if scored is None:
        raise table.question(
            "it has no columns such as mo, sc, ua, pd and ad, or state. Which instrument is it?",
            "instrument",
            tuple(INSTRUMENTS),
        )
    scored.leave_out_unscored(table)
    if isinstance(answers, pd.DataFrame):
        frame, utility = answers.copy(), np.full(len(answers), np.nan)
        utility[table.rows[wanted] - 1] = scored.utility[wanted]
    else:
        frame, utility = table.frame()[wanted].reset_index(drop=True), scored.utility[wanted]
    if old := [header for header in frame.columns if plain(str(header)) == "utility"]:
        table.note(f"its own column '{old[0]}' is kept as '{_OLD_UTILITY}'.")
        frame = frame.drop(columns=_OLD_UTILITY, errors="ignore").rename(
            columns=dict.fromkeys(old, _OLD_UTILITY)
        )
    notices = tuple(
        notice.reworded(notice.replace(" rows left out: ", " rows have no utility: "))
        for notice in table.notices
    )
    return Scores(frame.assign(utility=utility), scored.instrument, scored.value_set, notices)


def _held(table: TableLike | None, name: str) -> Upload | None:
    if isinstance(table, str | PathLike):
        return as_upload(Path(fspath(table)))
    return (
        None
        if table is None
        else Upload(name=name, blob=Blob(table.to_csv(index=any(table.index.names)).encode()))
    )
