"""From an analyst's own file to a result, in Chromium."""

import pandas as pd
from playwright.sync_api import expect

import qast_core
from qast_core.records.paths import SAMPLE_FOLDER
from tools.browser import go_to, settle

MGUS = SAMPLE_FOLDER / "mgus2.csv"


def upload(page, name, text):
    page.locator("input[type=file]").first.set_input_files(
        {"name": name, "mimeType": "text/csv", "buffer": text.encode()}
    )
    page.get_by_role("button", name="Discard").wait_for()
    settle(page)


def choose(page, label, option):
    page.get_by_role("combobox", name=label).first.click()
    page.keyboard.type(option)
    page.get_by_role("option", name=option).first.click()
    page.locator("h1").click()
    settle(page)


def add_cohort(page):
    choose(page, "Life table to compare with", "United States, national")
    page.get_by_role("button", name="Add this cohort").click()
    page.get_by_role("link", name="See the result").wait_for()
    settle(page)


def test_upload_read_the_result_discount_it_and_come_back(visit):
    page = visit("data")
    upload(page, "mine.csv", MGUS.read_text())
    expect(page.get_by_text("1,384 rows read, 1,384 kept, none left out")).to_be_visible()
    add_cohort(page)
    page.get_by_role("link", name="See the result").click()
    expect(page.get_by_text("mine: 1,384 patients, 963 deaths")).to_be_visible()
    result = qast_core.estimate(MGUS, "us", bootstrap=0).results[0]
    undiscounted, discounted = (page.get_by_test_id("stMetricValue").nth(place) for place in (0, 2))
    expect(undiscounted).to_have_text(f"{result.undiscounted['life_expectancy'].value:.2f}")
    expect(discounted).to_have_text(f"{result.discounted['life_expectancy'].value:.2f}")

    page.get_by_role("slider", name="Discount rate").press("Home")
    expect(discounted).to_have_text(undiscounted.inner_text())

    go_to(page, "Survival extrapolation")
    expect(page.get_by_text("mine: 1,384 patients, 963 deaths")).to_be_visible()
    go_to(page, "Data upload")
    page.reload()
    expect(page.get_by_text("Your own file, mine.csv")).to_be_visible()


def test_a_question_a_list_of_rows_left_out_and_a_bad_file(visit):
    page = visit("data")
    header = "id,age,sex,year,time_months,status\n"
    upload(page, "coded.csv", header + "1,60,f,2000,12,2\n2,60,f,2000,,1\n3,60,m,2000,24,1\n")
    choose(page, "Codes for death", "2")
    page.get_by_role("button", name="Answer").click()
    with page.expect_download() as download:
        page.get_by_role("button", name="Rows left out").click()
    assert pd.read_csv(download.value.path()).to_numpy().tolist() == [["coded.csv", 3, "no follow-up time"]]
    add_cohort(page)

    upload(page, "bad.csv", header + "1,60,f,2000,12,1\n2,60,f,2000,-4,0\n")
    expect(page.get_by_text("bad.csv, column 'time_months', row 3: '-4' is negative")).to_be_visible()
    expect(page.get_by_role("button", name="Use this file")).to_be_disabled()
    go_to(page, "Overview")
    expect(page.get_by_text("coded: 2 patients")).to_be_visible()
