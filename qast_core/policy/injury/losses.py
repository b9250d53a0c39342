"""The life and health that injury cases lose (Robinson et al. 2005, section 4.4 and Appendix B).

Steps are whole years from the injury. Deaths fall at mid-year, and the first year is not discounted.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from qast_core.lifetime.discount import Discount, Valuation
from qast_core.policy.injury.cases import Case, InjuryCases, Phase
from qast_core.records.arrays import FloatArray
from qast_core.records.bootstrap import BootstrapSettings, Resampling
from qast_core.records.errors import InputError, Question
from qast_core.records.notices import (
    ABSURD,
    Notice,
    Notices,
    distinct,
    note,
    warning,
)
from qast_core.records.population import LifeTable, UtilityNorms
from qast_core.records.units import DAYS_PER_YEAR, MAX_AGE, SEX_NAMES

COMPARED_RATES = (0.0, 0.03, 0.07)
PARTS = ("life_years_lost", "qalys_lost_to_death", "qalys_lost_to_illness")
LOSSES = (*PARTS, "qalys_lost")
_YEARS = np.arange(MAX_AGE, dtype=float)


@dataclass(frozen=True, eq=False)
class Setting:
    """What cases are compared with. `norms` is by instrument, and None means full health.

    A case keeps the life table of its own calendar year, or else of `year`, for life.
    """

    life_table: LifeTable
    norms: Mapping[str, UtilityNorms] | None = None
    year: int | None = None
    notices: Notices = ()

    def year_of(self, case: Case) -> int:
        table, year = self.life_table, case.year or self.year
        if year is None and table.first_year < table.last_year:
            raise Question(
                f"Case {case.name} has no year, and {table.name} runs from {table.first_year} to "
                f"{table.last_year}. Give the year whose mortality applies.",
                "year",
            )
        return year or table.first_year

    def survival(self, case: Case, smr: float = 1.0) -> FloatArray:
        """At each anniversary of the injury. q' = 1 - (1 - q) ^ SMR multiplies the hazard by the SMR."""
        table = self.life_table
        if case.sex not in table.sexes:
            raise InputError(
                f"Case {case.name}: {table.name} has no rates for sex '{SEX_NAMES[case.sex]}'. "
                "Give the case's sex, or another life table."
            )
        year = min(max(self.year_of(case), table.first_year), table.last_year)
        hazard = _from_age(table.hazard[case.sex, year - table.first_year], case.age)
        alive = np.exp(-smr * np.append(0, np.cumsum(hazard)))
        return np.where(case.age + np.arange(MAX_AGE + 1) < MAX_AGE, alive, 0.0)

    def norm(self, case: Case, instrument: str) -> FloatArray:
        if self.norms is None:
            return np.ones(MAX_AGE)
        return _from_age(self.norms[instrument].utility[case.sex], case.age)

    def relative_utility(self, phase: Phase) -> float:
        """As a part of the health that the case is compared with."""
        return phase.utility if self.norms is None else phase.utility / phase.valued_against


@dataclass(frozen=True, eq=False)
class InjuryLosses:
    """`yearly` is (PARTS, rows, years from injury), undiscounted and for one person.

    `index` names each row's case and instrument.
    """

    cases: InjuryCases
    setting: Setting
    index: pd.DataFrame
    yearly: FloatArray
    notices: Notices

    def by_case(self, valuation: Valuation) -> pd.DataFrame:
        """The losses of all the people that each case stands for, and `qalys_lost_each` for one of them."""
        if (valuation.horizon_months or 0) % 12:
            raise InputError(
                f"Injury cases go by years, so the horizon must be whole years, not {valuation.horizon_months:g} months."
            )
        by_month = Discount(valuation.discount_rate, True, valuation.horizon_months).factors(12 * MAX_AGE)
        each = self.yearly @ by_month.reshape(MAX_AGE, 12).mean(axis=1)
        weighted = each * self.index["weight"].to_numpy()
        columns = dict(zip(LOSSES, (*weighted, weighted[1] + weighted[2]), strict=True))
        return self.index.assign(**columns, qalys_lost_each=each[1] + each[2])

    def totals(self, valuation: Valuation) -> pd.DataFrame:
        """A row an instrument: the `weight` of its cases, and their losses."""
        return self.by_case(valuation).groupby("instrument", sort=False)[["weight", *LOSSES]].sum()

    def side_by_side(self, valuation: Valuation) -> pd.DataFrame:
        """The totals at 0, 3 and 7% and at the valuation's rate, a row for each rate and instrument."""
        frames = [
            self.totals(valuation.replace(discount_rate=rate)).reset_index().assign(discount_rate=rate)
            for rate in sorted({*COMPARED_RATES, valuation.discount_rate})
        ]
        return pd.concat(frames, ignore_index=True)[["instrument", "discount_rate", *LOSSES]]

    def mean_loss(self, instrument: str, valuation: Valuation, bootstrap: BootstrapSettings) -> FloatArray:
        """The weighted mean of the QALYs lost, then its replicates with the cases resampled as equals."""
        frame = self.by_case(valuation)
        frame = frame[(frame["instrument"] == instrument) & (frame["weight"] > 0)]
        if frame.empty:
            raise InputError(f"No case with a weight above 0 is rated with {instrument}. Choose another.")
        resampling = Resampling.draw(len(frame), bootstrap.replicates * (len(frame) > 1), (bootstrap.seed,))
        column = np.zeros(len(frame), dtype=int)
        lost, people = (
            resampling.totals(column, 1, frame[name].to_numpy()) for name in ("qalys_lost", "weight")
        )
        return lost[:, 0] / people[:, 0]

    def profile(self, name: str, instrument: str) -> pd.DataFrame:
        """One person's survival x utility, with and without the injury, between each two changes."""
        case = next(case for case in self.cases.cases if case.name == name)
        phases = case.courses[instrument]
        ends, utilities = _steps(case, phases, self.setting)
        edges = np.unique(np.concatenate([_YEARS, [MAX_AGE], ends[np.isfinite(ends)]]))
        year, step = edges[:-1].astype(int), np.searchsorted(ends, edges[:-1], side="right")
        norm = self.setting.norm(case, instrument)
        without = (_time_alive(self.setting.survival(case)) * norm)[year]
        surviving = (_time_alive(self.setting.survival(case, case.smr)) * norm)[year]
        frame = pd.DataFrame(
            {
                "age_from": case.age + edges[:-1],
                "age_to": case.age + edges[1:],
                "without_injury": without,
                "with_injury": surviving * utilities[step],
            }
        )
        return frame.iloc[np.flatnonzero(without > 0)]


