import numpy as np
import pytest
from support import START, daily, frame

import epigauge as eg


def test_cutting_through_a_week_keeps_the_share_of_its_days():
    counts = eg.read_counts(frame(7, new_cases=[70, 140, 70])).between(START + 3, START + 9)
    assert counts.cases.tolist() == [10] * 4 + [20] * 3
    assert counts["cases"].period.tolist() == [4] * 4 + [3] * 3


def test_counts_cannot_be_changed():
    with pytest.raises(ValueError, match="read-only"):
        daily([1, 2]).cases[0] = 5


def test_a_period_outside_the_data_names_the_data():
    with pytest.raises(eg.InputError, match="from 2020-03-02 to 2020-03-03"):
        daily([1, 2]).between("2021-01-01")


@pytest.mark.parametrize(
    ("cases", "imported"), [([1, -1], None), ([], None), ([np.inf], None), ([1], [2])]
)
def test_arrays_are_checked(cases, imported):
    with pytest.raises(eg.InputError):
        daily(cases, imported)
