"""From a choice of life table or norms to its record."""

from qast_core.inputs.population.life_table.reader import read_life_table
from qast_core.inputs.population.norms import read_norms
from qast_core.inputs.source import AnyTable
from qast_core.population import builtin
from qast_core.population.norms import constant_norms
from qast_core.records.cache import Cache
from qast_core.records.population import LifeTable, UtilityNorms

# Text is a built-in name. A life table may come as one file a sex, and norms as a constant.
LifeTableChoice = str | tuple[AnyTable, ...] | LifeTable
NormsChoice = str | float | AnyTable | UtilityNorms


def life_table_of(chosen: LifeTableChoice, cache: Cache) -> LifeTable:
    if isinstance(chosen, LifeTable):
        return chosen
    if isinstance(chosen, str):
        return builtin.load_life_table(chosen)
    sources = [(table.upload, table.options) for table in chosen]
    return cache.get(("life table", chosen), lambda: read_life_table(sources).record)


def norms_of(chosen: NormsChoice, cache: Cache) -> UtilityNorms:
    if isinstance(chosen, UtilityNorms):
        return chosen
    if isinstance(chosen, AnyTable):
        return cache.get(("norms", chosen), lambda: read_norms(chosen.upload, chosen.options).record)
    return builtin.load_norms(chosen) if isinstance(chosen, str) else constant_norms(chosen)
