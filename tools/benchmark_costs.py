"""Measure a lifetime cost on ten million rows, as a ratio in one run: `python -m tools.benchmark_costs`."""

import sys
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd

from tools.large_cohort import large_cohort
from tools.markdown import markdown_table
from tools.measure import best_run, read_csv_command

PATIENTS, ROWS, REPLICATES = 200_000, 10_000_000, 1000
MOST_RATIO, MOST_MIB = 3, 2048


def large_costs(cohort: pd.DataFrame, n_rows: int, seed: int = 0) -> pd.DataFrame:
    """Claims fall evenly over the months followed. They are in no order, which is the slowest case."""
    rng = np.random.default_rng(seed)
    months = np.maximum(np.ceil(cohort["time_months"].to_numpy()), 1).astype(int)
    patient = rng.permutation(
        np.repeat(np.arange(len(cohort)), rng.multinomial(n_rows, months / months.sum()))
    )
    return pd.DataFrame(
        {
            "id": cohort["id"].to_numpy()[patient],
            "month": rng.integers(1, months[patient] + 1),
            "cost": rng.gamma(0.8, 600, n_rows).round(2),
        }
    )


def main() -> int:
    with tempfile.TemporaryDirectory() as folder:
        patients, costs = Path(folder) / "cohort.csv", Path(folder) / "costs.csv"
        cohort = large_cohort(PATIENTS)
        cohort.to_csv(patients, index=False)
        large_costs(cohort, ROWS).to_csv(costs, index=False)
        reading = best_run(read_csv_command(costs))
        flags = ["--life-table=us", f"--costs={costs}", f"--bootstrap={REPLICATES}", "--json"]
        ours = best_run([sys.executable, "-m", "qast_core", "estimate", str(patients), *flags])
    ratio = ours.seconds / reading.seconds
    row = {
        "Patients": f"{PATIENTS:,}",
        "Cost rows": f"{ROWS:,}",
        "`qast estimate --costs`, s": f"{ours.seconds:.2f}",
        "`read_csv` alone, s": f"{reading.seconds:.2f}",
        "Ratio": f"{ratio:.1f}",
        "Peak memory, MiB": f"{ours.peak_mib:.0f}",
    }
    print(markdown_table([row]))
    return int(ratio > MOST_RATIO or ours.peak_mib > MOST_MIB)


if __name__ == "__main__":
    sys.exit(main())
