"""Measure the extrapolators: `python -m tools.accuracy [VALIDATION_FOLDER]`. Prints Markdown tables."""

import itertools
import sys
import warnings
from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path

import lifelines
import numpy as np
import pandas as pd

from qast_core.lifetime.evidence import verdict
from qast_core.lifetime.study import Study
from qast_core.population.builtin import load_life_table
from qast_core.project.memo import Memo
from qast_core.records.bootstrap import BootstrapSettings
from qast_core.records.estimate import Estimate
from qast_core.survival.fit import fit_survival
from qast_core.survival.followup import Followup, follow
from qast_core.survival.settings import Course, MethodSettings, ObservationSettings, SurvivalSettings
from qast_core.survival.tail import misses_loss
from qast_core.survival.verdict import WELL_SUPPORTED
from tools.markdown import markdown_table
from tools.simulation import HARD_KINDS, KINDS, Kind, simulate
from tools.validation import cohorts

SHORT_CASES, LONG_CASES = "backtest_cases.csv", "backtest_cases_long.csv"
METHODS = {
    "`auto`": MethodSettings(),
    "`auto`, all stated chronic": MethodSettings(course="chronic"),
    **{f"`{name}`": MethodSettings(name=name) for name in ("excess", "smr", "population", "rolling")},
}
SIZES, FOLLOWED_YEARS = (500, 2000, 8000), ((2, 6), (4, 10), (6, 15))
# A smaller loss has no meaningful relative error.
_LEAST_LOSS_YEARS = 1.0


@dataclass(frozen=True)
class Case:
    horizon_months: int
    observed_years: float
    followup: Followup

    def predicted(self, method: MethodSettings) -> Estimate:
        years_alive = fit_survival(self.followup, method).years_alive
        return Estimate.from_replicates(years_alive[:, : self.horizon_months].sum(axis=1))

    def errors(self, years: float) -> tuple[float, float, float]:
        """In percent of the time lived, of its extrapolated part, and of the loss."""
        miss, followup = 100 * abs(years - self.observed_years), self.followup
        seen = followup.observed.months_alive[0, : followup.join_months].sum() / 12
        loss = followup.reference_years_alive[0, : self.horizon_months].sum() - self.observed_years
        return (
            miss / self.observed_years,
            miss / (self.observed_years - seen),
            miss / loss if loss > _LEAST_LOSS_YEARS else np.nan,
        )


def read_cases(validation: Path, name: str, replicates: int = 1000) -> list[Case]:
    return [
        Case(
            row["horizon_months"],
            row["observed_years"],
            follow(
                cohorts.cohort(validation, row["cohort"]),
                cohorts.life_table(validation, row["life_table"]),
                ObservationSettings(cut_months=row["cut_months"]),
                BootstrapSettings(replicates=replicates),
            ),
        )
        for row in pd.read_csv(validation / name).to_dict("records")
    ]


def best_aic(case: Case) -> Estimate:
    """Straight from lifelines, on all causes, with no life table."""
    cohort = case.followup.cohort
    kinds = (
        lifelines.ExponentialFitter,
        lifelines.WeibullFitter,
        lifelines.LogNormalFitter,
        lifelines.LogLogisticFitter,
    )
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        fits = [kind().fit(np.maximum(cohort.time_months, 0.5 / 30.4375), cohort.event) for kind in kinds]
    months = np.linspace(1e-9, case.horizon_months, 20_000)
    survival = min(fits, key=lambda fit: fit.AIC_).survival_function_at_times(months)
    return Estimate(float(np.trapezoid(survival, months) / 12))


def case_row(name: str, cases: list[Case], estimates: list[Estimate]) -> dict[str, object]:
    pairs = list(zip(cases, estimates, strict=True))
    lived, extrapolated, loss = np.array([case.errors(one.value) for case, one in pairs]).T
    held = sum((one.low or 0) <= case.observed_years <= (one.high or 0) for case, one in pairs)
    return {
        "Method": name,
        "Time lived, %": f"{lived.mean():.2f} ({lived.max():.1f})",
        "Its extrapolated part, %": f"{extrapolated.mean():.1f}",
        "Loss, %": f"{np.nanmean(loss):.0f} ({np.nanmax(loss):.0f})",
        "Interval holds": "" if estimates[0].low is None else f"{held} of {len(cases)}",
    }


def simulated_results(kinds: dict[str, Kind], cohorts_a_kind: int = 45) -> Iterator[dict[str, object]]:
    """One row for each cohort, and another for a lasting kind that is stated to be chronic."""
    table = load_life_table("us")
    for number, (name, kind) in enumerate(kinds.items()):
        rng = np.random.default_rng((2026, number))
        for n, followed in itertools.islice(
            itertools.cycle(itertools.product(SIZES, FOLLOWED_YEARS)), cohorts_a_kind
        ):
            drawn = simulate(kind, table, n, rng, followed)
            whole = Study(drawn.cohort, table, cache=Memo())
            courses: list[Course] = ["unstated", "chronic"] if kind.lasting else ["unstated"]
            for course in courses:
                study = replace(whole, survival=SurvivalSettings(method=MethodSettings(course=course)))
                fit, truth = study.survival_fit(study.followup()), drawn.life_expectancy
                found = Estimate.from_replicates(fit.years_alive.sum(axis=1))
                loss = fit.loss_years[0] + found.value - truth
                yield {
                    "Kind": name if course == "unstated" else "",
                    "Group": "Lasting, stated chronic"
                    if course == "chronic"
                    else "All lasting"
                    if kind.lasting
                    else "All fading",
                    "Bias": found.value / truth - 1,
                    "Error": abs(found.value / truth - 1),
                    "Error of the loss": abs(found.value - truth) / loss
                    if loss > _LEAST_LOSS_YEARS
                    else np.nan,
                    "Interval holds": (found.low or 0) <= truth <= (found.high or 0),
                    "Asked": bool(fit.tail.notices),
                    "supported": verdict(study).level == WELL_SUPPORTED,
                    "missed": bool(misses_loss(fit.loss_years[0], loss)),
                }


def main(validation: Path) -> None:
    for name in (SHORT_CASES, LONG_CASES):
        cases = read_cases(validation, name)
        found = {title: [case.predicted(method) for case in cases] for title, method in METHODS.items()}
        found["Best AIC of four lifelines models"] = [best_aic(case) for case in cases]
        print(name, markdown_table(case_row(title, cases, each) for title, each in found.items()), sep="\n")
    results = pd.DataFrame(simulated_results(KINDS | HARD_KINDS))
    shown = ["Bias", "Error", "Error of the loss", "Interval holds", "Asked"]
    means = pd.concat([results.groupby(by, sort=False)[shown].mean() for by in ("Kind", "Group")]).drop("")
    cells = (100 * means).round(1).fillna("").add_suffix(", %").rename_axis("Kind").reset_index()
    print(
        markdown_table({str(title): cell for title, cell in row.items()} for row in cells.to_dict("records"))
    )
    supported = results[results["supported"]]
    print(
        f"{results['supported'].mean():.0%} of {len(results)} results are called well supported. Of those, "
        f"{supported['missed'].mean():.1%} miss the loss by both 20% and half a year; of the others, "
        f"{results[~results['supported']]['missed'].mean():.0%} do."
    )


if __name__ == "__main__":
    main(Path(sys.argv[1]) if sys.argv[1:] else cohorts.DEFAULT_FOLDER)
