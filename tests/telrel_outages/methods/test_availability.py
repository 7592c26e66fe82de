import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.stats import binom

from telrel_core import TelrelError, calc, run
from telrel_core.testing import check_method
from telrel_outages.methods.availability import AVAILABILITY

APRIL = {"period": "month", "span": {"from": "2025-04-01", "to": "2025-04-30"}}
APRIL_MINUTES = 30 * 1440


def log_of(*rows, columns=("site", "start", "end")):
    return pd.DataFrame(rows, columns=list(columns))


def step_on(data, config=(), **settings):
    """A run with side data sets, each of which is named for its parameter."""
    sides = {name: name for name in data if name != "log"}
    steps = {"up": {"use": "availability", "data": "log", **sides, **settings}}
    return run({"steps": steps, **dict(config)}, data=data).steps["up"]


def summary_of(step):
    return step.tables["summary"].frame.iloc[0]


# Two weeks, in the middle of which Berlin's clocks go forward. Times are quarters of an hour.
ZONE = "Europe/Berlin"
MINUTES = pd.date_range("2025-03-24", "2025-04-07", freq="min", tz=ZONE, inclusive="left")
sites = st.integers(0, 3)
spells = st.tuples(st.integers(-100, 1400), st.integers(0, 500)).map(
    lambda drawn: (15 * drawn[0], 15 * sum(drawn))
)
hours = st.none() | st.tuples(
    st.sets(st.integers(0, 6), min_size=1), st.sampled_from([(9, 17), (22, 6), (0, 24)])
)


def minutes_in(first, after):
    return (np.arange(len(MINUTES)) >= first) & (np.arange(len(MINUTES)) < after)


def stamp(minute):
    return (MINUTES[0] + pd.Timedelta(minutes=minute)).isoformat()


@given(
    st.lists(st.tuples(sites, spells, st.booleans()), min_size=1, max_size=8),
    st.lists(st.tuples(st.none() | sites, spells), max_size=3),
    st.lists(st.tuples(st.none() | spells, st.integers(1, 9)), min_size=3, max_size=3),
    hours,
    st.booleans(),
)
def test_every_table_agrees_with_a_count_of_minutes(outages, windows, stock, hours, excuses):
    owed, stated = np.ones(len(MINUTES), bool), None
    if hours:
        days, (opens, closes) = hours
        late = (MINUTES.hour < closes) & (closes < opens)
        within = (MINUTES.hour >= opens) & ((MINUTES.hour < closes) | (closes < opens))
        owed = np.isin((MINUTES.day_of_week - late) % 7, list(days)) & (within | late)
        names = [("mon", "tue", "wed", "thu", "fri", "sat", "sun")[day] for day in days]
        stated = {"days": names, "from": f"{opens}:00", "to": f"{closes}:00"}
    # A minute past the quarter is never midnight, which would stand for a whole day.
    stock = [(life and (life[0], life[1] + 1), weight) for life, weight in stock]
    serving = np.array([owed & minutes_in(*life) if life else owed for life, _ in stock])
    failed, excused = np.zeros((2, 4, len(MINUTES)), bool)
    for site, spell, is_planned in outages:
        failed[site] |= minutes_in(*spell) & (not (is_planned and excuses))
    for site, spell in windows if excuses else ():
        excused[slice(None) if site is None else site] |= minutes_in(*spell)
    down = (failed & ~excused)[:3] & serving

    data = {
        "log": log_of(
            *((f"s{s}", stamp(a), b - a, flag) for s, (a, b), flag in outages),
            columns=("site", "start", "duration", "planned"),
        ),
        "elements": log_of(
            *(
                (f"S{s}", *(map(stamp, life) if life else ("", "")), w)
                for s, (life, w) in enumerate(stock)
            ),
            columns=("site", "in_service_from", "in_service_to", "weight"),
        ),
        "maintenance": log_of(
            *(("" if s is None else f"S{s}", stamp(a), stamp(b)) for s, (a, b) in windows)
        ),
    }
    span = {"from": "2025-03-24", "to": "2025-04-06"}
    planned = "exclude" if excuses else "include"
    tables = step_on(
        data, {"timezone": ZONE}, period="month", span=span, service_hours=stated, planned=planned
    ).tables

    weights, march = np.array([[w] for _, w in stock]), MINUTES.month == 3
    rows = [tables["summary"].frame.iloc[0], *(r for _, r in tables["periods"].frame.iterrows())]
    for row, when in zip(rows, (True, march, ~march), strict=True):
        lost, offered = down & when, serving & when
        assert (row["downtime_minutes"], row["service_minutes"]) == (lost.sum(), offered.sum())
        share = 1 - (weights * lost).sum() / (weights * offered).sum() if offered.any() else np.nan
        assert row["availability"] == pytest.approx(share, abs=1e-12, nan_ok=True)
    each = tables["elements"].frame.set_index("element")[["downtime_minutes", "service_minutes"]]
    assert each.T.to_dict("list") == {
        f"S{s}": [down[s].sum(), serving[s].sum()] for s in range(3) if serving[s].any()
    }
    both = tables["element_periods"].frame.query("downtime_minutes > 0")
    assert dict(zip(both["id"], both["downtime_minutes"], strict=True)) == {
        f"S{s}, {name}": (down[s] & when).sum()
        for s in range(3)
        for name, when in (("2025-03", march), ("2025-04", ~march))
        if (down[s] & when).any()
    }
    assert rows[0]["outages"] == rows[1]["outages"] + rows[2]["outages"]


