from pathlib import Path

import pandas as pd
import pytest
import yaml

import telrel_core
from telrel_core.testing import check_rules

RULES = Path(__file__).parents[2] / "configs" / "rules"
REGULATORS = ["fcc-part4", "it-2018", "au-acma", "ca-crtc"]
ALL_PACKS = sorted({path.stem for path in RULES.glob("*.yaml")} - {"outage-log"})
SCREENING_RULES = ["fcc-reportable", "it-significant", "au-outage", "ca-major"]


def run_packs(packs, source, layer=None, **settings):
    frames = {"outages": source} if isinstance(source, pd.DataFrame) else None
    config = {
        "extends": [f"telrel:rules/{pack}" for pack in packs],
        "as_of": "2026-04-01 00:00",
        "data": {"outages": settings if frames else {"path": str(source), **settings}},
    }
    return telrel_core.run(config | (layer or {}), data=frames)


def ids(rule, outcome):
    return [finding.id for finding in rule.findings() if finding.outcome == outcome]


@pytest.mark.parametrize("path", sorted(RULES.glob("tests/*.test.yaml")), ids=lambda p: p.name)
def test_the_yaml_tests_pass(path):
    check_rules(path)


def test_no_pack_redefines_a_name_of_another():
    names = []
    for path in [*RULES.glob("*.yaml"), *RULES.glob("parts/*.yaml")]:
        pack = yaml.safe_load(path.read_text("utf-8"))
        names += [*pack.get("thresholds", ()), *pack.get("definitions", ())]
        names += [name for name, rule in pack.get("rules", {}).items() if "when" in rule]
        names += pack.get("notices", ())
        names += pack.get("data", {}).get("outages", {}).get("declare", ())
    assert len(names) == len(set(names)) > 100


def test_the_provider_type_is_known_as_the_nors_form_names_it():
    kinds = ["Wireline Carrier", "Cable Telephony Provider", "SS7 Network Provider"]
    log = pd.DataFrame({"id": ["wire", "cable", "ss7"], "Type of Entity Reporting": kinds})
    log = log.assign(start="2025-12-01 09:00", duration=30, users=30_000, blocked_calls=10)
    rule = run_packs(["fcc-part4"], log).rules["fcc-reportable"]
    assert (ids(rule, "matched"), ids(rule, "undetermined")) == (["wire", "cable"], [])


def test_an_end_that_says_ongoing_is_not_cleared_by_the_duration_so_far():
    log = pd.DataFrame({"id": ["open", "over"], "end": ["ongoing", None], "duration": 20})
    log = log.assign(start="2025-12-01 09:00", users=50_000, provider_type="wireline")
    assert ids(run_packs(["fcc-part4"], log).rules["fcc-reportable"], "undetermined") == ["open"]


def test_all_packs_combine_on_a_log_with_everyday_headers():
    log = pd.DataFrame(
        {
            "Ticket": ["T-1"],
            "Outage start": ["2025-12-01 09:00"],
            "Restored": ["2025-12-01 12:00"],
            "Detected at": ["2025-12-01 09:10"],
            "Customers affected": [150_000],
            "Provider type": ["Mobile"],
            "Notification date": ["2025-12-01"],
            "Notification time": ["11:20"],
        }
    )
    run = run_packs(ALL_PACKS, log, defaults={"national_users": 1_000_000})
    late = {f.rule: f.values["minutes_late"] for f in run.findings if "minutes_late" in f.values}
    assert late == {"fcc-filing-missed": 10, "ca-filing-missed": 10}
    for name in SCREENING_RULES:
        assert ids(run.rules[name], "matched") == ["T-1"]
    assert sum("text in force" in notice for notice in run.notices.values()) == len(ALL_PACKS) - 1
    assert all("not legal advice" in notice for notice in run.notices.values())


def test_a_log_of_nothing_but_ids_clears_no_outage():
    run = run_packs(REGULATORS, pd.DataFrame({"id": ["T-1"], "cause": ["Fiber cut"]}))
    assert {(finding.rule, finding.outcome) for finding in run.findings} == {
        (name, "undetermined") for name in [*SCREENING_RULES, "ca-interim"]
    }


