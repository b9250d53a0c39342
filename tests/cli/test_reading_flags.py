"""Each choice in reading has a flag, and faults that other tools have had give the right number."""

import json

import pandas as pd
import pytest
from click.testing import CliRunner

from qast_core.cli.main import main
from qast_core.cli.reading import cohort_options, qol_options
from qast_core.inputs.option_help import OPTION_HELP
from qast_core.inputs.options import ReadOptions
from qast_core.records.paths import SAMPLE_FOLDER
from tests.inputs.files import PLAIN, csv


@pytest.fixture
def estimate(tmp_path):
    def run(columns, *flags):
        path = tmp_path / "patients.csv"
        path.write_text(csv({name: cells for name, cells in (PLAIN | columns).items() if cells}))
        arguments = ["estimate", path, "--life-table", "us", "--bootstrap", 0, "--json", *flags]
        return CliRunner().invoke(main, list(map(str, arguments)))

    return run


def years(run):
    assert run.exit_code == 0, run.output
    return json.loads(run.stdout)["results"][0]["undiscounted"]["life_expectancy"]["value"]


@pytest.mark.parametrize(
    ("times", "mean"),
    [([1, 2, 3], 2), ([0, 1, 2], 1), ([0.1 + 0.2, 0.3, 2.4], 1)],
    ids=["all die", "at 0", "tied"],
)
def test_the_mean_of_three_deaths(estimate, times, mean):
    run = estimate({"time_months": None, "time": times, "event": [1, 1, 1]}, "--time-unit", "years")
    assert years(run) == pytest.approx(mean)


def test_a_death_and_a_censoring_that_differ_by_rounding_are_tied(estimate):
    # The censored patient is still at risk at the tie, so two thirds survive it: 0.3 + 2/3 x 0.9.
    columns = {"time_months": None, "time_years": [0.1 + 0.2, 0.3, 1.2], "event": [1, 0, 1]}
    assert years(estimate(columns)) == pytest.approx(0.9)


def test_the_curve_stays_level_when_the_last_row_is_censored(estimate):
    run = estimate({"event": [1, 0, 0]}, "--horizon-months", 36, "--method", "population")
    assert years(run) == pytest.approx(1 + 2 * 2 / 3, abs=0.05)


def test_a_question_names_the_flag_that_settles_it(estimate):
    run = estimate({"event": [2, 1, 2]})
    assert (run.exit_code, run.stdout) == (2, "")
    assert "--death-code" in run.stderr
    assert json.loads(estimate({"event": [2, 1, 2]}, "--death-code", 2).stdout)["results"][0]["deaths"] == 2


def test_a_second_file_has_flags_of_its_own(estimate, tmp_path):
    (qol := tmp_path / "qol.csv").write_text("who;t;u\n1;0,5;50\n2;1;50\n3;2;50\n4;1;50\n")
    flags = ["--qol", qol, "--qol-column", "id=who", "--qol-column", "time=t"]
    assert "--qol-time-unit" in estimate({}, *flags).stderr
    flags += ["--qol-time-unit", "years", "--qol-utility-scale", 100, "--left-out", tmp_path / "out.csv"]
    run = estimate({"event": [1, 1, 1]}, *flags)
    assert json.loads(run.stdout)["results"][0]["undiscounted"]["qale"]["value"] == pytest.approx(1, abs=0.01)
    assert pd.read_csv(tmp_path / "out.csv").to_numpy().tolist() == [["qol.csv", 5, "no patient has this id"]]


def test_every_option_has_help_and_a_flag():
    flags = {option.name for option in cohort_options(qol_options(lambda: None)).__click_params__}
    saved = set(ReadOptions().model_dump()) - {"columns"}
    assert saved == set(OPTION_HELP)
    assert {name for name in saved if not {name, f"qol_{name}"} & flags} <= {
        "measure",
        "per",
        "numbered_from",
        "age_basis",
        "cells",
    }


def test_the_templates_run_as_they_are():
    folder = SAMPLE_FOLDER / "templates"
    arguments = [
        folder / "patients.csv",
        "--qol",
        folder / "quality_of_life.csv",
        "--life-table",
        "us",
        "--json",
    ]
    run = CliRunner().invoke(main, ["estimate", *map(str, arguments), "--bootstrap", "0"])
    result = json.loads(run.stdout)["results"][0]
    assert (result["n"], result["deaths"], "qale" in result["discounted"]) == (6, 3, True)
