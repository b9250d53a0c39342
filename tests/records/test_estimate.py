import numpy as np
import pytest

from qast_core.records.estimate import Estimate
from tests import builders


def test_the_interval_is_the_middle_95_percent_of_the_replicates_alone():
    found = Estimate.from_replicates(np.array([7000.0, *range(1001)]))
    assert (found.value, found.low, found.high) == (7000, 25, 975)
    assert found.se == pytest.approx((1001 * 1002 / 12) ** 0.5)


def test_a_mean_lifetime_has_the_textbook_interval():
    months = np.arange(1, 201)
    fit = builders.study(builders.cohort(months), replicates=2000).fit()
    found = fit.result(builders.UNDISCOUNTED).undiscounted["life_expectancy"]
    assert found.high - found.low == pytest.approx(2 * 1.96 * months.std() / 12 / 200**0.5, rel=0.05)
