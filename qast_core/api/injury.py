"""Injury cases and equivalent lives from Python."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Literal

import pandas as pd

from qast_core.api.sources import Options, TableLike, as_life_table, as_options, as_source, norms_choice
from qast_core.inputs.policy.injury.cases import read_injury_cases
from qast_core.inputs.policy.injury.norms import Norms, injury_setting
from qast_core.inputs.policy.injury.options import read_options
from qast_core.lifetime.discount import Valuation, checked_rate
from qast_core.policy.injury.equivalent_lives import EquivalentLives
from qast_core.policy.injury.losses import injury_losses
from qast_core.policy.injury.titles import records
from qast_core.project.injury.results import instrument_norms_of
from qast_core.records.errors import InputError
from qast_core.records.notices import Noticed, Notices, note, notices_json
from qast_core.records.population import LifeTable, UtilityNorms


@dataclass(frozen=True, eq=False)
class InjuryResult(Noticed):
    """`by_instrument` is indexed by instrument, and `cases` has a row for each case and instrument.

    Both count every person that a case stands for. `side_by_side` adds the rates 0, 3 and 7%.
    """

    by_instrument: pd.DataFrame
    cases: pd.DataFrame
    side_by_side: pd.DataFrame
    twelve_months: pd.DataFrame
    discount_rate: float
    against: str
    notices: Notices

    @property
    def totals(self) -> dict[str, float]:
        """QALYs lost, by instrument."""
        return {str(name): float(lost) for name, lost in self.by_instrument["qalys_lost"].items()}

    def to_dict(self) -> dict[str, Any]:
        """As `qast injury --json` prints it."""
        return {
            "totals": self.totals,
            "discount_rate": self.discount_rate,
            "against": self.against,
            "by_instrument": records(self.by_instrument.reset_index()),
            "cases": records(self.cases),
            "side_by_side": records(self.side_by_side),
            "twelve_months": records(self.twelve_months.rename(columns={"Case": "case"})),
            **notices_json(self.notices),
        }


@dataclass(frozen=True, eq=False)
class EquivalentLivesResult(Noticed):
    """`options` has a row an option, with its lives and its cost for each, before and after discounting."""

    options: pd.DataFrame
    sentence: str
    notices: Notices


def injury_cases(
    cases: TableLike,
    life_table: TableLike | Sequence[TableLike] | LifeTable,
    *,
    reference_utility: float | TableLike | UtilityNorms | None = None,
    against: Literal["average", "full"] = "average",
    discount: float = 0.03,
    horizon_months: float | None = None,
    year: int | None = None,
    cases_options: Options = None,
    life_table_options: Options = None,
    norms_options: Options = None,
) -> InjuryResult:
    """QALYs and life years lost by weighted injury cases (Robinson et al. 2005).

    Tables are DataFrames or paths; `life_table` and `reference_utility` may be built-in names. Norms with
    an `instrument` column are matched by it. `year` chooses the life table's year for cases that have none.
    """
    if against not in ("average", "full"):
        raise InputError(f"against must be 'average' or 'full', not '{against}'.")
    valuation = Valuation.of(discount_rate=discount, horizon_months=horizon_months)
    read = read_injury_cases(as_source(cases), as_options(cases_options)).record
    table = as_life_table(life_table, life_table_options)
    norms = None if against == "full" else _norms(reference_utility, norms_options)
    losses = injury_losses(read, injury_setting(read, table, norms, against, year))
    return InjuryResult(
        by_instrument=losses.totals(valuation),
        cases=losses.by_case(valuation),
        side_by_side=losses.side_by_side(valuation),
        twelve_months=read.at_twelve_months(),
        discount_rate=discount,
        against="full" if losses.setting.norms is None else "average",
        notices=losses.notices,
    )


def equivalent_lives(
    options: TableLike,
    *,
    discount: float = 0.03,
    settings: Mapping[str, Any] | None = None,
    read_as: Options = None,
) -> EquivalentLivesResult:
    """Equivalent lives saved by each regulatory option, and the cost of each (Robinson et al. 2005).

    `settings` may hold `mais_values` (five), `death_value`, `injuries_per_life` or `unknown_by="mix"` with
    `mais_mix`, and `benefit_years` or `benefit_shares`. `read_as` says how to read the table.
    """
    read = read_options(as_source(options), as_options(read_as))
    lives, rate = EquivalentLives.of(**{**(settings or {}), "options": read.record}), checked_rate(discount)
    notices = read.report.notices
    if any(option.injuries for option in lives.options):
        notices += (
            note(
                "scenario", f"Injuries of unknown level count as {lives.unknown_per_life:,.1f} to one life."
            ),
        )
    return EquivalentLivesResult(lives.table(rate), lives.sentence(rate), notices)


def _norms(given: float | TableLike | UtilityNorms | None, options: Options) -> Norms:
    return instrument_norms_of(None if given is None else norms_choice(given, options))
