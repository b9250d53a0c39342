"""A prevention scenario as a row of the league table."""

import numpy as np

from qast_core.policy.league.entry import Entry, discounting_text
from qast_core.policy.prevention.model import QALYS
from qast_core.project.analysis import Analysis
from qast_core.project.league.spec import LeagueSpec
from qast_core.project.prevention.results import league_entry


def scenario_entry(analysis: Analysis, name: str) -> Entry:
    project, found = analysis.project, league_entry(analysis, name)
    discounting = discounting_text(project.valuation)
    return Entry(
        key=f"scenario:{name}",
        name=name,
        origin="scenario",
        health=found.qalys_gained,
        cost=found.net_cost if found.has_costs else None,
        ratio=found.cost_per_qaly,
        unit="QALY" if found.unit == QALYS else "life year",
        currency=found.currency,
        price_year=found.price_year,
        discounting="the loss as typed" if found.typed_loss else discounting,
        category="Prevention",
        incremental=True,
        by_rate=_by_rate(analysis, name) if found.rediscounts else {},
        notices=found.notices,
    )


def _by_rate(analysis: Analysis, name: str) -> dict[float, float]:
    """At every other percent only, since each rate adds to the cache."""
    project = analysis.project
    still = project.replace(valuation=project.valuation.replace(discount_rate=0.0), league=LeagueSpec())

    def ratio(rate: float) -> float:
        moved = still.replace(valuation=still.valuation.replace(discount_rate=rate))
        found = league_entry(Analysis(moved, analysis.memo), name).cost_per_qaly
        return np.nan if found is None else found.value

    rates = (0.0, 0.02, 0.04, 0.06, 0.08, 0.1)
    return analysis.memo.get(("scenario by rate", name, still), lambda: {rate: ratio(rate) for rate in rates})
