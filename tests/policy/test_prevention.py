"""Tsauo et al. 1999: Table 4, and Appendix A against a slow and obvious integration."""

import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from qast_core.inputs.policy.prevention import read_scenario
from qast_core.lifetime.discount import Valuation
from qast_core.policy.prevention import sensitivity, shares, targets, timeline
from qast_core.policy.prevention.model import LIFE_YEARS, CaseLoss, Model
from qast_core.policy.prevention.outcome import comparison, evaluate
from qast_core.policy.prevention.scenario import Scenario
from qast_core.records.errors import InputError
from qast_core.records.paths import SAMPLE_FOLDER

TAIPEI = read_scenario(SAMPLE_FOLDER / "injury" / "helmet_law_taipei.toml")
UNDISCOUNTED = Valuation(discount_rate=0)
SOURCE = {"kind": "cohort", "name": "patients"}


def levels(before=0.0, after=0.5, risk=0.5, **protected):
    return [
        {"name": "none", "relative_risk": 1, "before": 1 - before, "after": 1 - after},
        {"name": "belt", "relative_risk": risk, "before": before, "after": after, **protected},
    ]


def belts(**changes):
    """100 cases a year, each losing 2 QALYs. Half take up a belt that halves the risk: 25 are prevented."""
    fields = {"name": "Belts", "population": 100_000, "incidence_per_100k": 100, "qaly_loss_per_case": 2}
    return Scenario.of(**{**fields, "levels": levels(), **changes})


def figures(scenario, valuation=UNDISCOUNTED, losses=None):
    return {name: each.value for name, each in evaluate(Model(scenario, valuation, losses)).figures.items()}


def test_table_4_with_the_shares_as_printed():
    result = evaluate(Model(TAIPEI))
    printed = {"cases_before": 2541, "cases_after": 1241, "cases_prevented": 1300, "qalys_gained": 6240}
    assert {name: result.figures[name].value for name in printed} == pytest.approx(printed, rel=0.002)
    assert any("sum to 0.992" in notice for notice in result.notices)


def test_table_4_with_the_shares_rescaled():
    found = figures(shares.rescaled(TAIPEI, after=0.95))
    assert found["cases_after"] == pytest.approx(1250, abs=1)
    assert found["qalys_gained"] == pytest.approx(6190, abs=5)


def test_equation_7_reduces_to_table_4():
    helmeted = (0.085 * 0.31 + 0.034 * 0.73) / 0.119
    unhelmeted_rate = 9.41e-4 / (0.88 + 0.12 * helmeted)
    equation_7 = 2.7e6 * (0.88 - 0.05) * (unhelmeted_rate * 4.8 - unhelmeted_rate * helmeted * 4.8)
    table_4 = 4.8 * (2.7e6 * 9.41e-4 - 2.7e6 * unhelmeted_rate * (0.05 + 0.95 * helmeted))
    assert equation_7 == pytest.approx(table_4)
    assert figures(shares.rescaled(TAIPEI))["qalys_gained"] == pytest.approx(equation_7)


STRATUM = st.fixed_dictionaries(
    {
        "population": st.floats(1e3, 1e7),
        "incidence_per_100k": st.floats(1, 2000),
        "qaly_loss_per_case": st.floats(0.1, 30),
        "lag_years": st.sampled_from([0, 0.25, 1, 2.5]),
        "population_growth": st.floats(-0.1, 0.1),
        "risk": st.floats(0, 2),
        "milder": st.floats(0, 1.5),
    }
)