def test_an_unknown_part_of_the_size_or_length_clears_no_outage():
    log = pd.DataFrame(
        {
            "id": ["hours", "users"],
            "duration_hours": ["Unknown", "2"],
            "duration_minutes": [15, 15],
            "wireline_users": ["50000", "Unknown"],
            "wireless_users": [0, 10],
        }
    )
    defaults = {"provider_type": "wireline", "national_users": 100_000, "remoteness": "remote"}
    run = run_packs(REGULATORS, log.assign(start="2025-12-01 09:00"), defaults=defaults)
    for name in SCREENING_RULES:
        assert ids(run.rules[name], "undetermined") == ["hours", "users"]


def test_the_demo_finds_the_outages_that_were_filed_and_the_one_filed_late(configs):
    folder = configs / "examples" / "demo"
    log = pd.read_csv(folder / "outages.csv", parse_dates=["discovered", "notification_filed"])
    late = log["notification_filed"] - log["discovered"] > pd.Timedelta(hours=2)
    run = telrel_core.run(folder / "compliance.yaml")
    reportable, missed = run.rules["fcc-reportable"], run.rules["fcc-filing-missed"]
    assert ids(reportable, "matched") == log["id"][log["notification_filed"].notna()].tolist()
    assert ids(reportable, "undetermined") == log["id"][log["users"] == "Unknown"].tolist()
    assert ids(missed, "matched") == log["id"][late].tolist()
    assert run.status == "fail"
    assert sum(rule.waived for rule in run.rules.values()) == 1


def test_a_real_log_gives_the_reportable_outages_that_pandas_finds(real_data):
    path = real_data / "oe417_2019_Annual_Summary.xls"
    sheet = pd.read_excel(path, header=1, engine="calamine", dtype=str)
    start, end = (
        pd.to_datetime(sheet[day] + " " + sheet[time], errors="coerce", format="mixed")
        for day, time in (
            ("Date Event Began", "Time Event Began"),
            ("Date of Restoration", "Time of Restoration"),
        )
    )
    minutes = (end - start) / pd.Timedelta(minutes=1)
    users = pd.to_numeric(sheet["Number of Customers Affected"], errors="coerce")
    expected = sheet.index[(minutes >= 30) & (minutes * users >= 900_000)]

    run = run_packs(["fcc-part4"], path, defaults={"provider_type": "wireline"})
    assert ids(run.rules["fcc-reportable"], "matched") == [f"row {n + 3}" for n in expected]
    assert len(expected) > 50
    assert not len(run.rules["fcc-filing-missed"])


def test_a_real_log_with_no_sizes_clears_only_its_short_outages(real_data):
    path = real_data / "sweden_mobile_outages.csv"
    log = pd.read_csv(path)
    start, end = (
        pd.to_datetime(log[n], format="mixed", utc=True) for n in ("start_time", "end_time")
    )
    short = (end >= start) & (end - start < pd.Timedelta(minutes=30))

    run = run_packs(["fcc-part4"], path, defaults={"provider_type": "wireless"})
    rule = run.rules["fcc-reportable"]
    assert (rule.matched, rule.undetermined) == (0, (~short).sum())


def test_a_final_report_keeps_the_filing_times_of_those_that_it_replaces():
    rows = [
        ("kept", "initial", "2025-01-15 11:00"),
        ("kept", "final", ""),
        ("kept", "notification", "2025-01-15 15:00"),
        ("corrected", "initial", "2025-01-15 11:00"),
        ("corrected", "final", "2025-01-15 13:00"),
        ("doubted", "initial", "2025-01-15 11:00"),
        ("doubted", "final", "Unknown"),
        ("never", "initial", ""),
        ("never", "final", ""),
    ]
    log = pd.DataFrame(rows, columns=["id", "report_type", "notification_filed"])
    log = log.assign(start="2025-01-15 10:00", duration=60, users=100_000)
    run = run_packs(["fcc-part4"], log, defaults={"provider_type": "wireline"})
    found = {f.id: f.values["notification"] for f in run.rules["fcc-reportable"].findings()}
    assert found == {"kept": "on time", "corrected": "late", "doubted": None, "never": "overdue"}
    assert any("leaves notification_filed blank" in note for note in run.inputs["outages"].notes)