def injury_losses(cases: InjuryCases, setting: Setting) -> InjuryLosses:
    index, yearly = [], []
    for case in cases.cases:
        without = _time_alive(setting.survival(case))
        surviving = _time_alive(setting.survival(case, case.smr))
        for instrument, phases in case.courses.items():
            ends, utilities = _steps(case, phases, setting)
            part_of_year = np.diff(np.clip(np.append(0, ends) - _YEARS[:, None], 0, 1), axis=1)
            alive = surviving * (part_of_year[:, :-1].sum(axis=1) if case.fatal else 1)
            norm = setting.norm(case, instrument)
            illness = norm * (alive - surviving * (part_of_year @ utilities))
            yearly.append([without - alive, norm * (without - alive), illness])
            index.append((case.name, instrument, case.weight, case.age, case.fatal, case.smr))
    frame = pd.DataFrame(index, columns=["case", "instrument", "weight", "age", "fatal", "smr"])
    notices = (*cases.notices, *setting.notices, *_notices(cases, setting))
    losses = InjuryLosses(cases, setting, frame, np.swapaxes(yearly, 0, 1), ())
    return replace(losses, notices=distinct([*notices, *_gains(losses)]))


def _steps(case: Case, phases: tuple[Phase, ...], setting: Setting) -> tuple[FloatArray, FloatArray]:
    """When each step ends, in years, and its relative utility. The last step never ends."""
    timed = [phase for phase in phases if phase.days is not None]
    lasting = [setting.relative_utility(phase) for phase in phases if phase.days is None]
    ends = np.cumsum([*(phase.days or 0.0 for phase in timed), np.inf]) / DAYS_PER_YEAR
    last = 0.0 if case.fatal else lasting[0] if lasting else 1.0
    return ends, np.array([*map(setting.relative_utility, timed), last])


def _time_alive(survival: FloatArray) -> FloatArray:
    return (survival[:-1] + survival[1:]) / 2


def _from_age(by_age: FloatArray, age: float) -> FloatArray:
    """The mean over each year from an exact age, which straddles two years of age unless it is whole."""
    return np.interp(age + _YEARS, _YEARS, by_age)


def _notices(cases: InjuryCases, setting: Setting) -> Iterator[Notice]:
    table, youngest = setting.life_table, min(case.age for case in cases.cases)
    yield from table.notices
    if any(not table.first_year <= setting.year_of(case) <= table.last_year for case in cases.cases):
        yield note(
            "survival", f"Some cases lie outside the years of {table.name}; they take its nearest year."
        )
    if youngest < table.first_age:
        yield note(
            "survival",
            f"{table.name} starts at age {table.first_age}; younger ages take that age's mortality.",
        )
    for norms in (setting.norms or {}).values():
        yield from norms.notices
        if youngest < norms.first_age:
            yield note(
                "quality", f"The norms start at age {norms.first_age}; below it they rise to 1 in childhood."
            )
    for instrument in cases.instruments:
        if lacking := sum(instrument not in case.courses for case in cases.cases):
            yield warning(
                "comparison",
                f"{instrument} does not rate {lacking} of the {len(cases.cases)} cases, so its total is too low, and "
                "cannot be compared with that of an instrument that does.",
                lacking / len(cases.cases),
            )
    phases = (phase for case in cases.cases for course in case.courses.values() for phase in course)
    if any(setting.relative_utility(phase) > 1 for phase in phases):
        yield note(
            "quality", "Some phases are rated above the health they were valued against, and count as a gain."
        )


def _gains(losses: InjuryLosses) -> Iterator[Notice]:
    lost = losses.totals(Valuation(discount_rate=0))["qalys_lost"]
    for instrument in lost.index[lost < 0]:
        yield warning(
            "quality",
            f"Under {instrument} the injuries gain QALYs. Check that the phases hold utilities on the same scale as "
            "the health they were valued against, and that no mortality ratio is below 1.",
            ABSURD,
        )
