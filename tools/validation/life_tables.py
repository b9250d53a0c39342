"""Life tables as their publishers saved them: life expectancy at birth from our hazards, beside their own."""

from pathlib import Path

import numpy as np
import pandas as pd

from qast_core.inputs.population.life_table.reader import read_life_table
from qast_core.population.summary import expectancies
from qast_core.population.world import PANDEMIC_YEARS, countries, un_life_table
from qast_core.records.arrays import FloatArray
from tools.validation.check import Check

_FARTHEST = "The year and sex that differ most."


def united_nations_gaps(validation: Path, name: str) -> FloatArray:
    """How far the built-in tables' life expectancy at birth lies from the UN's own, outside the pandemic."""
    published = pd.read_csv(validation / "life_tables" / name)
    if "e0M" in published:
        published = published.rename(columns={"e0M": "male", "e0F": "female"}).melt(
            ["iso3", "year"], None, "sex", "e0_un"
        )
    published = published[~published["year"].isin(PANDEMIC_YEARS)]
    gaps = []
    for country in countries():
        ours, theirs = expectancies(un_life_table(country)), published[published["iso3"] == country.codes[0]]
        gaps += [
            ours[sex.lower()][year] - years
            for sex, year, years in theirs[["sex", "year", "e0_un"]].to_numpy()
        ]
    return np.abs(gaps)


def rows(validation: Path) -> list[Check]:
    folder = validation / "as_saved"

    def ours(*names: str) -> pd.DataFrame:
        return expectancies(read_life_table([(folder / name, None) for name in names]).record)

    def farthest(country: str, source: str, own: pd.DataFrame, theirs: pd.DataFrame) -> Check:
        pairs = [(theirs[sex][year], own[sex][year], sex, year) for sex in theirs for year in theirs.index]
        published, computed, sex, year = max(pairs, key=lambda pair: abs(pair[0] - pair[1]))
        return Check(
            f"Life expectancy at birth, {country}, {sex}, {year}",
            source,
            published,
            computed,
            ".2f",
            _FARTHEST,
        )

    # The publishers' figures are picked out by position, without the reader that is being checked.
    hmd = {sex: f"hmd_USA_{sex[0]}ltper_1x1.txt" for sex in ("female", "male")}
    hmd_own = {
        sex: pd.read_csv(folder / name, sep=r"\s+", skiprows=2).groupby("Year")["ex"].first()
        for sex, name in hmd.items()
    }
    ssa, ons = "ssa_PerLifeTables_M_Hist_TR2020.csv", "ons_nltuk198020213.xlsx"
    ssa_own = pd.read_csv(folder / ssa, skiprows=4).groupby("Year")["e(x)"].first().to_frame("male")
    sheets = pd.read_excel(folder / ons, sheet_name=None, header=None, engine="calamine")
    ons_own = {
        int(name[:4]) + 1: sheet.iloc[6, [5, 12]].tolist()
        for name, sheet in sheets.items()
        if name[0].isdigit()
    }
    japan, nchs = ours("who_gho_Japan.csv"), ours("nchs_2011_table1_total_excel_export.csv")
    return [
        farthest("United States", "Human Mortality Database", ours(*hmd.values()), pd.DataFrame(hmd_own)),
        farthest("United States", "Social Security Administration", ours(ssa), ssa_own),
        farthest(
            "United Kingdom",
            "Office for National Statistics",
            ours(ons),
            pd.DataFrame(ons_own, index=["male", "female"]).T,
        ),
        Check(
            "Life expectancy at birth, United States, 2011",
            "National Center for Health Statistics",
            78.7,
            nchs["both"][2011],
            ".2f",
        ),
        *(
            Check(
                f"Life expectancy at birth, Japan, {sex}, 2016",
                "World Health Organization",
                theirs,
                japan[sex][2016],
                ".2f",
                "Abridged.",
            )
            for sex, theirs in (("male", 81.1), ("female", 87.1))
        ),
    ]
