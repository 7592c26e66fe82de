import numpy as np
import pandas as pd
import pytest

from telrel_core import TelrelError, calc, run

NAN = np.nan


def rows(columns, **parameters):
    return calc("outage_index", pd.DataFrame(columns), **parameters).tables["rows"].frame


@pytest.mark.parametrize(
    ("minutes", "users", "e911", "index"),
    [
        (30, 30_000, "no", 0.72),
        (15, 50_000, "no", 0.5),
        (120, 200_000, "no", 25.52),
        (120, 200_000, "yes", 51.04),
        (1440, 10_000_000, "yes", 234.1233),
    ],
)
def test_the_default_curves_give_the_worked_values(minutes, users, e911, index):
    found = rows({"duration_minutes": [minutes], "users": users, "e911": e911})
    assert found["outage_index"].item() == pytest.approx(index, abs=5e-5)


@pytest.mark.parametrize(
    ("size", "basis"),
    [
        ({"ds3s": 15_000}, "ds3s"),
        ({"oc3s": 5_000, "ds3s": NAN}, "oc3s"),
        ({"oc3s": 4_000, "ds3s": 3_000}, "ds3s"),
        ({"blocked_calls": 30e6, "blocked_calls_basis": "Real-Time"}, "blocked_calls"),
        ({"blocked_calls": 10e6, "blocked_calls_basis": "historic"}, "blocked_calls"),
        ({"lost_mtp_messages": 167e6, "lost_mtp_basis": "real_time"}, "lost_mtp_messages"),
        ({"lost_mtp_messages": 167e6 / 3, "lost_mtp_basis": "Historic"}, "lost_mtp_messages"),
        ({"wireline_users": 9e6, "Wireless (non-paging) Users": 10e6, "ds3s": 2}, "users"),
    ],
)
def test_each_measure_converts_to_ten_million_customers(size, basis):
    found = rows({"duration_minutes": [60], "users": 5} | size).iloc[0]
    assert found["customers"] == pytest.approx(10e6, rel=1e-6)
    assert found["customers_basis"] == basis


def test_every_factor_is_a_parameter():
    log = {"duration_minutes": 60, "oc3s": [2, NAN], "blocked_calls": [NAN, 100]}
    found = rows(
        log | {"blocked_calls_basis": "real_time"},
        customers_per_ds3=672,
        ds3s_per_oc3=4,
        customers_per_blocked_call={"real_time": 0.5},
    )
    assert found["customers"].tolist() == [5376, 50]


def test_a_count_without_its_basis_matters_only_if_it_could_be_the_largest():
    log = {"duration_minutes": 60, "users": [900, 500, 100, NAN], "blocked_calls": 900}
    step = calc("outage_index", pd.DataFrame(log))
    np.testing.assert_array_equal(step.tables["rows"].frame["customers"], [900, NAN, NAN, NAN])
    assert step.left_out.frame["reason"].tolist() == ["no index (count without a basis)"] * 3
    assert any("blocked_calls_basis" in caveat.mend for caveat in step.caveats)


def test_what_is_unknown_gives_no_index_but_still_counts():
    log = {
        "duration_minutes": ["30", "Unknown", "30", "30", "30"],
        "users": ["30000", "30000", "Unknown", "30000", "0"],
        "ds3s": 0,
        "e911": ["", "no", "no", "Unknown", "no"],
    }
    step = calc("outage_index", pd.DataFrame(log))
    np.testing.assert_allclose(step.tables["rows"].frame["outage_index"], [0.72, NAN, NAN, NAN, 0])
    summary = step.tables["summary"].frame.iloc[0].to_dict()
    assert summary == {"outages": 5, "indexed": 2, "total_index": pytest.approx(0.72)}
    assert len(step.left_out) == 3
    assert "3 of them could not be indexed" in step.headline


def test_the_total_of_no_known_index_is_unknown():
    step = calc("outage_index", pd.DataFrame({"duration_minutes": [30, 40]}))
    assert np.isnan(step.tables["summary"].frame["total_index"].item())
    assert any("No column gives the outages' size" in note for note in step.result.notes)


def test_an_operator_adds_a_service_and_keeps_the_others():
    log = {"duration_minutes": 30, "users": 30_000, "e911": ["y", "n"], "SMS": ["y", "y"]}
    found = rows(log, service_weights={"SMS": 1, "E911": 5})
    assert found["outage_index"].tolist() == pytest.approx([9 * 0.24, 4 * 0.24])


