"""Norms for injury cases, which may differ by instrument."""

from dataclasses import replace
from typing import Literal

from qast_core.inputs.options import ReadOptions
from qast_core.inputs.policy.injury.rows import only_rows
from qast_core.inputs.population.ages_across import tables_by_age
from qast_core.inputs.population.norms import norms_in
from qast_core.inputs.report import quoted
from qast_core.inputs.roles import Role, plain
from qast_core.inputs.source import Source
from qast_core.inputs.table import Loaded
from qast_core.policy.injury.cases import InjuryCases
from qast_core.policy.injury.losses import Setting
from qast_core.population.builtin import default_norms
from qast_core.records.errors import InputError
from qast_core.records.notices import note
from qast_core.records.population import LifeTable, UtilityNorms

INSTRUMENT = Role("instrument", "instrument", ("questionnaire",))
# One set for every instrument, or a set for each. None takes the life table's own.
Norms = UtilityNorms | dict[str, UtilityNorms] | None


def read_instrument_norms(source: Source, options: ReadOptions | None = None) -> Loaded[Norms]:
    """One set of norms, or a set for each name in an instrument column."""
    (table,) = tables_by_age(source, options)
    column = table.find(INSTRUMENT)
    if column is None:
        return Loaded(norms_in(table), table.report)
    labels, by_name = column.text(), {}
    column.refuse(labels == "", "must name the instrument, on every row.")
    for label in dict.fromkeys(labels[table.finish()]):
        with only_rows(table, labels == label):
            by_name[label] = replace(norms_in(table), name=f"{table.name} ({label})")
    table.report.facts = {"Instruments": ", ".join(by_name)}
    return Loaded(by_name, table.report)


def injury_setting(
    cases: InjuryCases, table: LifeTable, norms: Norms, against: Literal["average", "full"], year: int | None
) -> Setting:
    """Give each of the cases' instruments its norms."""
    if against == "full":
        return Setting(table, None, year)
    norms = norms or default_norms(table)
    instruments = cases.instruments
    if isinstance(norms, UtilityNorms):
        notice = f"Average health is {norms.name}, under every instrument. It should be on that instrument's scale."
        return Setting(table, dict.fromkeys(instruments, norms), year, (note("quality", notice),))
    by_name = {plain(name): each for name, each in norms.items()}
    matched, notices = {}, []
    for instrument in instruments:
        # EQ-5D-3L finds norms labelled EQ-5D, and the other way round, if only one set could be meant.
        key = plain(instrument)
        near = (
            [key]
            if key in by_name
            else [name for name in by_name if _family(name) == key or name == _family(key)]
        )
        if len(near) != 1:
            raise InputError(
                f"The norms have no set for the instrument '{instrument}'; they have {quoted(list(norms))}. "
                "Use the same name in both files, or compare with full health."
            )
        matched[instrument] = by_name[near[0]]
        if near != [key]:
            notices.append(note("quality", f"{instrument} takes the norms {matched[instrument].name}."))
    return Setting(table, matched, year, tuple(notices))


def _family(key: str) -> str:
    return key.removesuffix("3l").removesuffix("5l")
