"""Lifetime costs and other monthly measures: one section for each cohort that has any."""

from qast_core.charts.costs import before_death_chart, cumulative_chart, measure_chart, monthly_chart
from qast_core.export.section import Section
from qast_core.export.sections.cohorts import WANG
from qast_core.inputs.source import StoredTable
from qast_core.lifetime.costs.summary import (
    COST_FIGURES,
    assumptions_table,
    cost_sentence,
    costs_by_group,
    extrapolated_sentence,
)
from qast_core.lifetime.result import summary_table
from qast_core.lifetime.terms import FIGURES
from qast_core.project.analysis import Analysis
from qast_core.project.cohort.spec import CohortSpec, MeasureSpec


def sections(analysis: Analysis) -> list[Section]:
    found = []
    for spec in analysis.project.cohorts:
        if section := _costs(analysis, spec):
            found.append(section)
        found += [_measure(analysis, spec, measure) for measure in spec.measures]
    return found


def _costs(analysis: Analysis, spec: CohortSpec) -> Section | None:
    fit, result = analysis.fit(spec), analysis.result(spec)
    if (costs := fit.costs) is None:
        return None
    valuation, figures, output = result.valuation, summary_table(result), result.to_dict()
    source = "typed by phase of care" if costs.phases is None else _file_name(spec)
    section = Section(
        f"Lifetime costs: {spec.label}",
        [f"{cost_sentence(result)} {spec.credit}".strip(), extrapolated_sentence(costs, result)],
        tables={
            "Costs, with 95% intervals": figures[
                figures["Figure"].isin([FIGURES[n].title for n in COST_FIGURES])
            ]
        },
        figures={
            "Cost by month since onset": monthly_chart(fit.survival, costs),
            "Cumulative cost": cumulative_chart(fit.survival, costs, valuation),
        },
        methods=[
            costs.description,
            f"Costs are summed {valuation.span} and discounted at {100 * valuation.cost.rate:g}% a year. A replicate "
            "keeps each patient's survival, utilities and costs together.",
        ],
        notices=[*result.warnings, *costs.notices],
        sources=[f"Costs of {spec.name}: {source}. {spec.credit}".strip()],
        citations=[WANG],
        json={
            "cohort": spec.name,
            "group": spec.group,
            "currency": result.currency,
            "price_year": result.price_year,
        }
        | {
            block: {name: value for name, value in output[block].items() if name in COST_FIGURES}
            for block in ("undiscounted", "discounted")
        },
    )
    if costs.phases is not None and costs.phases.decedents.any():
        section.figures["Cost by month before death"] = before_death_chart(costs.phases, costs.money)
    if len(assumed := assumptions_table(costs)):
        section.tables["What is carried past follow-up"] = assumed
    if spec.group_by:
        caption = f"Costs by {' and '.join(spec.group_by)}, {valuation.title.lower()}"
        section.tables[caption] = costs_by_group(analysis.group_results(spec))
    return section


def _file_name(spec: CohortSpec) -> str:
    return spec.costs.upload.name if isinstance(spec.costs, StoredTable) else ""


def _measure(analysis: Analysis, spec: CohortSpec, measure: MeasureSpec) -> Section:
    valuation, fit = analysis.project.valuation, analysis.measure_fit(spec, measure)
    result = fit.result(valuation, spec.costing.currency)
    return Section(
        f"{result.name}: {spec.label}",
        [f"{result.sentence(valuation)} {spec.credit}".strip()],
        tables={"Lifetime totals, with 95% intervals": result.table(valuation)},
        figures={f"{result.name}, by time since onset": measure_chart(fit)},
        methods=[f"The mean among the living is multiplied by survival and summed. {fit.description}"],
        notices=list(result.notices),
        sources=[f"{result.name}: {measure.table.upload.name}. {spec.credit}".strip()],
        citations=[WANG],
        json={"cohort": spec.name, "group": spec.group, "measure": result.to_dict()},
    )
