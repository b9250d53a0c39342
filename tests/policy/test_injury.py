"""Robinson et al. 2005, and small cases by hand."""

import numpy as np
import pandas as pd
import pytest

from qast_core.api.injury import equivalent_lives, injury_cases
from qast_core.lifetime.discount import Valuation
from qast_core.policy.injury.cases import Case, InjuryCases, Phase
from qast_core.policy.injury.equivalent_lives import EquivalentLives
from qast_core.policy.injury.losses import Setting, injury_losses
from qast_core.population.norms import constant_norms
from qast_core.records.bootstrap import BootstrapSettings
from qast_core.records.errors import InputError, Question
from qast_core.records.paths import SAMPLE_FOLDER
from qast_core.records.population import LifeTable
from qast_core.records.units import DAYS_PER_YEAR
from tools.validation import injury as published

FOLDER = SAMPLE_FOLDER / "injury"
CASES, NORMS = FOLDER / "child_restraint_cases.csv", FOLDER / "child_restraint_norms.csv"
UNDISCOUNTED = Valuation(discount_rate=0)
HALF_YEAR = DAYS_PER_YEAR / 2


def life_table(hazard, years=1):
    return LifeTable("test", 2000, np.broadcast_to(hazard, (3, years, 120)), (0, 1, 2), 0, 119)


# Nobody dies before 10, and everyone at 10: from birth, 10.5 years.
SHORT = life_table(np.where(np.arange(120) < 10, 0.0, 700.0))
HALVING = life_table(np.log(2))


def losses_of(*phases, table=SHORT, norm=None, age=0, **case):
    norms = norm and {"u": constant_norms(norm)}
    cases = InjuryCases((Case("a", age, {"u": phases}, **case),), pd.DataFrame())
    return injury_losses(cases, Setting(table, norms))


def lost(*phases, valuation=UNDISCOUNTED, **case):
    """Life years, QALYs to death and QALYs to illness."""
    row = losses_of(*phases, **case).by_case(valuation).iloc[0]
    return row[["life_years_lost", "qalys_lost_to_death", "qalys_lost_to_illness"]].tolist()


def test_a_death_loses_the_rest_of_life_at_average_health():
    assert lost(fatal=True, weight=2, norm=0.8) == pytest.approx([21, 16.8, 0])


def test_the_first_year_is_not_discounted():
    expected = 1 + 1 / 1.1 + 0.5 / 1.21
    assert lost(fatal=True, age=8, valuation=Valuation(discount_rate=0.1))[0] == pytest.approx(expected)


def test_the_horizon_cuts_the_loss():
    assert lost(fatal=True, valuation=Valuation(discount_rate=0, horizon_months=36))[0] == pytest.approx(3)


def test_phases_run_on_across_years():
    phases = (
        Phase("acute", HALF_YEAR, 0.2),
        Phase("rehabilitation", DAYS_PER_YEAR, 0.6),
        Phase("after", None, 0.9),
    )
    assert lost(*phases) == pytest.approx([0, 0, 0.5 * 0.8 + 0.4 + 9 * 0.1])


def test_a_loss_may_exceed_its_duration():
    assert lost(Phase("acute", 30, -0.109))[2] * DAYS_PER_YEAR == pytest.approx(33.27)


def test_a_utility_is_a_part_of_the_health_it_was_valued_against():
    phase = Phase("after", None, 0.7, valued_against=0.8)
    assert lost(phase, norm=0.9)[2] == pytest.approx(10.5 * 0.9 * (1 - 0.875))
    assert lost(phase)[2] == pytest.approx(10.5 * 0.3)


def test_an_smr_shortens_life_and_splits_the_loss():
    # With q = 1/2 life lasts 1.5 years; an SMR of 2 gives q = 3/4 and 5/6 of a year.
    assert lost(Phase("after", None, 0.4), table=HALVING, smr=2) == pytest.approx([2 / 3, 2 / 3, 0.5])


def test_a_death_may_come_after_a_phase():
    assert lost(Phase("coma", HALF_YEAR, 0.2), fatal=True) == pytest.approx([10, 10, 0.4])


def test_the_shaded_profile_is_the_undiscounted_loss():
    found = losses_of(
        Phase("acute", 400, -0.2), Phase("after", None, 0.7), table=HALVING, smr=3, norm=0.9, age=2.5
    )
    steps = found.profile("a", "u")
    area = (steps["age_to"] - steps["age_from"]) @ (steps["without_injury"] - steps["with_injury"])
    assert area == pytest.approx(found.totals(UNDISCOUNTED)["qalys_lost"].item())