@given(
    strata=st.lists(STRATUM, min_size=1, max_size=3),
    before=st.floats(0, 0.9),
    after=st.floats(0, 1),
    uptake=st.lists(st.floats(0, 1), min_size=1, max_size=5),
    rate=st.sampled_from([0, 0.05]),
)
def test_equation_7_is_equations_5_plus_6(strata, before, after, uptake, rate):
    five = six = seven = 0.0
    for each in strata:
        exposed_rate = each["incidence_per_100k"] / 1e5 / (1 - before + before * each["risk"])
        protected_rate = exposed_rate * each["risk"]
        loss, protected_loss = each["qaly_loss_per_case"], each["qaly_loss_per_case"] * each["milder"]
        integral = 0.0
        for since_start in np.arange(0.125, len(uptake), 0.25):
            year = math.floor(since_start + each["lag_years"])
            people = each["population"] * (1 + each["population_growth"]) ** year
            integral += people * (after - before) * uptake[int(since_start)] * 0.25 / (1 + rate) ** year
        five += (exposed_rate - protected_rate) * integral * loss
        six += protected_rate * integral * (loss - protected_loss)
        seven += exposed_rate * integral * loss - protected_rate * integral * protected_loss
    scenario = belts(
        years=len(uptake),
        levels=levels(before, after),
        timeline=[{"year": year, "uptake": value} for year, value in enumerate(uptake, 1)],
        strata=[
            {
                "name": str(number),
                "relative_risks": {"belt": each["risk"]},
                "loss_ratios": {"belt": each["milder"]},
                **{name: value for name, value in each.items() if name not in ("risk", "milder")},
            }
            for number, each in enumerate(strata)
        ],
    )
    found = figures(scenario, Valuation(discount_rate=rate))
    assert found["qalys_from_fewer_cases"] == pytest.approx(five, abs=1e-3)
    assert found["qalys_from_milder_cases"] == pytest.approx(six, abs=1e-3)
    assert found["qalys_gained"] == pytest.approx(seven, abs=1e-3)
    assert found["qalys_gained"] == pytest.approx(five + six, abs=1e-3)


@given(st.integers(0, 100))
def test_no_change_in_use_gains_nothing(percent):
    result = evaluate(Model(shares.rescaled(TAIPEI, before=percent / 100, after=percent / 100)))
    assert result.figures["qalys_gained"].value == result.figures["cases_prevented"].value == 0
    assert "gains nothing" in result.sentence


def test_rounding_of_the_printed_shares_is_no_gain():
    assert figures(shares.rescaled(TAIPEI, after=0.12))["qalys_gained"] == 0


def test_the_mix_survives_a_visit_to_no_use():
    nobody = shares.rescaled(shares.rescaled(TAIPEI, first=0.9), after=0)
    assert shares.rescaled(nobody, after=0.5).shares("after") == pytest.approx([0.5, 0.45, 0.05])


def test_a_programme_that_does_harm_shows_a_loss_and_no_ratio():
    result = evaluate(Model(belts(levels=levels(risk=1.5), annual_cost=10)))
    assert result.figures["qalys_gained"].value == pytest.approx(-50)
    assert "adds 25.0 cases and loses 50.0 QALYs" in result.sentence
    assert (result.cost_per_qaly, result.verdict) == (None, "Loses health")


def test_money_by_hand_with_its_own_rate():
    scenario = belts(
        years=2, levels=levels(cost_ratio=0.8), medical_cost_per_case=100, setup_cost=5000, annual_cost=1000
    )
    result = evaluate(Model(scenario, Valuation(discount_rate=0.1, cost_discount_rate=0.25)))
    # Cases cost 100 x 100 before, and 50 x 100 + 25 x 80 after.
    assert result.figures["medical_cost_saved"].value == pytest.approx(3000 * 1.8)
    assert result.figures["programme_cost"].value == pytest.approx(5000 + 1000 * 1.8)
    assert result.figures["cases_prevented"].value == pytest.approx(50)
    assert result.figures["qalys_gained_undiscounted"].value == pytest.approx(100)
    assert result.cost_per_qaly.value == pytest.approx(1400 / (50 + 50 / 1.1))


def test_a_saving_is_not_shown_as_a_negative_ratio():
    result = evaluate(Model(belts(medical_cost_per_case=100)))
    assert (result.cost_per_qaly, result.verdict) == (None, "Saves money")
    assert comparison([result])["Net cost"].tolist() == [-2500]


def test_the_timeline_runs_in_straight_lines():
    scenario = belts(
        years=4.5,
        population_growth=0.1,
        timeline=[{"year": 4, "uptake": 1}, {"year": 3, "population": 200_000}],
    )
    assert timeline.uptake(scenario).tolist() == [0.25, 0.5, 0.75, 1, 1]
    by_year = evaluate(Model(scenario)).by_year
    assert by_year["cases_before"].tolist() == pytest.approx([100, 150, 200, 220, 121])
    assert by_year["cases_prevented"].tolist() == pytest.approx([6.25, 18.75, 37.5, 55, 30.25])


