"""What the public functions accept for a table, a life table or a reference utility."""

from collections.abc import Mapping, Sequence
from os import PathLike
from pathlib import Path
from typing import Any

import pandas as pd

from qast_core.inputs.options import ReadOptions
from qast_core.inputs.source import GivenTable
from qast_core.population import builtin
from qast_core.project.population import LifeTableChoice, NormsChoice, life_table_of
from qast_core.records.cache import NoCache
from qast_core.records.population import LifeTable, UtilityNorms

TableLike = pd.DataFrame | str | PathLike[str]
Options = Mapping[str, Any] | ReadOptions | None


def as_source(table: TableLike) -> pd.DataFrame | Path:
    return table if isinstance(table, pd.DataFrame) else Path(table)


def as_options(options: Options) -> ReadOptions | None:
    return options if options is None or isinstance(options, ReadOptions) else ReadOptions.of(**options)


def as_table(table: TableLike, options: Options = None) -> GivenTable:
    return GivenTable(as_source(table), as_options(options))


def life_table_choice(
    table: TableLike | Sequence[TableLike] | LifeTable, options: Options = None
) -> LifeTableChoice:
    """A built-in name, a table, or one table a sex."""
    if isinstance(table, LifeTable) or (
        isinstance(table, str) and is_name(table, builtin.national_table_names())
    ):
        return table
    tables = [table] if isinstance(table, pd.DataFrame | str | PathLike) else table
    return tuple(as_table(one, options) for one in tables)


def as_life_table(table: TableLike | Sequence[TableLike] | LifeTable, options: Options = None) -> LifeTable:
    return life_table_of(life_table_choice(table, options), NoCache())


def norms_choice(norms: float | TableLike | UtilityNorms, options: Options = None) -> NormsChoice:
    """A constant, a built-in name or a table."""
    if isinstance(norms, UtilityNorms | int | float):
        return norms
    if isinstance(norms, str) and is_name(norms, builtin.norms_names()):
        return norms
    return as_table(norms, options)


def is_name(text: str, names: Sequence[str]) -> bool:
    """A bare word that is no file is taken as a name, so that a mistyped one gets the list of names."""
    return text.lower() in names or not (Path(text).exists() or Path(text).suffix)
