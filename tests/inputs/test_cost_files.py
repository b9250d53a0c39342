from collections import defaultdict

import numpy as np
import pytest

from qast_core.inputs.options import ReadOptions
from qast_core.inputs.patients.cohort.reader import read_cohort
from qast_core.inputs.patients.costs.reader import read_costs, read_price_index
from qast_core.inputs.patients.measure import read_measure, read_measure_reference
from qast_core.records.errors import InputError, Question
from qast_core.records.paths import SAMPLE_FOLDER
from qast_core.records.units import DAYS_PER_MONTH
from tests.projects import stored

TEMPLATES = SAMPLE_FOLDER / "templates"


def file(text, name="costs.csv"):
    return stored(name, text).upload


TIMED = read_cohort(
    file("id,age,sex,year,time_months,event\na,60,f,2010,3.5,1\nb,60,m,2010,30,0\n", "p.csv")
).record
DATED = read_cohort(
    file(
        "id,age,sex,diagnosis_date,last_contact_date,event\na,60,f,2010-01-20,2010-04-05,1\nb,60,m,2010-01-01,2012-12-31,0\n",
        "p.csv",
    )
).record


def by_month(text, cohort=TIMED, count_after_death=False, **options):
    records = read_costs(file(text), cohort, ReadOptions(**options), count_after_death).record
    sums = defaultdict(float)
    for patient, month, amount in zip(records.patient, records.month, records.amount, strict=True):
        sums["ab"[patient], int(month)] += amount
    return dict(sums)


def test_refunds_net_off():
    text = "id,month,cost\na,1,100\na,1,(30)\nb,0,5\n"
    assert by_month(text) == {("a", 1): 70, ("b", 0): 5}
    assert any("netted off as refunds" in notice for notice in read_costs(file(text), TIMED).record.notices)


def test_every_row_left_out_is_listed_with_its_reason():
    text = "id,month,cost\na,4,1\na,5,20\nb,31,1\nc,1,1\nb,-2,1\nb,2,\nb,,1\n"
    report = read_costs(file(text), TIMED).report
    assert {reason: rows.tolist() for reason, rows in report.left_out.items()} == {
        "after the patient's death": [3],
        "after the patient was last followed": [4],
        "no patient has this id": [5],
        "before onset": [6],
        "no cost": [7],
        "no time": [8],
    }
    assert any("1 of 2 patients have no row" in notice for notice in report.notices)


def test_late_bills_can_join_the_month_of_death():
    assert by_month("id,month,cost\na,4,1\na,6,20\nb,31,7\n", count_after_death=True) == {("a", 4): 21}


def test_follow_up_in_completed_months_keeps_the_month_of_death():
    cohort = read_cohort(file("id,age,sex,year,time_months,event\na,60,f,2010,3,1\nb,60,f,2010,0,1\n")).record
    assert by_month("id,month,cost\na,4,900\na,5,1\nb,1,50\n", cohort) == {("a", 3): 900, ("b", 1): 50}


def test_a_file_that_matches_no_patient_is_refused_by_name():
    with pytest.raises(InputError, match=r"claims\.csv matches no patient.*'x1'.*'a'"):
        read_costs(file("id,month,cost\nx1,1,5\n", "claims.csv"), TIMED)


def test_dated_claims_fall_in_their_month_and_keep_their_year():
    text = "Patient ID,Service date,Paid\nb,2010-01-01,1\nb,2010-01-31,2\nb,2010-02-01,4\nb,2011-01-02,8\na,2010-04-05,16\n"
    assert by_month(text, DATED) == {("b", 0): 1, ("b", 1): 2, ("b", 2): 4, ("b", 13): 8, ("a", 3): 16}
    assert read_costs(file(text), DATED).record.year.tolist() == [2010, 2010, 2010, 2011, 2010]


def test_dates_need_a_date_of_onset():
    with pytest.raises(Question, match="date of onset"):
        by_month("id,date,cost\na,2010-02-01,1\n")


