"""The sets of injury cases of a project, and its equivalent lives."""

import csv
from functools import cache
from typing import Literal, Self

from pydantic import Field, model_validator

from qast_core.inputs.source import StoredTable, Upload
from qast_core.policy.injury.equivalent_lives import EquivalentLives
from qast_core.policy.prevention.scenario import Name, Share, refuse_repeats
from qast_core.project.prevention.spec import free_name
from qast_core.records.errors import InputError
from qast_core.records.paths import SAMPLE_FOLDER
from qast_core.records.stored import Blob, Stored

MAX_CASE_SETS = 20
_EXAMPLES = SAMPLE_FOLDER / "injury"


class CaseSet(Stored):
    """`life_table` and `reference_utility` are as for a cohort, but an upload of norms may be by instrument.

    `year` is for cases with none of their own. The page leads with `instrument`, or else with the first.
    """

    name: Name
    credit: str = Field("", max_length=1000)
    cases: StoredTable
    life_table: str | tuple[StoredTable, ...]
    year: int | None = Field(None, ge=1700, le=2200)
    reference_utility: str | float | StoredTable | None = None
    against: Literal["average", "full"] = "average"
    instrument: str | None = None


@cache
def example_case_set() -> CaseSet:
    cases, norms = (
        StoredTable(upload=Upload(name=name, blob=Blob((_EXAMPLES / name).read_bytes())))
        for name in ("child_restraint_cases.csv", "child_restraint_norms.csv")
    )
    return CaseSet(
        name="Children in restraints, US 1999-2003",
        credit="Starts from the 22 crash injuries in Robinson et al. 2005. Most phase durations are assumed.",
        cases=cases,
        life_table="us",
        year=2000,
        reference_utility=norms,
    )


@cache
def example_equivalent_lives() -> EquivalentLives:
    with (_EXAMPLES / "child_restraint_options.csv").open(encoding="utf-8", newline="") as file:
        return EquivalentLives.of(
            options=list(csv.DictReader(file)),
            credit="Starts from the US child-restraint rule in Robinson et al. 2005. The years of benefit are assumed.",
            currency="USD",
            benefit_years=10,
        )


class InjurySpec(Stored):
    case_sets: tuple[CaseSet, ...] = Field(
        default_factory=lambda: (example_case_set(),), min_length=1, max_length=MAX_CASE_SETS
    )
    active: str = ""
    averted_share: Share = 0.25
    equivalent_lives: EquivalentLives = Field(default_factory=example_equivalent_lives)

    @model_validator(mode="after")
    def _names_differ(self) -> Self:
        refuse_repeats("case_sets", self.names)
        return self

    @property
    def names(self) -> list[str]:
        return [case_set.name for case_set in self.case_sets]

    @property
    def active_set(self) -> CaseSet:
        """The first one, until another is chosen."""
        return self.case_set(self.active if self.active in self.names else self.names[0])

    def case_set(self, name: str) -> CaseSet:
        if name not in self.names:
            raise InputError(
                f"The injury cases '{name}' are no longer in the project. Choose another source."
            )
        return self.case_sets[self.names.index(name)]

    def with_set(self, changed: CaseSet) -> Self:
        """Add a set, or replace the one of the same name, and make it the active one."""
        by_name = dict(zip(self.names, self.case_sets, strict=True)) | {changed.name: changed}
        return self.replace(case_sets=tuple(by_name.values()), active=changed.name)

    def with_added(self, case_set: CaseSet) -> Self:
        return self.with_set(case_set.replace(name=free_name(case_set.name, self.names)))

    def without_active(self) -> Self:
        if len(self.case_sets) == 1:
            raise InputError("The last set of cases cannot be removed. Add another first.")
        return self.replace(
            case_sets=[item for item in self.case_sets if item is not self.active_set], active=""
        )