@pytest.mark.parametrize(
    ("curve", "weights"),
    [
        ({"knee": 45}, [1 / 9, 2.5 - 1.5 / (1 + 2 * 75 / (45 * 1.5)), NAN]),
        ({"expression": "least(x / 30, 2)"}, [0.5, 2, NAN]),
        ({"expression": "case when minutes < 30 then 0 else 1 end"}, [0, 1, NAN]),
        ({"expression": "1"}, [1, 1, NAN]),
        ({"points": [[30, 1], [60, 3]]}, [0.5, 3, NAN]),
    ],
)
def test_a_curve_is_adjusted_or_replaced(curve, weights):
    found = rows({"duration_minutes": [15, 120, NAN], "users": 1}, duration_weight=curve)
    np.testing.assert_allclose(found["duration_weight"], weights)


def test_the_stand_in_note_stays_until_both_curves_are_replaced():
    def notes(**curves):
        log = pd.DataFrame({"duration_minutes": [15], "users": 1, "e911": "no"})
        return " ".join(calc("outage_index", log, **curves).result.notes)

    own = {"points": [[1, 1]]}
    assert "duration and magnitude curves are telrel's own" in notes(duration_weight={"knee": 45})
    assert "The magnitude curve is telrel's own" in notes(duration_weight=own)
    assert not notes(duration_weight=own, magnitude_weight=own)


@pytest.mark.parametrize(
    ("parameters", "message"),
    [
        ({"duration_weight": {"ceiling": 0.5}}, "must exceed at_knee"),
        ({"duration_weight": {"points": [[60, 1], [30, 2]]}}, "must rise in x"),
        ({"duration_weight": {"points": [[1, 1]], "expression": "x"}}, "not both"),
        ({"duration_weight": {"expression": "x - 100"}}, "-85 at x = 15"),
        ({"duration_weight": {"expression": "minuets"}}, "minuets"),
        ({"service_weights": {"sms": 1}}, 'no column "sms"'),
        ({"service_weights": {"users": 1}}, "yes/no column"),
    ],
)
def test_a_wrong_weight_is_refused(parameters, message):
    with pytest.raises(TelrelError, match=message):
        rows({"duration_minutes": [15], "users": 1}, **parameters)


def test_the_grid_and_the_contours_agree_with_the_index():
    log = pd.DataFrame({"duration_minutes": [30, 0], "users": 30_000, "e911": ["yes", "no"]})
    step = calc("outage_index", log, grid=True, curves=True, contours=True)
    grid = step.tables["grid"].frame.set_index(["e911", "customers"])
    assert grid.loc[(True, 200_000), "minutes_120"] == pytest.approx(51.04)

    assert len(step.result.charts) == 4
    line = next(s for s in step.result.charts[-1].series if s.label == "Index 10")
    on_line = {"duration_minutes": 60 * line.x, "users": line.y, "e911": "yes"}
    index = rows(on_line)["outage_index"].dropna()
    assert len(index) > 100
    np.testing.assert_allclose(index, 10, rtol=1e-3)


def test_ready_counts_are_not_a_log(atis_counts):
    with pytest.raises(TelrelError, match="not a log of outages"):
        calc("outage_index", atis_counts)


def test_an_index_that_may_be_too_low_for_an_unknown_measure_has_a_caveat():
    log = pd.DataFrame(
        {"duration_minutes": 60, "wireline_users": 100, "wireless_users": ["Unknown", None, 5]}
    )
    caveats = calc("outage_index", log).caveats
    assert [each[:13] for each in caveats if "may be too low" in each] == ["For 1 outage,"]


def test_a_log_with_no_sizes_has_no_rows_left_out():
    step = calc("outage_index", pd.DataFrame({"duration": [5, 6, 7]}))
    assert step.headline == "3 outages, with no index: none has a known size."
    assert len(step.left_out) == 0


def test_a_small_index_is_not_shown_as_0():
    step = calc("outage_index", pd.DataFrame({"duration": [30], "users": 500}))
    assert step.tables["rows"].as_text(1)["outage_index"].item() == "0.0002"


def test_the_total_is_of_the_reporting_period_and_later_steps_get_all_rows(daily_log):
    config = {"reporting_period": "2025-02", "steps": {"impact": {"use": "outage_index"}}}
    step = run(config, data={"log": daily_log("2025-01-01", "2025-03-10")}).steps["impact"]
    [figure] = step.result.figures
    assert step.headline.startswith("28 outages in 2025-02 had a total index of 20.16")
    assert (figure.value, figure.previous) == pytest.approx((28 * 0.72, 31 * 0.72))
    assert (len(step.tables["rows"]), len(step.tables["reported"])) == (59, 28)