def test_overlaps_count_once_and_elements_that_never_failed_count():
    log = log_of(
        ("S1", "2025-04-01 00:00", "2025-04-21 00:00"),
        ("s1 ", "2025-04-02 00:00", "2025-04-20 00:00"),
        ("S2", "2025-04-03 10:00", "2025-04-03 12:00"),
    )
    found = summary_of(calc("availability", log, elements=3, **APRIL))
    down = 20 * 1440 + 120
    assert found["availability"] == pytest.approx(1 - down / (3 * APRIL_MINUTES))
    assert (found["outages"], found["elements"], found["mttr_minutes"]) == (2, 3, down / 2)
    assert found["mtbf_hours"] == (3 * APRIL_MINUTES - down) / 2 / 60


def test_without_a_base_only_the_elements_in_the_log_count_with_a_caveat():
    step = calc("availability", log_of(("S1", "2025-04-03 10:00", "2025-04-03 12:00")), **APRIL)
    assert summary_of(step)["elements"] == 1
    assert ["Only the sites that are in the log" in c for c in step.caveats] == [True]


def test_a_holiday_is_not_service_hours():
    log = log_of(("S1", "2025-04-17 16:00", "2025-04-22 10:00"))
    hours = {"days": ["Monday", "tue", "wed", "thu", "fri"], "from": "09:00", "to": "17:00"}
    step = calc("availability", log, service_hours=hours | {"country": "DE"}, **APRIL)
    # Good Friday and Easter Monday leave 20 days of 8 hours.
    assert summary_of(step)["availability"] == pytest.approx(1 - 2 / 160)


def test_planned_work_is_told_apart():
    log = pd.DataFrame(
        {"start": ["2025-04-05 08:00", "2025-04-15 01:00"], "duration": [180, 240]}
    ).assign(planned=["", "yes"])
    found = summary_of(calc("availability", log, **APRIL))
    assert (found["downtime_minutes"], found["planned_minutes"], found["outages"]) == (180, 240, 1)


@pytest.mark.parametrize(("as_of", "days", "of"), [("2025-06-01", 15, 30), ("2025-04-21", 5, 20)])
@pytest.mark.parametrize("cells", [{"end": "ongoing"}, {"end": "", "still open": "yes"}])
def test_an_open_outage_runs_to_the_end_of_the_span_or_to_as_of(cells, as_of, days, of):
    log = pd.DataFrame({"start": ["2025-04-16 00:00"], **cells})
    found = summary_of(step_on({"log": log}, {"as_of": f"{as_of} 00:00"}, **APRIL))
    assert found["availability"] == pytest.approx(1 - days / of)


def test_an_outage_that_cannot_be_counted_is_listed_with_a_caveat():
    log = log_of(
        ("S1", "2025-04-03 10:00", "Unknown"),
        ("S1", "Unknown", "2025-04-03 12:00"),
        ("S9", "2025-04-03 10:00", "2025-04-03 12:00"),
        ("S2", "2025-04-03 10:00", "2025-04-03 12:00"),
    )
    stock = pd.DataFrame({"site": ["S1", "S2"], "commissioned": ["", "2025-04-10"]})
    step = step_on({"log": log, "elements": stock}, **APRIL)
    assert summary_of(step)["downtime_minutes"] == 0
    assert len(step.left_out) == len(step.result.caveats) == 4


def test_what_is_carried_over_counts_and_is_said():
    log = log_of(("S1", "2025-03-31 12:00", "2025-04-03 00:00"))
    step = calc("availability", log, elements=1, **APRIL)
    assert (summary_of(step)["downtime_minutes"], len(step.left_out)) == (2880, 0)
    assert any(note.startswith("Carried over") and "2 days" in note for note in step.result.notes)