def test_a_table_of_many_years_needs_a_year():
    with pytest.raises(Question, match="has no year"):
        losses_of(fatal=True, table=life_table(0.1, years=3))


def test_the_mean_loss_is_weighted_and_resampled():
    well = (Phase("after", None, 1.0),)
    cases = InjuryCases((Case("a", 0, {"u": ()}, 1, True), Case("b", 0, {"u": well}, 2)), pd.DataFrame())
    rows = injury_losses(cases, Setting(SHORT)).mean_loss("u", UNDISCOUNTED, BootstrapSettings(replicates=50))
    assert rows[0] == pytest.approx(3.5)
    assert set(rows[1:].round(9)) == {0, 3.5, 10.5}


def test_the_printed_values(validation):
    checks = published.rows(validation)
    assert len(checks) == 17
    for check in checks:
        if check.what.startswith("Survival"):
            assert check.ours == pytest.approx(check.theirs, abs=1e-6), check.what
        elif check.what.startswith("Million"):
            assert round(check.ours, 1) == check.theirs
        elif check.note:
            # The QWB against average health: the gap is documented, and must not be tuned away.
            assert 0.89 < check.ours / check.theirs < 0.94, check.what
        else:
            allowed = 0.01 if check.what.startswith("Life years") else 0.02
            assert check.ours == pytest.approx(check.theirs, rel=allowed), check.what


def test_the_built_in_table_gives_exhibit_15s_deaths_and_total():
    # Deaths are the cases that do not depend on an assumed duration. The report rounds its figures.
    result = injury_cases(CASES, "us", reference_utility=NORMS, year=2000)
    printed = pd.read_csv(FOLDER / "child_restraint_printed_losses.csv")["eq5d_3pct"].to_numpy()
    ours = result.cases.query("instrument == 'EQ-5D'")
    assert ours["qalys_lost"][ours["fatal"]].tolist() == pytest.approx(
        printed[ours["fatal"]], rel=0.01, abs=0.5
    )
    assert result.totals["EQ-5D"] == pytest.approx(8998, rel=0.02)


def test_exhibit_14():
    table = injury_cases(CASES, "us", against="full", year=2000).twelve_months.set_index("Case")
    assert list(table) == ["FCI", "EQ-5D", "HUI2", "QWB"]
    assert table[table["FCI"] < 1].T.to_dict("list") == {
        "3": [0.863, 0.800, 0.912, 0.673],
        "7": [0.662, 0.316, 0.392, 0.721],
        "9": [0.597, 0.387, 0.415, 0.721],
        "10": [0.915, 1.000, 1.000, 0.667],
        "16": [0.677, 0.775, 0.822, 0.657],
    }
    assert len(table) == 17


def lives(option=None, **settings):
    return EquivalentLives.of(options=[{"name": "rule", "cost": 1000, **(option or {})}], **settings)


def test_exhibit_2s_weights_and_the_footnotes_mix():
    assert lives().weights.round(4).tolist() == [0.0038, 0.0468, 0.1655, 0.4182, 0.8791]
    assert round(lives(unknown_by="mix").unknown_per_life) == 48
    assert lives().unknown_per_life == pytest.approx(58)


def test_exhibit_3s_equivalent_lives():
    final_rule = equivalent_lives(FOLDER / "child_restraint_options.csv").options.head(2)
    assert final_rule["equivalent_lives"].tolist() == pytest.approx([57, 101], abs=0.5)
    assert (final_rule["cost_per_life"] / 1e6).round(1).tolist() == [2.7, 1.5]


@pytest.mark.parametrize(
    ("timing", "factor"), [({"benefit_years": 2}, 0.9), ({"benefit_shares": [0, 0.5, 0.5]}, 0.72)]
)
def test_benefits_are_spread_and_discounted(timing, factor):
    counts = {"deaths": 3, "mais_1": 100, "mais_5": 2, "injuries": 232}
    row = lives(counts, mais_values=[1, 0, 0, 0, 100], death_value=100, **timing).table(0.25).iloc[0]
    assert (row["equivalent_lives"], row["cost_per_life"]) == pytest.approx((10, 100))
    assert row["cost_per_discounted_life"] == pytest.approx(100 / factor)


def test_an_option_that_does_harm_has_no_ratio():
    harmful = lives({"deaths": -2})
    assert np.isnan(harmful.table(0)["cost_per_life"].item())
    assert harmful.sentence(0) == "No option saves an equivalent life."


def test_shares_of_the_benefit_must_sum_to_1():
    with pytest.raises(InputError, match="benefit_shares: the shares sum to 90%"):
        lives(benefit_shares=[0.5, 0.4])
