"""Start and remove comparisons, and add options to the one on show."""

from collections.abc import Sequence

from qast_core.inputs.roles import SEX
from qast_core.policy.compare.arm import TypedTotals
from qast_core.policy.league.entry import Entry, TypedRow
from qast_core.project.analysis import Analysis
from qast_core.project.cohort.editing import split_columns
from qast_core.project.compare.spec import CompareSpec, ComparisonSpec, OptionSpec
from qast_core.project.league.spec import CohortRow
from qast_core.project.prevention.spec import free_name
from qast_core.records.errors import InputError
from qast_core.survival.treatment import HazardRatio


def candidates(analysis: Analysis) -> dict[CohortRow, str]:
    """By name: each cohort with the groups that it is split into, the active one's other pairs, and those in use."""
    project, active = analysis.project, analysis.project.active_cohort
    rows = []
    for spec in sorted(project.cohorts, key=lambda spec: (spec is not active, bool(spec.credit))):
        try:
            pairs = (
                [(name,) for name, count in split_columns(analysis).items() if count == 2]
                if spec is active
                else []
            )
            splits = [spec.group_by, *sorted(pairs, key=lambda by: bool(SEX.matches(list(by))))]
            groups = [
                CohortRow(cohort=spec.name, group_by=by, group=label)
                for by in splits
                for label in analysis.groups(spec.replace(group_by=by))
            ]
        except InputError:
            groups = []
        whole = CohortRow(cohort=spec.name)
        rows += [*groups, whole] if spec.group_by else [whole, *groups]
    rows += [
        *project.league.cohorts,
        *(option.patients for option in project.compare.shown.options if option.patients),
    ]
    return {row: row.cohort if row.group is None else f"{row.name} · {row.cohort}" for row in rows}


def with_new(spec: CompareSpec) -> CompareSpec:
    """An empty comparison, with the last one's threshold."""
    kept = [one for one in spec.comparisons if one.options]
    name = free_name("My comparison", [one.name for one in kept])
    return spec.replace(
        comparisons=(*kept, ComparisonSpec(name=name, threshold=spec.shown.threshold)), active=len(kept)
    )


def without_shown(spec: CompareSpec) -> CompareSpec:
    others = [one for place, one in enumerate(spec.comparisons) if place != spec.active]
    return spec.replace(comparisons=others or [ComparisonSpec()], active=0)


def _with(spec: CompareSpec, name: str, **fields: object) -> CompareSpec:
    options = spec.shown.options
    return spec.with_shown(
        options=(*options, OptionSpec.of(name=free_name(name, [one.name for one in options]), **fields))
    )


def with_cohort(analysis: Analysis) -> CompareSpec:
    """The first on offer that is not yet an option."""
    spec, rows = analysis.project.compare, list(candidates(analysis))
    row = next(
        (row for row in rows if row not in [option.patients for option in spec.shown.options]), rows[0]
    )
    return _with(spec, row.name, patients=row)


def with_treatment(analysis: Analysis) -> CompareSpec:
    """On the control's patients, or else on those on show, who then become the control."""
    spec, active = analysis.project.compare, analysis.project.active_cohort
    row = next((option.patients for option in spec.shown.options if option.patients), None)
    if row is None:
        row = CohortRow(
            cohort=active.name, group_by=active.group_by if active.group else (), group=active.group
        )
        spec = _with(spec, "Usual care", patients=row)
    return _with(spec, "New treatment", patients=row, hazard_ratio=HazardRatio(ratio=1))


def with_totals(spec: CompareSpec) -> CompareSpec:
    if not spec.shown.options:
        spec = _with(spec, "Usual care", totals=TypedTotals())
    return _with(spec, "New treatment", totals=TypedTotals())


def following_renames(
    spec: CompareSpec, before: Sequence[TypedRow], after: Sequence[TypedRow]
) -> CompareSpec:
    """Options stay with a typed league row that changed its name and nothing else."""
    kept = {row.name for row in after}
    renames = {
        f"typed:{old.name}": new.name
        for old, new in zip(before, after, strict=False)
        if old.name not in kept and old.replace(name=new.name, label=new.label) == new
    }

    def followed(option: OptionSpec, one: ComparisonSpec) -> OptionSpec:
        if (name := renames.get(option.league_row or "")) is None:
            return option
        own_name = option.league_row != f"typed:{option.name}" or any(
            other.name == name for other in one.options
        )
        return option.replace(league_row=f"typed:{name}", name=option.name if own_name else name)

    return spec.replace(
        comparisons=[
            one.replace(options=[followed(option, one) for option in one.options]) for one in spec.comparisons
        ]
    )


def with_league_row(spec: CompareSpec, entry: Entry) -> CompareSpec:
    return _with(spec, entry.name, league_row=entry.key)


def with_option(spec: CompareSpec, place: int, option: OptionSpec | None) -> CompareSpec:
    """Replace or remove one. Treatments follow the control to other patients, and a cohort's own name follows it."""
    options = list(spec.shown.options)
    old = options[place]
    if option is not None and old.patients and option.patients and option.patients != old.patients:
        if option.name == old.patients.name:
            option = option.replace(
                name=free_name(option.patients.name, [one.name for one in options if one is not old])
            )
        if place == 0:
            options = [
                one.replace(patients=option.patients)
                if one.hazard_ratio and one.patients == old.patients
                else one
                for one in options
            ]
    options[place : place + 1] = [] if option is None else [option]
    return spec.with_shown(options=options)


def with_control(spec: CompareSpec, place: int) -> CompareSpec:
    options = list(spec.shown.options)
    return spec.with_shown(options=[options.pop(place), *options])
