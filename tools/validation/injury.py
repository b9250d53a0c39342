"""The child-restraint cases against Robinson et al. 2005, on the life table that the report used."""

from pathlib import Path

from qast_core.api.sources import as_life_table
from qast_core.inputs.policy.injury.cases import read_injury_cases
from qast_core.inputs.policy.injury.norms import injury_setting, read_instrument_norms
from qast_core.lifetime.discount import Valuation
from qast_core.policy.injury.cases import Case
from qast_core.policy.injury.losses import Setting, injury_losses
from qast_core.records.paths import SAMPLE_FOLDER
from tools.validation.check import Check

_FOLDER = SAMPLE_FOLDER / "injury"
_REPORT = "Robinson et al. 2005"
_QWB_NOTE = "Not reproducible: the report does not print the norm at age 36."
FATAL_LIFE_YEARS = {0.0: 12_000, 0.03: 4_800, 0.07: 2_400}
EXHIBIT_16 = {
    ("average", 0.03): {"EQ-5D": 8_998, "HUI2": 8_305, "QWB": 11_236},
    ("average", 0.07): {"EQ-5D": 4_629, "HUI2": 4_263, "QWB": 5_992},
    ("full", 0.03): {"EQ-5D": 9_717, "HUI2": 9_040, "QWB": 19_862},
    ("full", 0.07): {"EQ-5D": 4_832, "HUI2": 4_469, "QWB": 9_822},
}


def rows(validation: Path) -> list[Check]:
    table = as_life_table(validation / "life_tables" / "us_nchs_2000.csv")
    cases = read_injury_cases(_FOLDER / "child_restraint_cases.csv").record
    norms = read_instrument_norms(_FOLDER / "child_restraint_norms.csv").record
    losses = {
        "average": injury_losses(cases, injury_setting(cases, table, norms, "average", None)),
        "full": injury_losses(cases, Setting(table)),
    }
    checks = []
    for smr, printed in ((1, 0.998055), (2, 0.996113)):
        ours = Setting(table).survival(Case("child", 3, {}), smr)[11]
        checks.append(
            Check(f"Survival from 3 through 13, SMR {smr}", f"{_REPORT}, Appendix B", printed, ours, ".6f")
        )
    for rate, printed in FATAL_LIFE_YEARS.items():
        by_case = losses["full"].by_case(Valuation(discount_rate=rate))
        ours = by_case.query("fatal and instrument == 'EQ-5D'")["life_years_lost"].sum()
        what = f"Life years lost by fatal cases at {rate:.0%}"
        checks.append(Check(what, f"{_REPORT}, section 4.4", printed, ours, ",.0f"))
    for (against, rate), totals in EXHIBIT_16.items():
        lost = losses[against].totals(Valuation(discount_rate=rate))["qalys_lost"]
        for instrument, printed in totals.items():
            what = f"QALYs lost, {instrument}, against {against} health at {rate:.0%}"
            note = _QWB_NOTE if (instrument, against) == ("QWB", "average") else ""
            checks.append(Check(what, f"{_REPORT}, Exhibit 16", printed, lost[instrument], ",.0f", note))
    return checks