def test_dates_with_no_time_of_day_clear_no_outage():
    log = pd.DataFrame({"id": ["A"], "start": "2025-12-15", "end": "2025-12-15", "users": 5e6})
    defaults = {"provider_type": "wireline", "national_users": 10_000_000}
    run = run_packs(REGULATORS, log, defaults=defaults)
    for name in SCREENING_RULES:
        assert ids(run.rules[name], "undetermined") == ["A"]


def test_blank_user_fields_and_a_length_so_far_clear_no_outage():
    log = pd.DataFrame({"id": ["blank", "open"], "wireline_users": ["", "1"], "ongoing": ["", "x"]})
    log = log.assign(start="2026-03-31 20:00", duration=240, wireless_users="")
    defaults = {"provider_type": "wireline", "national_users": 100_000, "remoteness": "remote"}
    run = run_packs(REGULATORS, log, defaults=defaults)
    for name in SCREENING_RULES:
        assert ids(run.rules[name], "undetermined") == ["blank", "open"]


def test_circuits_and_special_facilities_are_found_under_everyday_headers():
    columns = ["id", "DS3 count", "OC3 equivalents", "Special facility"]
    rows = [("a", "500", "", ""), ("b", "", "500", ""), ("c", "", "", "yes"), ("d", "", "", "")]
    log = pd.DataFrame(rows, columns=columns).assign(start="2025-01-15", duration=60, users=10)
    run = run_packs(["fcc-part4"], log, defaults={"provider_type": "wireline"})
    assert ids(run.rules["fcc-reportable"], "matched") == ["a", "b", "c"]


def every_duty():
    """One outage in each era, on which every pack has something to say."""
    log = pd.DataFrame({"id": ["2025", "2026"], "start": ["2025-08-04 09:00", "2026-02-02 09:00"]})
    flags = dict.fromkeys(["e911", "e988", "public_alerting", "significant", "whole_district"], "x")
    filings = dict.fromkeys(["notification_filed", "initial_filed", "final_filed"], "")
    filings |= dict.fromkeys(["psap_notified", "alert_operator_notified"], "")
    sizes = {"duration": 300, "users": 500_000, "national_users": 1_000_000}
    return log.assign(**flags, **filings, **sizes, provider_type="wireless", service="dns")


def verdicts(run):
    deadlines = run.deadlines.frame[["rule", "id", "deadline", "due", "state"]]
    findings = {(each.rule, each.id, each.outcome, each.message) for each in run.findings}
    return findings | set(deadlines.map(str).itertuples(index=False))


def test_all_packs_at_once_find_what_each_finds_alone():
    alone = [verdicts(run_packs([pack], every_duty())) for pack in ALL_PACKS]
    assert len(alone) == 9
    assert all(alone)
    assert verdicts(run_packs(ALL_PACKS[::-1], every_duty())) == set().union(*alone)


def test_an_open_filing_lists_what_the_regulator_asks_for():
    log = every_duty().assign(cause="Fiber cut", affected_area="North")
    layer = {"operator": "Acme", "timezone": "America/Chicago"}
    run = run_packs(["fcc-part4", "ca-crtc"], log, layer, defaults={"filing_contact": "The NOC"})
    owed = run.deadlines.frame.query("open")
    assert owed["items"].map(len).min() >= 6
    items = owed.query("id == '2026'").set_index(["rule", "deadline"])["items"]
    assert items["fcc-filing-missed", "notification"] == {
        "Reporting entity": "Acme",
        "Date and time of onset": "2026-02-02 09:00 America/Chicago",
        "Brief description of the problem": "Fiber cut",
        "Service effects": "150,000,000 user-minutes, a 911 facility, a 988 facility",
        "Geographic area affected": "North",
        "Contact name and telephone number": "The NOC",
    }
    assert len(items["fcc-911-notice-missed", "psap_notice"]) == 10  # 4.9(h)(2)(i) to (x)
    for deadline, last in {"alerting": "g", "notification": "o", "final": "m"}.items():
        letters = "".join(heading[1] for heading in items["ca-filing-missed", deadline])
        assert letters == "abcdefghijklmno".partition(last)[0] + last


