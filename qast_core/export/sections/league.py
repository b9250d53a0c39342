"""The league table as it is shown, and any comparison or frontier that the analyst set up."""

from collections.abc import Callable
from dataclasses import asdict
from typing import Any

from qast_core.charts.league.comparison import acceptability_chart, frontier_chart, plane_chart
from qast_core.charts.league.ranking import ranking_chart, rates_chart
from qast_core.charts.league.scatter import prevention_chart, scatter_chart
from qast_core.export.section import Section
from qast_core.export.sections.cohorts import WANG
from qast_core.policy.league.entry import Entry
from qast_core.policy.league.frontier import frontier, frontier_sentence, frontier_table
from qast_core.policy.league.likeness import notices_of
from qast_core.policy.league.ranking import AVERAGE, League, Ranked, footnotes
from qast_core.policy.league.tables import (
    league_table,
    preventable,
    prevention_sentences,
    prevention_table,
    printed_table,
)
from qast_core.project.analysis import Analysis
from qast_core.project.league import results
from qast_core.project.league.comparison import comparison
from qast_core.project.league.spec import key_of
from qast_core.records.errors import InputError
from qast_core.records.estimate import Estimate
from qast_core.records.notices import (
    notices_json,
)


def sections(analysis: Analysis) -> list[Section]:
    spec = analysis.project.league
    listed, faults = results.entries(analysis)
    table = _table(analysis, results.filtered(listed, faults, spec.shown))
    chosen = set(map(key_of, spec.options))
    options = [entry for entry in listed if entry.key in chosen]
    found = [table]
    builders: dict[str, Callable[[], Section]] = {}
    if spec.compared is not None:
        builders["comparison of two cohorts"] = lambda: _comparison(analysis)
    if len(options) > 1:
        builders["frontier"] = lambda: _frontier(options, spec.gdp_per_head)
    for title, build in builders.items():
        try:
            found.append(build())
        except InputError as error:
            table.findings.append(f"The {title} is left out. {error}")
    return found


def _table(analysis: Analysis, league: League) -> Section:
    project, spec = analysis.project, analysis.project.league
    section = Section(
        "League table",
        [
            league.sentence,
            results.basis(project, league),
            *prevention_sentences(league),
            *league.faults,
        ],
        methods=[
            AVERAGE,
            "A ratio's interval comes from the joint bootstrap, so published and typed rows have none.",
        ],
        notices=list(league.notices),
        sources=results.sources(project, league),
        citations=[WANG],
        json={"rows": [_row(row) for row in league.rows], "failures": list(league.faults)},
    )
    if league.rows:
        caption = " ".join(["Ranked by ratio, with 95% intervals.", "; ".join(footnotes(league.rows))])
        section.tables[caption.strip()] = printed_table(league)
        section.workbook_tables["League table"] = league_table(league)
    if league.charted:
        section.figures["Lifetime cost against health"] = scatter_chart(
            league, spec.gdp_per_head, spec.scale, section.sources
        )
    if league.leading:
        section.figures["Ranking"] = ranking_chart(league, spec.gdp_per_head)
    if any(row.entry.by_rate for row in league.charted):
        section.figures["Ratios across discount rates"] = rates_chart(league, project.valuation.discount_rate)
    if preventable(league.charted):
        section.figures["What preventing one case saves"] = prevention_chart(
            league, spec.scale, section.sources
        )
        section.workbook_tables["Savings from prevention"] = prevention_table(league)
    return section


def _row(row: Ranked) -> dict[str, Any]:
    fields = asdict(row.entry)
    kept = ("name", "ratio", "health", "cost", "loss", "unit", "currency", "price_year", "incremental")
    return (
        {name: fields[name] for name in kept}
        | {"rank": row.rank, "remarks": row.remarks}
        | notices_json(row.entry.notices)
    )


def _comparison(analysis: Analysis) -> Section:
    found, gdp = comparison(analysis), analysis.project.league.gdp_per_head
    gain, icer = found.discounted[found.unit], found.icer
    parts = {"difference": gain.apparent, "difference_of_losses": gain.adjusted, "lead_time": gain.lead_time}
    denominator = "the difference of the two losses" if found.adjusted else "the plain difference in health"
    section = Section(
        f"{found.names[0]} against {found.names[1]}",
        [found.sentence, found.verdict],
        tables={"Differences, with 95% intervals": found.table()},
        methods=[f"The ICER is the difference in lifetime cost over {denominator}. {found.valuation.title}."],
        notices=list(found.notices),
        citations=[WANG],
        json={name: asdict(Estimate.from_replicates(rows)) for name, rows in parts.items()}
        | {
            "other_gap": gain.other_gap,
            "unit": found.unit,
            "icer": icer and asdict(icer),
            "verdict": found.verdict,
        },
    )
    if found.cost is not None and len(found.cost) > 2:
        section.figures["Cost-effectiveness plane"] = plane_chart(found, gdp)
        section.figures["Acceptability curve"] = acceptability_chart(found, gdp)
    return section


def _frontier(entries: list[Entry], threshold: float) -> Section:
    options = frontier(entries)
    return Section(
        "Exclusive options",
        [frontier_sentence(options, threshold)],
        tables={"Options in order of cost": frontier_table(options).round(2)},
        figures={"The frontier": frontier_chart(options)},
        methods=["Dominated and extendedly dominated options are set aside before each ICER is taken."],
        notices=list(notices_of(entries, "The options")),
        json={
            "options": [{"name": one.entry.name, "status": one.status, "icer": one.icer} for one in options]
        },
    )