def test_the_outage_that_ends_a_log_is_counted_whole():
    starts = pd.date_range("2025-04-01 00:10", "2025-04-10 12:10", freq="6h")
    step = calc("availability", pd.DataFrame({"start": starts, "duration": 60}), period="month")
    assert summary_of(step)["downtime_minutes"] == 60 * len(starts)


def test_a_long_outage_does_not_stretch_the_time_that_the_log_covers():
    starts = pd.date_range("2025-04-01 00:10", "2025-04-10 12:10", freq="6h")
    log = pd.DataFrame({"site": range(len(starts)), "start": starts, "duration": 60})
    log.loc[0, "duration"] = 25 * 1440
    step = calc("availability", log, period="month", elements=100)
    assert "from 2025-04-01 to 2025-04-10" in step.headline


def test_a_target_is_met_by_just_the_downtime_that_it_allows():
    log = pd.DataFrame({"site": list("ABC"), "start": "2025-04-05 10:00"})
    stock = pd.DataFrame({"site": list("ABCD"), "target": ["", "", "99.9", "99.99%"]})
    data = {"log": log.assign(duration=[21.6, 21.61, 32.4]), "elements": stock}
    step = step_on(data, target="99.95%", **APRIL)
    each = step.tables["elements"].frame.set_index("element").sort_index()
    assert each["missed"].tolist() == [False, True, False, False]
    assert each["allowance_used"].tolist() == pytest.approx([1, 21.61 / 21.6, 0.75, 0])
    assert "99.94998%" in step.tables["elements"].as_text(9)["availability"].tolist()


def test_downtime_never_reads_as_100_percent():
    log = pd.DataFrame({"site": ["A"], "start": "2025-04-05 10:00", "duration": 1})
    step = calc("availability", log, elements=50_000, **APRIL)
    assert "99.99999995%" in step.result.headline


def test_a_repeat_offender_is_beyond_the_binomial_tail_shared_among_the_elements():
    counts = {"A": 9, "B": 6, "C": 5} | {f"S{n}": 1 for n in range(60)}
    rows = [(s, f"2025-04-{day + 1:02} 10:00") for s, n in counts.items() for day in range(n)]
    log = log_of(*rows, columns=("site", "start")).assign(duration=5)
    each = calc("availability", log, elements=100, **APRIL).tables["elements"].frame
    expected = {s for s, n in counts.items() if binom.sf(n - 1, len(log), 1 / 100) < 0.05 / 100}
    assert set(each["element"][each["repeat_offender"]]) == expected == {"A", "B"}


@pytest.fixture
def regions():
    log = log_of(
        ("A", "2025-04-03 10:00", 432, "North", "Power"),
        ("A", "2025-04-13 10:00", 432, "North", "Fibre"),
        ("C", "2025-04-03 10:00", 432, "South", "Power"),
        columns=("site", "start", "duration", "region", "cause"),
    )
    stock = pd.DataFrame({"site": list("ABCD"), "region": ["North", "north", "South", "West"]})
    return {"log": log, "elements": stock}


@pytest.mark.parametrize(
    ("by", "expected"),
    [
        ("region", {"North": 0.99, "South": 0.99, "West": 1}),
        ("cause", {"Fibre": 0.9975, "Power": 0.995}),
        ("site", {"A": 0.98, "B": 1, "C": 0.99, "D": 1}),
    ],
)
def test_a_group_is_set_against_its_own_elements_or_else_all(regions, by, expected):
    step = step_on(regions, by=by, **APRIL)
    found = step.tables["summary"].frame.set_index(step.tables["summary"].columns[0])
    assert found["availability"].to_dict() == pytest.approx(expected)
    assert "99.2500%" in step.result.headline
    assert step.result.caveats == []


def test_a_region_that_is_set_against_all_the_elements_gets_a_caveat(regions):
    step = step_on({"log": regions["log"]}, by="region", elements=4, **APRIL)
    assert ["against all the sites" in caveat for caveat in step.result.caveats] == [True]


