import pandas as pd
import pytest

from telrel_core import TelrelError, calc, run

UNTIDY = {"methods": {"outage_index": {"tidy": False}}}


def rows_of(step):
    return step.tables["rows"].frame


def test_a_row_repeated_with_its_id_counts_once_and_is_listed(read):
    log = {"id": ["T1", "T1", "T1", "", "", "N/A", "N/A"], "duration": [60, 60, 61, 5, 5, 5, 5]}
    step, source = read(log)
    assert rows_of(step)["duration_minutes"].tolist() == [60, 61, 5, 5, 5, 5]
    assert source.left_out.frame["reason"].tolist() == ["repeats an earlier row"]
    assert len(rows_of(read(log, **UNTIDY)[0])) == 7


def test_labels_take_their_commonest_spelling(read):
    causes = ["fibre cut", "Fibre cut", "Fibre  Cut", "Fibre cut", None, "Power"]
    log = {"id": list("aAbBcC"), "duration": 5, "cause": causes}
    found = rows_of(read(log)[0])
    assert found["cause"].fillna("").tolist() == [*["Fibre cut"] * 4, "", "Power"]
    assert found["id"].tolist() == log["id"]
    assert rows_of(read(log, **UNTIDY)[0])["cause"].nunique() == 4


@pytest.mark.parametrize("zero", ["1970-01-01 00:00", "1969-12-31 19:00", "1904-01-01 00:00"])
def test_a_start_of_zero_is_a_problem_and_gives_no_length(read, zero):
    step, source = read({"start": [zero, "1970-03-01 10:00"], "end": "1970-03-01 11:00"})
    assert rows_of(step)["duration_minutes"].fillna(-1).tolist() == [-1, 60]
    assert len(source.problems) == 1


def test_the_services_affected_say_whether_911_was(read):
    services = ["Wireline, E911", '["911"]', "Cable and E-911", "Wireline (non-911)", "", "Unknown"]
    found = rows_of(read({"duration": 5, "Services Affected": services})[0])["e911"]
    assert found.tolist() == [True, True, True, False, False, pd.NA]


def test_one_step_can_have_a_log_left_as_written_for_all():
    steps = {"a": {"use": "outage_index"}, "b": {"use": "outage_summary", "tidy": False}}
    steps = {name: step | {"data": "log"} for name, step in steps.items()}
    log = pd.DataFrame({"id": ["T1", "T1"], "duration": 5})
    assert len(run({"steps": steps}, data={"log": log}).steps["a"].tables["rows"]) == 2


DAYS = ["2024-07-28 02:05", "2024-07-29 00:00", "2024-07-30 00:00"]
LOOK_ALIKES = [
    ("latest", {"id": "I1", "state": ["New", "Active", "Closed"], "start": DAYS[0], "duration": 9}),
    ("merge_outages", {"site": "A", "start": DAYS, "duration": [1314, 1440, 905]}),
    ("merge_outages", {"id": "T1", "start": DAYS, "duration": [1314, 1440, 905]}),
    ("pair_events", {"id": "A", "start": DAYS, "state": ["raise", "raise", "clear"]}),
]


@pytest.mark.parametrize(("transform", "log"), LOOK_ALIKES)
def test_parts_of_one_outage_get_a_caveat_that_names_the_transform(transform, log):
    [caveat] = calc("outage_index", pd.DataFrame(log)).caveats
    assert f"the transform {transform}." in caveat.mend
    settings = {"pair_events": {"time": "start"}, "merge_outages": {"by": next(iter(log))}}
    used = [{"use": transform, **settings.get(transform, {})}]
    step = calc("outage_index", pd.DataFrame(log), transforms=used)
    assert (len(rows_of(step)), step.caveats) == (1, [])


def test_rows_with_no_id_that_mostly_share_their_times_get_a_caveat():
    log = pd.DataFrame({"number": "I1", "start": DAYS[0], "duration": [9, 9, 9]})
    assert ["latest" in caveat.mend for caveat in calc("outage_index", log).caveats] == [True]


def test_events_with_no_start_are_refused_with_the_transform():
    log = pd.DataFrame({"id": "A", "time": DAYS[:2], "state": ["raise", "clear"]})
    with pytest.raises(TelrelError, match="pair_events"):
        calc("outage_summary", log)


def test_one_ticket_at_several_sites_at_once_is_no_doubt():
    log = pd.DataFrame({"id": "T1", "site": list("ABC"), "start": DAYS[0], "duration": 60})
    assert calc("outage_index", log).caveats == []


def test_a_doubt_about_history_is_only_a_note(read):
    log = {"site": "A", "start": [*DAYS, "2024-08-05 10:00"], "duration": [1314, 1440, 905, 5]}
    step, _ = read(log, reporting_period="2024-08")
    assert step.caveats == []
    assert any("2 rows may be only a further part" in note for note in step.result.notes)
