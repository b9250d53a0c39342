"""An invented registry of five diseases in Taiwan, with EQ-5D answers, monthly costs and work.

A patient dies at the earlier of a time from the life table and a time from the disease. Every number
here is invented: it is of a plausible size, and describes no real disease.
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from qast_core.population.builtin import load_life_table
from qast_core.records.arrays import FloatArray, IntArray
from qast_core.records.units import MAX_AGE, SEX_NAMES

_N_PER_DISEASE = 600
_OPENING, _CLOSING = 2011.0, 2023.0
_SURVEY_DATES = np.arange(2014.9, _CLOSING, 2)
_RESPONSE_RATE = 0.7
_DIMENSIONS = ("mo", "sc", "ua", "pd", "ad")
# The Taiwan EQ-5D-3L value set (Lee et al. 2013): decrements for levels 1 to 3 of each dimension.
_DECREMENTS = np.array(
    [(0, 0.123, 0.272), (0, 0.167, 0.276), (0, 0.085, 0.208), (0, 0.121, 0.261), (0, 0.154, 0.282)]
)
_ANY_PROBLEM, _ANY_LEVEL_3 = 0.185, 0.190
# How ill, on the scale of `_illness`, someone must be to report a problem in each dimension.
_PROBLEM_THRESHOLDS = np.array([2.3, 2.9, 2.2, 1.8, 2.2])
_ILLNESS_WITHOUT_DISEASE = -0.4


@dataclass(frozen=True)
class Disease:
    """Pairs are for the early and the advanced stage. Costs are in US dollars.

    A share `at_risk` would die of the disease, at a Weibull time; `smr` multiplies the life table's hazard.
    """

    name: str
    mean_age: float
    male_share: float
    advanced_share: float
    at_risk: tuple[float, float]
    scale_years: tuple[float, float]
    shape: float
    smr: float
    illness: float
    first_treatment_cost: float
    monthly_cost: float
    claim_chance: float
    end_of_life_cost: float


_DISEASES = (
    Disease("Lung cancer", 66, 0.58, 0.62, (0.45, 0.96), (4.0, 1.5), 1.0, 1.3, 0.3, 9_000, 420, 0.75, 9_000),
    Disease(
        "Breast cancer", 54, 0.0, 0.25, (0.14, 0.62), (7.0, 4.5), 1.4, 1.05, -0.1, 8_000, 150, 0.5, 8_000
    ),
    Disease(
        "Colorectal cancer", 65, 0.57, 0.45, (0.18, 0.7), (4.0, 2.3), 1.1, 1.1, 0.0, 7_000, 190, 0.55, 8_500
    ),
    Disease("Stroke", 68, 0.6, 0.3, (0.04, 0.3), (0.3, 0.15), 0.6, 1.9, 0.8, 4_000, 160, 0.6, 5_000),
    Disease(
        "Kidney failure", 62, 0.53, 0.4, (1.0, 1.0), (15.0, 8.5), 1.2, 1.5, 0.6, 3_000, 1_700, 1.0, 6_000
    ),
)


def registry(rng: np.random.Generator) -> dict[str, pd.DataFrame]:
    patients = pd.concat([_patients(disease, rng) for disease in _DISEASES]).sort_values("onset")
    patients = patients.assign(id=np.arange(1, len(patients) + 1)).reset_index(drop=True)
    visits = _visits(patients, rng)
    illness = _illness(visits, rng)
    cohort = patients.assign(age=patients["age"].astype(int), year=patients["onset"].astype(int))
    return {
        "registry": cohort[["id", "age", "sex", "year", "time_months", "event", "disease", "stage"]],
        "registry_qol": _answers(visits, illness, rng),
        "registry_costs": _costs(patients, rng),
        "registry_work": _work(visits, illness, rng),
        "registry_work_reference": _work_reference(),
        "registry_norms": _norms(rng),
    }


def _patients(disease: Disease, rng: np.random.Generator) -> pd.DataFrame:
    """With what a registry would not know: the exact age, the time of every death and a frailty."""
    n = _N_PER_DISEASE
    age = 25 + 70 * rng.beta(6 * (disease.mean_age - 25) / 70, 6 * (95 - disease.mean_age) / 70, n)
    sex = (rng.random(n) < disease.male_share).astype(int)
    onset = rng.uniform(_OPENING, _CLOSING - 0.5, n)
    advanced = (rng.random(n) < disease.advanced_share).astype(int)
    disease_years = np.where(
        rng.random(n) < np.take(disease.at_risk, advanced),
        np.take(disease.scale_years, advanced) * rng.weibull(disease.shape, n),
        np.inf,
    )
    death_months = 12 * np.minimum(disease_years, _other_cause_years(age, sex, onset, disease.smr, rng))
    death_months = np.maximum(death_months.round(2), 0.03)
    followed_months = (12 * (_CLOSING - onset)).round(2)
    return pd.DataFrame(
        {
            "disease": disease.name,
            "stage": np.take(("early", "advanced"), advanced),
            "age": age,
            "sex": np.take(SEX_NAMES, sex),
            "onset": onset,
            "time_months": np.minimum(death_months, followed_months),
            "event": (death_months <= followed_months).astype(int),
            "death_months": death_months,
            "frailty": disease.illness + 0.4 * advanced + rng.normal(0, 0.8, n),
            "first_treatment_cost": disease.first_treatment_cost * (0.8 + 0.5 * advanced),
            "monthly_cost": disease.monthly_cost * (0.9 + 0.3 * advanced) * rng.gamma(12, 1 / 12, n),
            "claim_chance": disease.claim_chance,
            "end_of_life_cost": disease.end_of_life_cost,
        }
    )


def _other_cause_years(
    age: FloatArray, sex: IntArray, onset: FloatArray, smr: float, rng: np.random.Generator
) -> FloatArray:
    """Drawn from the life table, month by month."""
    table = load_life_table("taiwan")
    years = (np.arange(12 * MAX_AGE) + 0.5) / 12
    row = np.minimum((onset[:, None] + years).astype(int), table.last_year) - table.first_year
    hazard = (
        smr * table.hazard[sex[:, None], row, np.minimum((age[:, None] + years).astype(int), MAX_AGE - 1)]
    )
    whole_months = (np.cumsum(hazard / 12, axis=1) < rng.exponential(size=(len(age), 1))).sum(axis=1)
    lived: FloatArray = (whole_months + rng.random(len(age))) / 12
    return lived


def _visits(patients: pd.DataFrame, rng: np.random.Generator) -> pd.DataFrame:
    """A survey every two years, of those who are alive on its date."""
    visits = patients.merge(pd.DataFrame({"date": _SURVEY_DATES}), how="cross")
    visits["month"] = (12 * (visits["date"] - visits["onset"])).round(1)
    alive = (visits["month"] > 0) & (visits["month"] < visits["time_months"])
    return visits[alive & (rng.random(len(visits)) < _RESPONSE_RATE)]


def _illness(visits: pd.DataFrame, rng: np.random.Generator) -> FloatArray:
    """Worse during the first treatment, near death and with age."""
    month, left = visits["month"], visits["death_months"] - visits["month"]
    ageing = 0.025 * (visits["age"] + month / 12 - 60)
    mean = visits["frailty"] + 0.8 * np.exp(-month / 6) + 1.5 * np.exp(-left / 5) + ageing
    illness: FloatArray = mean.to_numpy() + rng.normal(0, 0.4, len(visits))
    return illness


def _answers(visits: pd.DataFrame, illness: FloatArray, rng: np.random.Generator) -> pd.DataFrame:
    excess = illness[:, None] + rng.normal(0, 0.7, (len(visits), len(_DIMENSIONS))) - _PROBLEM_THRESHOLDS
    level = (excess > 0).astype(int) + (excess > 2)
    loss = _DECREMENTS[np.arange(len(_DIMENSIONS)), level].sum(axis=1)
    loss += _ANY_PROBLEM * (level > 0).any(axis=1) + _ANY_LEVEL_3 * (level == 2).any(axis=1)
    answers = dict(zip(_DIMENSIONS, level.T + 1, strict=True))
    return pd.DataFrame(
        {"id": visits["id"], "time_months": visits["month"], **answers, "utility": (1 - loss).round(3)}
    )


def _norms(rng: np.random.Generator) -> pd.DataFrame:
    """The mean utility, on the patients' scale, of people who have none of these diseases."""
    age = rng.uniform(20, 95, 300_000)
    illness = _ILLNESS_WITHOUT_DISEASE + 0.025 * (age - 60) + rng.normal(0, np.hypot(0.8, 0.4), len(age))
    utility = _answers(pd.DataFrame({"id": 0, "month": age}), illness, rng)["utility"]
    means = utility.groupby(age // 5 * 5).mean()
    return pd.DataFrame(
        {"age": [f"{start:g}-{start + 4:g}" for start in means.index], "utility": means.round(3).to_numpy()}
    )


def _working(age: FloatArray) -> FloatArray:
    """The share in work without the disease."""
    share: FloatArray = 0.85 / (1 + np.exp((age - 62) / 3))
    return share


def _work_reference() -> pd.DataFrame:
    age = np.arange(25, 91)
    return pd.DataFrame({"age": age, "value": _working(age.astype(float) + 0.5).round(3)})


def _work(visits: pd.DataFrame, illness: FloatArray, rng: np.random.Generator) -> pd.DataFrame:
    age = (visits["age"] + visits["month"] / 12).to_numpy()
    chance = _working(age) / (1 + np.exp(1.5 * (illness - 1.5)))
    in_work = (rng.random(len(visits)) < chance).astype(int)
    return pd.DataFrame({"id": visits["id"], "time_months": visits["month"], "value": in_work})


def _costs(patients: pd.DataFrame, rng: np.random.Generator) -> pd.DataFrame:
    """First treatment over six months, continuing care, and a rise over the last six months of life."""
    rows = patients.iloc[np.arange(len(patients)).repeat(np.ceil(patients["time_months"]).astype(int))]
    month = rows.groupby("id").cumcount().to_numpy() + 1
    observed = np.minimum(rows["time_months"].to_numpy() - month + 1, 1)
    months_left = np.ceil(rows["death_months"].to_numpy()) - month
    chance = rows["claim_chance"].to_numpy()
    continuing = rows["monthly_cost"].to_numpy() / chance * (rng.random(len(rows)) < chance)
    first = rows["first_treatment_cost"].to_numpy() * 0.5**month * (month <= 6)
    last = rows["end_of_life_cost"].to_numpy() * 0.4 * 0.6**months_left * (months_left < 6)
    # The month of death is dear however short it is; a month cut short by the closing date is not.
    last *= np.where(rows["event"] == 1, 1, observed)
    cost = ((continuing + first) * observed + last) * rng.gamma(5, 1 / 5, len(rows))
    claims = pd.DataFrame({"id": rows["id"].to_numpy(), "month": month, "cost": cost.round().astype(int)})
    return claims[claims["cost"] > 0]
