"""The results of a project's injury cases."""

import datetime
from dataclasses import dataclass
from pathlib import PurePath

import pandas as pd

from qast_core.inputs.policy.injury.cases import read_injury_cases
from qast_core.inputs.policy.injury.norms import Norms, injury_setting, read_instrument_norms
from qast_core.inputs.source import AnyTable, StoredTable
from qast_core.lifetime.discount import Valuation
from qast_core.policy.injury.cases import InjuryCases
from qast_core.policy.injury.losses import InjuryLosses, injury_losses
from qast_core.policy.prevention.outcome import count_spec
from qast_core.project.analysis import Analysis
from qast_core.project.injury.spec import CaseSet
from qast_core.project.population import NormsChoice, life_table_of, norms_of
from qast_core.records.arrays import FloatArray
from qast_core.records.cache import NoCache
from qast_core.records.estimate import Estimate
from qast_core.records.population import LifeTable

SAMPLING = "Its interval comes from resampling the cases, and leaves out doubt about their ratings."


@dataclass(frozen=True, eq=False)
class Summary:
    """One instrument's losses at the project's discount rate and horizon. `totals` is by figure."""

    case_set: CaseSet
    losses: InjuryLosses
    instrument: str
    valuation: Valuation
    by_case: pd.DataFrame
    totals: dict[str, float]
    mean_loss: Estimate

    @property
    def sentence(self) -> str:
        people, lost = self.totals["weight"], self.totals["qalys_lost"]
        who = "This case stands" if len(self.by_case) == 1 else f"These {len(self.by_case):,} cases stand"
        health = "full" if self.losses.setting.norms is None else "average"
        return (
            f"{who} for {people:,.0f} injured, who {'gain' if lost < 0 else 'lose'} "
            f"{abs(lost):{count_spec(lost)}} QALYs against {health} health "
            f"({self.instrument}, {self.valuation.title.split(' (')[0].lower()}, {self.valuation.span})."
        )

    @property
    def population(self) -> str:
        """What the cases are compared with."""
        setting = self.losses.setting
        table = setting.life_table
        years = {
            min(max(setting.year_of(case), table.first_year), table.last_year)
            for case in self.losses.cases.cases
        }
        when = "each case's own year" if len(years) > 1 else years.pop()
        health = "" if setting.norms is None else f" Average health: {setting.norms[self.instrument].name}."
        return f"Life table: {table.name}, {when}.{health}"

    def averted(self, share: float) -> dict[str, float]:
        """The gain from averting the same share of every case."""
        return {name: share * total for name, total in self.totals.items()}

    def side_by_side(self) -> pd.DataFrame:
        return self.losses.side_by_side(self.valuation)


def cases(analysis: Analysis, case_set: CaseSet) -> InjuryCases:
    table = case_set.cases
    return analysis.memo.get(
        ("injury cases", table), lambda: read_injury_cases(table.upload, table.options).record
    )


def life_table(analysis: Analysis, case_set: CaseSet) -> LifeTable:
    return life_table_of(case_set.life_table, analysis.memo)


def new_case_set(analysis: Analysis, table: StoredTable) -> CaseSet:
    """It starts with the life table of the set on show, at the latest year that is not in the future."""
    current = analysis.project.injury.active_set
    year = min(life_table(analysis, current).last_year, datetime.date.today().year)
    name = PurePath(table.upload.name).stem.strip()[:120] or "My cases"
    return CaseSet.of(name=name, cases=table, life_table=current.life_table, year=year)


def losses(analysis: Analysis, case_set: CaseSet) -> InjuryLosses:
    def compute() -> InjuryLosses:
        read, table = cases(analysis, case_set), life_table(analysis, case_set)
        norms = None if case_set.against == "full" else instrument_norms_of(case_set.reference_utility)
        return injury_losses(read, injury_setting(read, table, norms, case_set.against, case_set.year))

    return analysis.memo.get(("injury losses", case_set.replace(instrument=None)), compute)


def mean_loss(analysis: Analysis, case_set: CaseSet, instrument: str, valuation: Valuation) -> FloatArray:
    bootstrap = analysis.project.bootstrap
    return analysis.memo.get(
        ("injury mean loss", case_set, instrument, valuation, bootstrap),
        lambda: losses(analysis, case_set).mean_loss(instrument, valuation, bootstrap),
    )


def summary(analysis: Analysis, case_set: CaseSet) -> Summary:
    found, valuation = losses(analysis, case_set), analysis.project.valuation
    instruments = found.cases.instruments
    instrument = next((name for name in instruments if name == case_set.instrument), instruments[0])
    by_case, totals = found.by_case(valuation), found.totals(valuation)
    return Summary(
        case_set=case_set,
        losses=found,
        instrument=instrument,
        valuation=valuation,
        by_case=by_case[by_case["instrument"] == instrument].drop(columns="instrument"),
        totals={str(name): float(totals[name][instrument]) for name in totals},
        mean_loss=Estimate.from_replicates(mean_loss(analysis, case_set, instrument, valuation)),
    )


def instrument_norms_of(chosen: NormsChoice | None) -> Norms:
    """As `norms_of`, but a file may hold a set for each instrument."""
    if isinstance(chosen, AnyTable):
        return read_instrument_norms(chosen.upload, chosen.options).record
    return None if chosen is None else norms_of(chosen, NoCache())
