"""A project's league table."""

from collections import Counter
from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import cache

from qast_core.inputs.policy.league import published_rows
from qast_core.lifetime.discount import Valuation
from qast_core.lifetime.fit import LifetimeFit
from qast_core.policy.league.entry import Entry
from qast_core.policy.league.ranking import League
from qast_core.policy.league.tables import burden_sentence
from qast_core.policy.league.totals import Totals, rates_for
from qast_core.project.analysis import Analysis
from qast_core.project.cohort.spec import CohortSpec
from qast_core.project.league.spec import CohortRow, RowEdit, RowFilter
from qast_core.project.model import Project
from qast_core.records.errors import Failure, InputError
from qast_core.records.notices import note

Progress = Callable[[list[str]], Iterable[str]]

PUBLISHED = "Published figures for Taiwan (Wang et al. 2024, Tables 1 and 2), in US dollars of 2020."
PUBLISHED_BASIS = (
    "The published rows have no curves behind them, so the discount rate and the horizon cannot move them. The paper "
    "says that health is discounted at 3%, but 35.8 years is more than that rate allows. If their health is "
    "undiscounted, their ratios look lower than those of computed rows."
)


@cache
def published_entries() -> tuple[Entry, ...]:
    discounting = "costs 3%, health perhaps 0%"
    return tuple(
        replace(row.entry("published"), discounting=discounting, life_table="Taiwan")
        for row in published_rows()
    )


def row_spec(project: Project, row: CohortRow) -> CohortSpec:
    changes = {"group_by": row.group_by, "group": row.group, "measures": ()}
    return project.cohort(row.cohort).model_copy(update=changes)


def _fitted_under(project: Project) -> tuple[object, ...]:
    """The shared settings that totals depend on. Moving the discount slider changes none."""
    valuation = project.valuation
    return (project.bootstrap, valuation.horizon_months, valuation.yearly_steps, rates_for(valuation))


def totals(analysis: Analysis, row: CohortRow, fit: LifetimeFit | None = None) -> Totals:
    """The row's `fit` is made unless given, and not kept: twenty would push everything else out of the cache."""
    project = analysis.project
    # Without the other groups' settings, a change to one group fits no other again.
    own = row_spec(project, row).in_effect().model_copy(update={"groups": ()})
    return analysis.memo.get(
        ("league totals", own, _fitted_under(project)),
        lambda: Totals.of(fit or analysis.study(row_spec(project, row)).uncached().fit(), project.valuation),
    )


def entries(analysis: Analysis, progress: Progress = iter) -> tuple[list[Entry], list[str]]:
    """Every row, whatever the filter, and why any could not be computed. `progress` wraps slow steps."""
    project, spec = analysis.project, analysis.project.league
    if spec.published and not spec.own_rows:
        spec = spec.replace(cohorts=(), typed=(), scenarios=())
    computed, faults = _computed(analysis, progress) if spec.cohorts else ([], [])
    listed = [*computed, *(row.entry() for row in spec.typed)]
    for name in spec.scenarios:
        # Imported here so that a table with no scenario opens without the injury and prevention modules.
        from qast_core.project.league.scenarios import scenario_entry

        try:
            listed.append(scenario_entry(analysis, name))
        except InputError as error:
            faults.append(Failure(f"{name} is left out.", error))
    if project.league.published:
        listed += published_entries()
    edits = spec.edits_by_key
    return [edited for entry in listed if (edited := _edited(entry, edits.get(entry.key)))], faults


def league(analysis: Analysis, progress: Progress = iter) -> League:
    return filtered(*entries(analysis, progress), analysis.project.league.shown)


def filtered(listed: list[Entry], faults: list[str], shown: RowFilter) -> League:
    kept = [
        entry
        for entry in listed
        if shown.text.casefold() in entry.name.casefold()
        and (not shown.categories or entry.category in shown.categories)
        and (not shown.units or entry.unit in shown.units)
    ]
    own = [f"The filter hides {len(listed) - len(kept)} of {len(listed)} rows."] * (len(kept) < len(listed))
    own += [PUBLISHED_BASIS] * any(entry.origin == "published" for entry in kept)
    return League.of(kept, faults, [note("comparison", text) for text in own])