@pytest.mark.parametrize("period", ["week", "month", "quarter"])
def test_the_reporting_period_is_what_is_summed_up_whatever_the_periods(period):
    log = log_of(
        ("A", "2025-02-10 10:00", "Unknown"),
        ("A", "2025-03-31 23:00", "2025-04-01 02:00"),
        ("B", "2025-04-30 23:30", "2025-05-01 09:00"),
        ("A", "2025-05-10 10:00", "2025-05-11 10:00"),
    )
    config, span = {"reporting_period": "2025-04"}, {"from": "2025-01-01"}
    step = step_on({"log": log}, config, elements=2, period=period, span=span)
    figure = step.result.figures[0]
    assert (figure.period, figure.previous_period) == ("2025-04", "2025-03")
    assert figure.value == pytest.approx(1 - 150 / (2 * APRIL_MINUTES))
    assert figure.previous == pytest.approx(1 - 60 / (2 * 31 * 1440))
    assert step.tables["elements"].frame["downtime_minutes"].tolist() == [120, 30]
    assert step.result.caveats == []


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"elements": 1}, "names 2 elements"),
        ({"service_hours": {"from": "9", "to": "17:00"}}, "time of day"),
        ({"service_hours": {"from": "09:00", "to": "09:00"}}, "leave no time"),
        ({"service_hours": {"country": "Atlantis"}}, "no holidays"),
    ],
)
def test_a_setting_that_cannot_hold_is_refused(regions, settings, message):
    with pytest.raises(TelrelError, match=message):
        calc("availability", regions["log"], **settings)


@pytest.mark.parametrize("settings", [{}, {"by": "cause", "elements": 12, "target": 0.999}])
def test_it_keeps_the_contract(regions, settings):
    check_method(AVAILABILITY, regions["log"], **settings)


def test_the_tower_log_gives_its_known_figures(real_data):
    columns = {"element": "Airtel Site ID", "start": "Alarm Start Time"}
    lookup = {"use": "lookup", "from": "sites", "key": "element"}
    data = {
        "sites": {"path": str(real_data / "tower_sites.csv"), "columns": {"element": "atc_id"}},
        "log": {
            "path": str(real_data / "tower_outages.csv.gz"),
            "columns": columns,
            "transforms": [lookup],
        },
    }
    span = {"from": "2023-01-01", "to": "2024-09-30"}
    step = {"use": "availability", "data": "log", "elements": "sites", "by": "region", "span": span}
    tables = run({"data": data, "steps": {"up": step}}).steps["up"].tables
    summary, worst = tables["summary"].frame, tables["elements"].frame.head(2)
    assert round(summary["downtime_minutes"].sum()) == 1_360_567
    assert summary["availability"].round(7).tolist() == [0.9990363, 0.9994362]
    assert summary["elements"].tolist() == [951, 997]
    assert worst["element"].tolist() == ["KN0745", "KD0857"]
    assert worst["downtime_minutes"].round().tolist() == [17_129, 9_406]


@pytest.mark.parametrize("method", ["availability", "outage_summary"])
@pytest.mark.parametrize(("period", "doubts"), [("2025-03", 1), ("2025-05", 0)])
def test_a_hole_in_the_log_is_a_caveat_for_the_period_that_it_flatters(
    daily_log, method, period, doubts
):
    log = pd.concat([daily_log("2025-01-01", "2025-03-04"), daily_log("2025-03-28", "2025-05-31")])
    config = {"reporting_period": period, "steps": {"s": {"use": method}}}
    result = run(config, data={"log": log}).steps["s"].result
    said = "The log is silent for 23 days from 2025-03-05"
    assert [sum(said in each for each in kind) for kind in (result.caveats, result.notes)] == [
        doubts,
        1 - doubts,
    ]


def test_with_no_outage_a_stated_span_was_all_up():
    step = calc("availability", log_of(), elements=3, **APRIL)
    assert step.headline == "Availability of 3 sites was 100% in 2025-04. There was no downtime."
    assert ["may be incomplete" in caveat for caveat in step.caveats] == [True]


@pytest.mark.parametrize("method", ["availability", "outage_summary"])
def test_an_export_that_stops_short_of_the_span_gets_a_caveat(daily_log, method):
    step = calc(method, daily_log("2025-01-01", "2025-04-10"), **APRIL)
    assert ["nothing after 2025-04-10" in caveat for caveat in step.caveats] == [True]


def test_ticket_histories_give_their_known_figures(real_data):
    columns = {"id": "number", "start": "opened_at", "end": "resolved_at"}
    log, latest = real_data / "servicenow_events.csv.gz", [{"use": "latest"}]
    assert "latest" in calc("outage_summary", log, columns=columns).caveats[0].mend
    found = summary_of(calc("outage_summary", log, columns=columns, transforms=latest))
    assert (found["outages"], found["median_minutes"]) == (890, 3268)
