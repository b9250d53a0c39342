"""What the public functions accept for a table, a life table or a reference utility."""

from collections.abc import Mapping, Sequence
from os import PathLike
from pathlib import Path
from typing import Any

import pandas as pd

from qast_core.inputs.options import ReadOptions
from qast_core.inputs.population.life_table.reader import read_life_table
from qast_core.inputs.population.norms import read_norms
from qast_core.population import builtin
from qast_core.population.norms import constant_norms
from qast_core.records.population import LifeTable, UtilityNorms

TableLike = pd.DataFrame | str | PathLike[str]
Options = Mapping[str, Any] | ReadOptions | None


def as_source(table: TableLike) -> pd.DataFrame | Path:
    return table if isinstance(table, pd.DataFrame) else Path(table)


def as_options(options: Options) -> ReadOptions | None:
    return options if options is None or isinstance(options, ReadOptions) else ReadOptions.of(**options)


def as_life_table(table: TableLike | Sequence[TableLike] | LifeTable, options: Options = None) -> LifeTable:
    """A built-in name, a table, or one table a sex."""
    if isinstance(table, LifeTable):
        return table
    if isinstance(table, str) and _is_name(table, builtin.life_table_names()):
        return builtin.load_life_table(table)
    tables = [table] if isinstance(table, pd.DataFrame | str | PathLike) else table
    return read_life_table([(as_source(one), as_options(options)) for one in tables]).record


def as_norms(
    norms: float | TableLike | UtilityNorms | None, life_table: LifeTable, options: Options = None
) -> UtilityNorms | None:
    """A constant, a built-in name or a table. None takes a built-in life table's own norms, if it has any."""
    if norms is None:
        return builtin.default_norms(life_table)
    if isinstance(norms, UtilityNorms):
        return norms
    if isinstance(norms, int | float):
        return constant_norms(norms)
    if isinstance(norms, str) and _is_name(norms, builtin.norms_names()):
        return builtin.load_norms(norms)
    return read_norms(as_source(norms), as_options(options)).record


def _is_name(text: str, names: Sequence[str]) -> bool:
    """A bare word that is no file is taken as a name, so that a mistyped one gets the list of names."""
    return text.lower() in names or not (Path(text).exists() or Path(text).suffix)
