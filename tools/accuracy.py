"""Measure the extrapolators: `python -m tools.accuracy [VALIDATION_FOLDER]`. Prints Markdown tables."""

import itertools
import sys
import warnings
from dataclasses import dataclass
from pathlib import Path

import lifelines
import numpy as np
import pandas as pd

from qast_core.population.builtin import load_life_table
from qast_core.population.matched import survival_of
from qast_core.records.arrays import FloatArray
from qast_core.records.bootstrap import BootstrapSettings
from qast_core.records.estimate import Estimate
from qast_core.survival import auto
from qast_core.survival.fit import fit_survival
from qast_core.survival.followup import Followup, follow
from qast_core.survival.settings import MethodSettings, ObservationSettings
from tools.markdown import markdown_table
from tools.simulation import HARD_KINDS, KINDS, Kind, simulate
from tools.validation import cohorts

DESIGNS = [
    auto.Design(skipped_share=skipped, usual_fade=fade, chance_of_none=none, mean_log_ratio=lasting)
    for skipped, fade, none, lasting in itertools.product(
        (0.25, 1 / 3, 0.4, 0.5), (0.2, 0.3, 0.4), (0.3, 0.6), (0.2, 0.4, 0.8)
    )
]
OTHERS = {
    "`excess`": MethodSettings(name="excess"),
    "`smr`": MethodSettings(name="smr"),
    "`population`": MethodSettings(name="population"),
    "`rolling`, as it defaults": MethodSettings(name="rolling"),
    "Baseline: `rolling`, five knots, whole window": MethodSettings(name="rolling", knots=5, skip_months=0),
}
SIZES, FOLLOWED_YEARS = (500, 2000, 8000), ((2, 6), (4, 10), (6, 15))


@dataclass(frozen=True)
class Case:
    cohort: str
    horizon_months: int
    observed_years: float
    followup: Followup
    point_followup: Followup

    def years(self, design: auto.Design, followup: Followup) -> FloatArray:
        """The restricted mean to the horizon under one design of `auto`."""
        join, observed = followup.join_months, followup.observed
        hazard = auto.extrapolate(design, followup, MethodSettings()).hazard[:, : self.horizon_months - join]
        later = np.trapezoid(survival_of(hazard), axis=1) * observed.survival[:, join]
        return np.asarray((observed.months_alive[:, :join].sum(axis=1) + later) / 12)

    def error(self, years: float) -> float:
        return 100 * abs(years / self.observed_years - 1)


def read_cases(validation: Path, replicates: int = 1000) -> list[Case]:
    cases = []
    for row in pd.read_csv(validation / "backtest_cases.csv").to_dict("records"):
        inputs = cohorts.cohort(validation, row["cohort"]), cohorts.life_table(validation, row["life_table"])
        cut = ObservationSettings(cut_months=row["cut_months"])
        point = follow(*inputs, cut, BootstrapSettings(replicates=0))
        resampled = follow(*inputs, cut, BootstrapSettings(replicates=replicates), point.matched)
        cases.append(Case(row["cohort"], row["horizon_months"], row["observed_years"], resampled, point))
    return cases


def predicted(case: Case, method: MethodSettings) -> Estimate:
    years_alive = fit_survival(case.followup, method).years_alive
    return Estimate.from_replicates(years_alive[:, : case.horizon_months].sum(axis=1))


def left_out(cases: list[Case]) -> list[Estimate]:
    """Each case under the design with the least mean error on the other cohorts."""
    errors = np.array(
        [[case.error(case.years(design, case.point_followup)[0]) for design in DESIGNS] for case in cases]
    )
    names = np.array([case.cohort for case in cases])
    chosen = [DESIGNS[errors[names != case.cohort].mean(axis=0).argmin()] for case in cases]
    return [
        Estimate.from_replicates(case.years(design, case.followup))
        for case, design in zip(cases, chosen, strict=True)
    ]


def best_aic(case: Case) -> float:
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
    return float(
        np.trapezoid(min(fits, key=lambda fit: fit.AIC_).survival_function_at_times(months), months) / 12
    )


