import pandas as pd
import pytest
from pydantic import ValidationError

from telrel_core import InputError
from telrel_faults.inputs.parameters import FaultParameters


@pytest.mark.parametrize(
    ("columns", "options", "message"),
    [
        (["y"], {"horizon": 10_001}, "limits.horizon"),
        (["y"], {"resample": "1h"}, "needs the time of each reading"),
        (["time"], {}, "no column of numbers"),
    ],
)
def test_what_cannot_be_done_is_refused(forecast, fleet, columns, options, message):
    with pytest.raises(InputError, match=message):
        forecast(fleet(points=30)[columns], **options)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"target": "y", "drivers": "y"}, "would drive itself"),
        ({"fault_below": 5, "fault_above": 3}, "must be less than"),
        ({"resample": 5}, "not an interval"),
        ({"resample": "1M"}, "not an interval"),
        ({"alarms": "log"}, "alarms need"),
    ],
)
def test_parameters_that_make_no_sense_are_refused(forecast, options, message):
    with pytest.raises(ValueError, match=message):
        forecast(pd.DataFrame(), **options)


def test_a_cycle_is_refused_with_its_links():
    with pytest.raises(ValidationError, match="cycle, A -> B -> C -> A"):
        FaultParameters(topology={"A": ["B"], "B": ["C"], "C": ["A"]})
