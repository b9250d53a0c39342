"""Time the reading of a million patients against `pandas.read_csv`: `python -m tools.benchmark_reading`."""

import tempfile
import timeit
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

from qast_core.inputs.patients.cohort.reader import read_cohort
from qast_core.records.units import DAYS_PER_MONTH
from tools.large_cohort import large_cohort
from tools.markdown import markdown_table

PATIENTS, REPEATS = 1_000_000, 5


def forms(plain: pd.DataFrame) -> dict[str, tuple[pd.DataFrame, str, str]]:
    """Each with its separator and decimal mark."""
    rng = np.random.default_rng(0)
    onset = np.datetime64("1995-01-01") + rng.integers(0, 9000, len(plain)).astype("timedelta64[D]")
    days = (plain["time_months"].to_numpy() * DAYS_PER_MONTH).astype("timedelta64[D]")
    dated = plain.drop(columns=["year", "time_months"]).assign(diagnosis_date=onset, exit_date=onset + days)
    return {
        "Clean": (plain, ",", "."),
        "Text ids": (plain.assign(id="P" + plain["id"].astype(str)), ",", "."),
        "Follow-up as dates": (dated, ",", "."),
        "Semicolons and decimal commas": (plain, ";", ","),
    }


def main() -> None:
    rows = []
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "patients.csv"
        for name, (frame, separator, mark) in forms(large_cohort(PATIENTS)).items():
            frame.to_csv(path, index=False, sep=separator, decimal=mark)
            ours, theirs = (
                min(timeit.repeat(read, number=1, repeat=REPEATS))
                for read in (
                    partial(read_cohort, path),
                    partial(pd.read_csv, path, sep=separator, decimal=mark),
                )
            )
            rows.append(
                {
                    "File": name,
                    "QAST, s": f"{ours:.2f}",
                    "`read_csv`, s": f"{theirs:.2f}",
                    "Ratio": f"{ours / theirs:.1f}",
                }
            )
    print(markdown_table(rows))


if __name__ == "__main__":
    main()