@pytest.mark.parametrize(
    ("layer", "status"),
    [
        ({}, "fail"),
        ({"thresholds": {"fcc_notification_minutes": 121}}, "warn"),
        ({"thresholds": {"fcc_user_minutes": 10**7}}, "pass"),
        ({"rules": {"fcc-filing-missed": {"waive": {"T-1": "Sent by email."}}}}, "warn"),
        ({"rules": {"fcc-filing-missed": {"severity": "warn"}}}, "warn"),
        ({"rules": {"fcc-filing-missed": None}}, "warn"),
        ({"rules": {"fcc-reportable": None}}, "fail"),
        ({"rules": {"fcc-filing-missed": {"when": "fcc_reportable and fcc_final_missed"}}}, "warn"),
        ({"definitions": {"fcc_notification_due": "add_minutes(start, 180)"}}, "warn"),
    ],
)
def test_an_override_written_for_the_release_still_decides_the_status(layer, status):
    log = pd.DataFrame({"id": ["T-1"], "start": "2025-12-01 09:00", "notified": "2025-12-01 11:01"})
    log = log.assign(duration=60, users=50_000, provider_type="cable")
    assert run_packs(["fcc-part4"], log, layer).status == status


def test_an_earlier_outage_is_found_only_for_a_filing_due_in_the_period_or_unmet():
    rows = [
        ("late long ago", "2025-11-10 09:00", "2025-11-11 09:00", "2025-11-20 09:00"),
        ("unmet", "2025-11-10 09:00", "2025-11-10 10:00", ""),
        ("late in the period", "2025-12-20 09:00", "2025-12-20 10:00", "2026-02-10 09:00"),
        ("late only before it", "2025-12-20 09:00", "2025-12-21 10:00", "2026-01-10 09:00"),
    ]
    log = pd.DataFrame(rows, columns=["id", "start", "notification_filed", "final_filed"])
    log = log.assign(duration=60, users=50_000, provider_type="cable")
    run = run_packs(["fcc-part4", "ca-crtc"], log, {"reporting_period": "2026Q1"})
    assert {(each.rule, each.id) for each in run.findings} == {
        (rule, name)
        for rule in ("fcc-filing-missed", "ca-filing-missed")
        for name in ("unmet", "late in the period")
    }


def test_on_a_real_log_with_no_sizes_no_regulator_s_rule_is_tested(real_data):
    packs = [pack for pack in ALL_PACKS if pack != "house-rules"]
    defaults = {"provider_type": "wireless"}
    run = run_packs(packs, real_data / "sweden_mobile_outages.csv", defaults=defaults)
    assert [name for name, rule in run.rules.items() if rule.tested] == ["it-superseded"]
    assert "users" in run.rules["fcc-reportable"].lacks


def test_the_release_s_layers_give_its_verdicts():
    """The findings are those that release 0.1.0 gave for these rows."""
    rows = [
        {"id": "office", "start": "2025-12-01 09:00", "duration": 30, "special_office": "x"},
        {"id": "isolated", "start": "2025-12-01 09:00", "duration": 5, "isolated_community": "x"},
        {"id": "early", "start": "2024-06-03 09:00", "duration": 61, "whole_state": "x"},
        {"id": "later", "start": "2026-02-02 09:00", "duration": 500, "national_users": "20"},
    ]
    log = pd.DataFrame(rows).assign(users=10, provider_type="wireless", notified="")
    defaults = {"national_users": 10**6, "remoteness": "city"}
    run = run_packs([f"release-0.1.0/{pack}" for pack in REGULATORS], log, defaults=defaults)
    assert {(each.id, each.rule) for each in run.findings} == {
        ("office", "fcc-reportable"),
        ("office", "fcc-filing-missed"),
        ("isolated", "ca-major"),
        ("isolated", "ca-filing-missed"),
        ("early", "au-outage"),
        ("later", "it-significant"),
        ("later", "it-notice-missed"),
    }


def test_only_what_the_user_changed_in_a_pack_is_listed_as_changed():
    layer = {"rules": {"fcc-filing-missed": {"severity": "warn"}}}
    run = run_packs(ALL_PACKS, every_duty(), layer)
    changed = [(each.name, each.default) for each in run.settings if each.changed]
    assert changed == [("rules.fcc-filing-missed.severity", "fail"), ("as_of", None)]
