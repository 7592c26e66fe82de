import numpy as np
from pandas.testing import assert_frame_equal


def test_levels_can_be_set_by_device_name(forecast, ports):
    found = forecast(ports, fault_below={"gone": 10, "idle": 19, "absent": 1})
    status = found.summary.set_index("device")["status"]
    assert status[["gone", "idle", "later"]].tolist() == ["clear", "past level", "fitted"]
    assert "No fault level is known for 3 devices" in found.caveats
    assert "devices that have no rows: absent" in found.caveats


def test_a_column_gives_each_device_its_latest_level(forecast, fleet):
    frame = fleet(2, 60).assign(floor=np.nan)
    frame.loc[[3, 50, 70], "floor"] = [999, 0, 999]
    summary = forecast(frame[::-1], target="y", fault_below="floor").summary.set_index("device")
    assert summary.loc[["d0", "d1"], "status"].tolist() == ["clear", "past level"]


def test_one_column_a_device_gives_the_same_as_long_form(forecast, fleet):
    frame = fleet(3, 80)
    wide = frame.pivot(index="time", columns="device", values="y").reset_index()
    assert_frame_equal(forecast(wide).forecast, forecast(frame, target="y").forecast)


def test_a_column_of_text_among_the_devices_is_named(forecast, fleet):
    frame = fleet(points=40).drop(columns="device").astype({"a": "str"})
    found = forecast(frame)
    assert found.summary["device"].tolist() == ["b", "y"]
    assert "not columns of numbers: a." in found.notes


def test_several_targets_of_each_device_are_named_apart(forecast, fleet):
    summary = forecast(fleet(2, 60), target=["y", "a"]).summary
    pairs = summary[["device", "target"]].to_numpy().tolist()
    assert pairs == [["d0", "a"], ["d0", "y"], ["d1", "a"], ["d1", "y"]]


def test_rows_with_no_device_are_a_group_of_their_own(forecast, fleet):
    frame = fleet(2, 60).replace({"device": {"d1": None}})
    summary = forecast(frame, by=["device"], target="y").summary
    assert summary["device"].isna().tolist() == [False, True]
    assert summary["readings"].tolist() == [60, 60]