def test_a_lag_delays_the_gain_and_not_the_cost():
    found = figures(belts(lag_years=2, annual_cost=70), Valuation(discount_rate=0.1))
    assert (found["qalys_gained"], found["programme_cost"]) == pytest.approx((50 / 1.21, 70))


def sourced(_, valuation):
    return CaseLoss(
        np.array([4.0, 3, 4, 5]) / (1 + valuation.discount_rate), cost=np.array([10.0, 8, 10, 12])
    )


def test_a_sourced_loss_is_rediscounted_and_keeps_its_uncertainty():
    model = Model(belts(loss_from=SOURCE, cost_from_cohort=True), Valuation(discount_rate=0.25), sourced)
    result = evaluate(model)
    assert (result.figures["qalys_gained"].value, result.figures["qalys_gained"].se) == pytest.approx(
        (80, 20)
    )
    assert (result.figures["net_cost"].value, result.figures["net_cost"].se) == pytest.approx((-250, 50))
    assert result.figures["cases_prevented"].se is None
    assert result.rediscounts
    assert targets.gain_map(model).loc[0.1, 1.0] == pytest.approx(50 * 4 / 1.1)
    assert sensitivity.tornado(model)["input"].str.contains("Sampling|Discount").sum() == 2


def test_a_typed_loss_says_that_it_cannot_be_rediscounted():
    result = evaluate(Model(belts(), Valuation(discount_rate=0.07)))
    assert result.figures["qalys_gained"].value == pytest.approx(50)
    assert not result.rediscounts
    assert "cannot be rediscounted" in result.discounting


def test_life_years_are_not_added_to_qalys():
    scenario = belts(strata=[{"name": "a", "loss_from": SOURCE}, {"name": "b"}])
    with pytest.raises(InputError, match="cannot be added"):
        evaluate(Model(scenario, UNDISCOUNTED, lambda *_: CaseLoss(np.ones(1), LIFE_YEARS)))


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"levels": [{**levels()[0], "after": 0.3}, levels()[1]]}, "shares 'after' sum to 0.8"),
        ({"incidence_per_100k": -1}, "incidence_per_100k"),
        ({"levels": levels(risk=-0.2)}, "levels 2 relative_risk"),
        ({"levels": levels(before=1, risk=0)}, "relative_risk is 0"),
        ({"levels": levels()[:1]}, "two at least"),
        ({"population": float("nan")}, "population"),
        ({"strata": [{"name": "a"}, {"name": "a"}]}, "strata: 'a' stands twice"),
        ({"strata": [{"name": "a", "relative_risks": {"hat": 1}}]}, "no level 'hat'"),
        ({"ranges": [{"input": "use_after", "low": 40, "high": 60}]}, "at most 1"),
    ],
)
def test_a_fault_names_its_field(changes, message):
    with pytest.raises(InputError, match=message):
        belts(**changes)


def test_a_renamed_level_keeps_what_was_said_of_it():
    scenario = belts(
        strata=[{"name": "a", "relative_risks": {"belt": 0.2}}],
        ranges=[{"input": "relative_risk", "level": "belt", "low": 0.4, "high": 0.6}],
    )
    renamed = shares.with_levels(scenario, levels(name="harness"))
    assert (renamed.strata[0].relative_risks, renamed.ranges[0].level) == ({"harness": 0.2}, "harness")


def test_the_use_needed_by_hand():
    model = Model(belts(medical_cost_per_case=100, annual_cost=4000))
    assert targets.gain_by_use(model).set_index("use")["gain"][[0, 0.5, 1]].tolist() == pytest.approx(
        [0, 50, 100]
    )
    assert targets.use_for_target(model, "qalys_gained", 30).text == "30.0% or more"
    assert targets.use_for_target(model, "cases_prevented", 51).text == "Out of reach"
    assert targets.use_to_break_even(model).use == pytest.approx(0.8)
    assert targets.use_to_break_even(model, 150).use == pytest.approx(0.2)