@pytest.mark.parametrize(
    "text",
    [
        "id,month,cost\na,2010-01,1\na,2010-04,2\nb,2012-03,4\n",
        "id,month,cost\na,201001,1\na,201004,2\nb,201203,4\n",
        "id,month,cost\na,2010-01-01,1\na,2010-04-01,2\nb,2012-03-01,4\n",
        "id,year,month,cost\na,2010,1,1\na,2010,4,2\nb,2012,3,4\n",
    ],
)
def test_calendar_months_are_not_months_since_onset_and_count_in_full_at_both_ends(text):
    assert by_month(text, DATED) == {("a", 1): 1, ("a", 3): 2, ("b", 27): 4}


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("id,start_month,stop_month,cost\nb,1,3,30\nb,5,5,7\n", {1: 10, 2: 10, 3: 10, 5: 7}),
        ("id,start_month,stop_month,cost\nb,0,2,30\nb,2,3,7\n", {1: 15, 2: 15, 3: 7}),
        ("id,start_month,stop_month,cost\nb,0.5,2.5,40\n", {1: 10, 2: 20, 3: 10}),
        ("id,start_month,stop_month,cost\nb,29,32,40\n", {29: 10, 30: 10}),
        (
            "id,start_day,stop_day,cost\nb,30,31,2\nb,0,0,9\n",
            {0: 9, 1: DAYS_PER_MONTH - 29, 2: 31 - DAYS_PER_MONTH},
        ),
        ("id,years,cost\nb,2,120\n", dict.fromkeys(range(13, 25), 10)),
        ("id,days,cost\nb,0,1\nb,30,2\nb,31,4\n", {0: 1, 1: 2, 2: 4}),
    ],
)
def test_times_and_intervals(text, expected):
    assert by_month(text) == pytest.approx({("b", month): cost for month, cost in expected.items()})


def test_an_interval_that_outlasts_a_death_is_spent_in_full():
    assert by_month("id,start_month,stop_month,cost\na,3,8,30\n") == pytest.approx(
        {("a", 3): 20, ("a", 4): 10}
    )


def test_dated_intervals_count_both_ends():
    found = by_month("id,admission_date,discharge_date,cost\nb,2010-01-31,2010-02-01,2\n", DATED)
    assert found == pytest.approx({("b", 1): DAYS_PER_MONTH - 29, ("b", 2): 31 - DAYS_PER_MONTH})


def test_bad_intervals_are_named():
    with pytest.raises(Question, match="unit"):
        by_month("id,start,stop,cost\nb,1,3,30\n")
    with pytest.raises(InputError, match="column 'stop', row 2: '1' is before 'start'"):
        by_month("id,start,stop,cost\nb,3,1,30\n", time_unit="days")


def test_a_price_index():
    assert read_price_index(file("Year;CPI\n2019;98,5\n2020;100\n")).record == {2019: 98.5, 2020: 100}
    with pytest.raises(InputError, match="row 3: '2019' stands twice"):
        read_price_index(file("year,index\n2019,1\n2019,2\n"))


def test_a_measure_may_be_yes_and_no_or_percent_but_a_share_is_never_above_1():
    for cells, expected in ((("yes", "No"), [1, 0]), (("60%", "0%"), [0.6, 0])):
        text = "id,time_months,disabled\na,1,{}\nb,2,{}\n".format(*cells)
        assert read_measure(file(text), TIMED, "share").record.utility.tolist() == expected
    with pytest.raises(InputError, match="row 2: '1200' is not a share"):
        read_measure(file("id,time_months,value\na,1,1200\n"), TIMED, "share")


def test_a_reference_by_age_and_sex():
    text = "age,sex,value\n20-64,F,0.6\n65+,F,0\n20-64,M,0.8\n65+,M,0.2\n"
    by_age = read_measure_reference(file(text), "share").record.utility
    assert by_age[:, [5, 64, 65]] == pytest.approx(
        np.array([[0.6, 0.6, 0], [0.8, 0.8, 0.2], [0.7, 0.7, 0.1]])
    )