def sources(project: Project, table: League) -> list[str]:
    """Whose data the rows on show are."""
    keys = {row.entry.key for row in table.rows}
    counts = Counter(row.entry.origin for row in table.rows)
    names = dict.fromkeys(row.cohort for row in project.league.cohorts if row.key in keys)
    made = {
        row.entry.category: f", made from {row.entry.made_from}" for row in table.rows if row.entry.made_from
    }
    texts = [
        f"Computed from {name}{made.get(name, '')}. {project.cohort(name).credit}".strip() for name in names
    ]
    texts += ["Typed or uploaded rows."] * bool(counts["typed"])
    texts += [
        f"Scenario {name}. {project.prevention.scenario(name).credit}".strip()
        for name in project.league.scenarios
        if f"scenario:{name}" in keys
    ]
    return texts + [PUBLISHED] * bool(counts["published"])


def basis(project: Project, table: League) -> str:
    """In short: what kind of ratio these are, how they are discounted, and which rows the slider moves."""
    listed = [row.entry for row in table.rows]
    fixed = sum(not entry.by_rate for entry in listed if entry.cost is not None)
    texts = []
    if not all(entry.incremental for entry in listed):
        texts.append("Ratios are averages: lifetime cost over lifetime health.")
    if computed := next((entry for entry in listed if entry.origin == "cohort"), None):
        texts.append(f"Discounting of computed rows: {computed.discounting}.")
    if fixed:
        which = "these rows" if fixed == len(listed) else f"the {fixed} published or typed rows"
        texts.append(f"The discount rate cannot move {which}, which have no curves behind them.")
    if any(entry.origin == "published" for entry in listed):
        texts.append("The published health may be undiscounted, which lowers a ratio.")
    if (others := sum(row.rank is not None for row in table.own) - len(table.leading)) > 0:
        texts.append(
            f"Rows in another unit or currency, or incremental, are ranked on their own: {others} here."
        )
    if project.league.shown != RowFilter():
        texts.append("A filter is on.")
    return " ".join(texts)


def _weighings(project: Project) -> dict[float, Valuation]:
    """The valuation of computed rows at each position of the discount slider."""
    at_rate = {rate: project.valuation.replace(discount_rate=rate) for rate in rates_for(project.valuation)}
    if not project.league.undiscounted_health:
        return at_rate
    return {
        rate: one.replace(discount_rate=0.0, cost_discount_rate=one.cost.rate)
        for rate, one in at_rate.items()
    }


def _fitted(analysis: Analysis, progress: Progress) -> tuple[list[tuple[CohortRow, str, Totals]], list[str]]:
    """Each cohort's row with its name and totals, and why any has none."""
    rows = analysis.project.league.cohorts
    counts = Counter(row.name for row in rows)
    names = [row.name if counts[row.name] == 1 else f"{row.cohort}: {row.name}" for row in rows]
    found = []
    faults: list[str] = []
    for name, row in zip(progress(names), rows, strict=True):
        try:
            found.append((row, name, totals(analysis, row)))
        except InputError as error:
            faults.append(Failure(f"{name} is left out.", error))
    return found, faults


def _computed(analysis: Analysis, progress: Progress) -> tuple[list[Entry], list[str]]:
    project, spec = analysis.project, analysis.project.league
    # One key for all the rows is quicker to make than one for each.
    key = ("league rows", project.cohorts, spec.cohorts, _fitted_under(project))
    found, faults = analysis.memo.get(key, lambda: _fitted(analysis, progress))
    weighings, listed = _weighings(project), []
    for row, name, fitted in found:
        entry = fitted.entry(row.key, name, weighings, project.valuation.discount_rate, spec.life_years)
        group = (row.group or "").rpartition(", ")[2] if len(row.group_by) > 1 else ""
        listed.append(replace(entry, group=group, category=row.cohort))
    return listed, list(faults)


def _edited(entry: Entry, edit: RowEdit | None) -> Entry | None:
    if edit is None:
        return entry
    if edit.removed:
        return None
    renamed = replace(entry, name=edit.name, label="") if edit.name else entry
    return replace(renamed, yearly_cases=edit.yearly_cases)


def headline(table: League) -> str:
    """Who loses the most, and what a QALY costs."""
    return f"{burden_sentence([row.entry for row in table.own])} {table.sentence}".strip()
