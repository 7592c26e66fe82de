import pandas as pd
from pytest import approx


def test_devices_are_ranked_and_those_past_their_level_stand_apart(forecast, ports):
    found = forecast(ports, fault_below=15)
    assert found.at_risk["device"].tolist() == ["sooner", "later", "steady"]
    assert found.at_risk["first_fault_step"].tolist() == [4, 13, pd.NA]
    assert list(found.at_risk["fault_probability"]) == approx([1, 1, 0], abs=0.001)
    assert found.past_level["device"].tolist() == ["gone"]
    assert found.not_fitted[["device", "reason"]].to_numpy().tolist() == [
        ["idle", "Its readings never change"]
    ]
    assert found.result.headline == (
        "2 of 5 devices are forecast to cross a fault level within 15 hours, first sooner at "
        "2025-01-09 11:00 (probability over 99%); 1 is already past; 1 could not be fitted."
    )
    assert [figure.value for figure in found.result.figures[:2]] == [2, 1]


def test_a_level_above_mirrors_a_level_below(forecast, ports):
    mirrored = (-ports.set_index("time")).reset_index()
    above, below = forecast(mirrored, fault_above=-15), forecast(ports, fault_below=15)
    columns = ["device", "status", "first_fault_time"]
    pd.testing.assert_frame_equal(above.summary[columns], below.summary[columns])


def test_of_two_levels_the_one_crossed_is_reported(forecast, ports):
    summary = forecast(ports, fault_below=15, fault_above=21).summary.set_index("device")
    assert summary.loc[["sooner", "gone", "steady"], "fault_level"].tolist() == [15, 15, 21]