def interval_row(name: str, low: FloatArray, high: FloatArray, observed: FloatArray) -> dict[str, object]:
    """Gneiting and Raftery's interval score: the width, plus 40 times any miss. Lower is better."""
    miss = np.maximum(np.maximum(low - observed, observed - high), 0)
    return {
        "Interval": name,
        "Holds the observed value": f"{(miss == 0).sum()} of {len(miss)}",
        "Mean width, %": round(100 * np.mean((high - low) / observed), 1),
        "Mean interval score, %": round(100 * np.mean((high - low + 40 * miss) / observed), 1),
    }


def interval_rows(name: str, estimates: list[Estimate], observed: FloatArray) -> list[dict[str, object]]:
    value, low, high = np.array([(one.value, one.low, one.high) for one in estimates], dtype=float).T
    bands = [
        interval_row(
            f"Best fixed band around it, with hindsight (±{share:.1%})",
            value * (1 - share),
            value * (1 + share),
            observed,
        )
        for share in np.arange(0, 0.2, 0.001)
    ]
    return [
        interval_row(name, low, high, observed),
        min(bands, key=lambda row: float(str(row["Mean interval score, %"]))),
    ]


def simulated_rows(kinds: dict[str, Kind], cohorts_a_kind: int = 45) -> list[dict[str, object]]:
    table, rows = load_life_table("us"), []
    for number, (name, kind) in enumerate(kinds.items()):
        rng = np.random.default_rng((2026, number))
        for n, followed in itertools.islice(
            itertools.cycle(itertools.product(SIZES, FOLLOWED_YEARS)), cohorts_a_kind
        ):
            drawn = simulate(kind, table, n, rng, followed)
            followup = follow(drawn.cohort, table, ObservationSettings(), BootstrapSettings())
            fit = fit_survival(followup, MethodSettings())
            rows_of_years = fit.years_alive.sum(axis=1) / drawn.life_expectancy
            low, high = np.percentile(rows_of_years[1:], [2.5, 97.5])
            error = rows_of_years[0] - 1
            rows += [
                (label, error, abs(error), low <= 1 <= high, high - low, bool(fit.tail.notices))
                for label in (name, "all kinds")
            ]
    columns = ["Bias, %", "Mean absolute error, %", "Coverage, %", "Mean width, %", "Warned, %"]
    means = pd.DataFrame(rows, columns=["Kind", *columns]).groupby("Kind").mean().loc[[*kinds, "all kinds"]]
    return [
        {"Kind": kind, **dict(zip(columns, row, strict=True))}
        for kind, row in (100 * means).round(1).iterrows()
    ]


def main(validation: Path) -> None:
    cases = read_cases(validation)
    estimates = {
        "`auto`, each cohort left out of its design": left_out(cases),
        "`auto`, as shipped": [predicted(case, MethodSettings()) for case in cases],
    }
    values = {name: [one.value for one in found] for name, found in estimates.items()}
    values |= {name: [predicted(case, method).value for case in cases] for name, method in OTHERS.items()}
    values["Baseline: best AIC of four lifelines models"] = [best_aic(case) for case in cases]
    errors = {
        name: [case.error(value) for case, value in zip(cases, found, strict=True)]
        for name, found in values.items()
    }
    print(
        markdown_table(
            {"Method": name, "Mean error, %": f"{np.mean(e):.2f}", "Worst, %": f"{max(e):.1f}"}
            for name, e in errors.items()
        )
    )
    observed = np.array([case.observed_years for case in cases])
    intervals = [row for name, found in estimates.items() for row in interval_rows(name, found, observed)]
    sampling_only = [predicted(case, OTHERS["`smr`"]) for case in cases]
    print(
        markdown_table([*intervals, interval_rows("`smr`: sampling error alone", sampling_only, observed)[0]])
    )
    print(markdown_table(simulated_rows(KINDS)))
    print(markdown_table(simulated_rows(HARD_KINDS)[:-1]))


if __name__ == "__main__":
    main(Path(sys.argv[1]) if sys.argv[1:] else cohorts.DEFAULT_FOLDER)