def test_the_templates_read_with_no_row_left_out():
    cohort = read_cohort(TEMPLATES / "patients.csv").record
    loaded = (
        read_costs(TEMPLATES / "costs_monthly.csv", cohort),
        read_measure(TEMPLATES / "measure.csv", cohort, "share"),
        read_measure_reference(TEMPLATES / "measure_reference.csv", "share"),
        read_price_index(TEMPLATES / "price_index.csv"),
    )
    assert [one.report.rows_left_out for one in loaded] == [0] * 4


@pytest.mark.parametrize(
    ("text", "month"),
    [
        ("id,year,month,cost\nb,2011,3,100\n", 15),
        ("id,date,month,cost\nb,2011-03-15,3,100\n", 15),
        ("id,date,month,cost\nb,2011-03-15,15,100\n", 15),
        ("id,year,month,cost\nb,2010,3,100\n", 3),
        ("id,month,cost,price_year\nb,3,100,2023\n", 3),
    ],
)
def test_a_calendar_month_is_told_from_a_month_since_onset(text, month):
    assert by_month(text, DATED) == {("b", month): 100}


def test_a_dated_interval_is_priced_by_each_year_that_it_covers():
    records = read_costs(file("id,start,stop,cost\nb,2010-07-01,2012-06-30,2400\n"), DATED).record
    assert np.bincount(records.year - 2010, records.amount) == pytest.approx([600, 1200, 600], rel=0.02)


@pytest.mark.parametrize(
    "text", ["id,month,cost,currency\na,1,1,USD\na,2,3,TWD\n", "id,month,cost\na,1,$1\na,2,€3\n"]
)
def test_two_currencies_are_never_added(text):
    with pytest.raises(InputError, match="one currency"):
        by_month(text)
    assert by_month("id,month,cost\na,1,$1\na,1,3 USD\n") == {("a", 1): 4}


@pytest.mark.parametrize("first", [0, 1])
def test_yearly_totals_are_the_same_from_0_as_from_1(first):
    rows = f"a,{first},700\nb,{first},1200\nb,{first + 1},2400\nb,{first + 2},900\n"
    found = by_month(f"id,years_since_diagnosis,cost\n{rows}")
    assert [found["b", month] for month in (1, 12, 13, 24, 25, 30)] == pytest.approx(
        [100, 100, 200, 200, 150, 150]
    )
    assert sum(found.values()) == pytest.approx(5200)


def test_year_0_beside_a_full_count_of_years_is_onset_itself():
    found = by_month("id,years_since_diagnosis,cost\na,0,50\na,1,700\nb,0,50\nb,1,1200\nb,2,2400\nb,3,1800\n")
    assert (found["b", 0], found["b", 1]) == pytest.approx((50, 100))


def test_the_analyst_can_say_that_months_count_from_0():
    assert by_month("id,month,cost\nb,0,5\nb,1,7\n", numbered_from="0") == {("b", 1): 5, ("b", 2): 7}


def test_costs_by_calendar_year_are_spread_over_the_time_followed():
    found = by_month("id,year,cost\na,2010,900\nb,2010,1200\nb,2011,2400\nb,2012,3600\n", DATED)
    assert [found["b", month] for month in (2, 14, 26)] == pytest.approx([100, 200, 300], rel=0.01)
    assert sum(
        amount for (who, month), amount in found.items() if who == "a" and month <= 3
    ) == pytest.approx(900)


def test_a_calendar_year_needs_no_dates_of_onset():
    # Onset is taken at mid-year, so 2010 holds six months.
    found = by_month("id,year,cost\nb,2010,600\nb,2011,2400\nb,2012,3600\n")
    assert [found["b", month] for month in (1, 6, 7, 18, 19, 30)] == pytest.approx(
        [100, 100, 200, 200, 300, 300]
    )