def test_less_use_is_needed_of_what_harms():
    model = Model(belts(levels=levels(before=0.5, risk=3)))
    assert targets.use_for_target(model, "cases_prevented", 25).text == "25.0% or less"


def test_the_tornado_by_hand():
    typed = {"input": "relative_risk", "level": "belt", "low": 0.1, "high": 0.8}
    swings = sensitivity.tornado(Model(belts(ranges=[typed]))).set_index("input")[["at_low", "at_high"]]
    assert swings.index[0] == "Relative risk: belt"
    assert swings.iloc[0].tolist() == pytest.approx([90, 20])
    for label in ("Use after", "QALYs lost per case", "Incidence per 100,000"):
        assert swings.loc[label].tolist() == pytest.approx([40, 60])
    assert len(swings) == 4


def test_the_tornado_is_centred_on_rounded_shares_as_typed():
    swing = sensitivity.tornado(Model(TAIPEI)).set_index("input").loc["Use after"]
    assert (swing["at_low"] + swing["at_high"]) / 2 == pytest.approx(
        figures(TAIPEI)["qalys_gained"], rel=1e-4
    )


def test_a_range_that_misses_its_value_is_not_used_silently():
    model = Model(belts(ranges=[{"input": "use_after", "low": 0.8, "high": 0.9}]))
    (stale,) = [item for item in sensitivity.uncertain_inputs(model) if item.notice]
    assert (stale.label, stale.low, stale.high) == ("Use after", 0.4, 0.6)


@pytest.mark.parametrize(
    ("name", "low", "high", "gains"),
    [
        ("qaly_loss_per_case", 1, 5, (25, 125)),
        ("use_after", 0.4, 0.8, (40, 80)),
        ("use_after", 0.3, 1, (30, 100)),
    ],
)
def test_a_range_is_the_95_percent_interval_of_its_draws(name, low, high, gains):
    model = Model(belts(default_spread=0, ranges=[{"input": name, "low": low, "high": high}]))
    drawn = sensitivity.simulate(model, 40_000, seed=3)
    assert np.percentile(drawn.gain, [2.5, 50, 97.5]) == pytest.approx([gains[0], 50, gains[1]], rel=0.02)


def test_the_seed_decides_the_draws():
    first, again, other = (sensitivity.simulate(Model(TAIPEI), 200, seed).gain for seed in (1, 1, 2))
    assert first.tolist() == again.tolist() != other.tolist()


def test_draws_take_the_sources_replicates():
    scenario = belts(loss_from=SOURCE, default_spread=0, annual_cost=1000)
    drawn = sensitivity.simulate(Model(scenario, UNDISCOUNTED, sourced), 3000, 1)
    assert set(drawn.gain.round(6)) == {75, 100, 125}
    assert drawn.chance_worthwhile(9) == pytest.approx(1 / 3, abs=0.03)


def warned(scenario):
    return evaluate(Model(scenario)).warnings


def test_sound_scenarios_give_no_warning():
    assert warned(TAIPEI) == warned(belts()) == warned(belts(levels=levels(0.5, 0.2))) == ()


def test_more_protection_that_adds_cases_names_the_level_with_the_higher_risk():
    (found,) = warned(belts(levels=levels(risk=1.5)))
    assert found.startswith("More protection adds cases here. 'belt' has a higher risk than 'none'.")


def test_a_mix_that_outweighs_the_change_in_use_is_named():
    # Mean risk goes from 0.6 + 0.4 x 0.2 = 0.68 to 0.4 + 0.6 x 0.9 = 0.94.
    rows = [("none", 1, 0.6, 0.4), ("good", 0.2, 0.4, 0), ("poor", 0.9, 0, 0.6)]
    fields = ("name", "relative_risk", "before", "after")
    (found,) = warned(belts(levels=[dict(zip(fields, row, strict=True)) for row in rows]))
    assert (found.topic, "The mix of levels changes" in found) == ("scenario", True)


def test_fewer_cases_that_lose_health_are_warned_of():
    assert "fewer cases lose health" in warned(belts(levels=levels(loss_ratio=3)))[0]
