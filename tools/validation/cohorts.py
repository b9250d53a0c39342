"""The validation cohorts and their life tables, read in place."""

from functools import cache
from pathlib import Path

from qast_core.inputs.patients.cohort.reader import read_cohort
from qast_core.inputs.population.life_table.reader import read_life_table
from qast_core.records.cohort import Cohort
from qast_core.records.population import LifeTable

DEFAULT_FOLDER = Path(__file__).resolve().parents[3] / "shared" / "validation"


@cache
def cohort(validation: Path, name: str) -> Cohort:
    return read_cohort(validation / "cohorts" / f"{name}.csv").record


@cache
def life_table(validation: Path, name: str) -> LifeTable:
    return read_life_table([(validation / "life_tables" / f"{name}.csv", None)]).record
