import numpy as np
import pandas as pd


def test_only_the_worst_are_drawn_with_history_forecast_band_and_level(forecast, ports):
    charts = forecast(ports, fault_below=15).result.charts
    assert [chart.title.split(":")[0] for chart in charts] == ["sooner", "later", "gone"]
    assert [series.kind for series in charts[0].series] == ["line", "band", "line", "level"]


def test_an_idle_port_is_not_charted(forecast, ports):
    titles = [chart.title for chart in forecast(ports, fault_below=18.5).result.charts]
    assert sorted(title.split(":")[0] for title in titles) == ["gone", "later", "sooner"]


def test_a_chart_shows_when_a_link_fell_or_went_dark(forecast, hours):
    y = np.r_[np.tile([-10.0, -10.1, -10.2], 100), np.full(300, -40.0)]
    (chart,) = forecast(pd.DataFrame({"y": y}), fault_below=-24).result.charts
    assert max(chart.series[0].y) == -10
    dark = pd.DataFrame({"time": hours(301), "y": np.r_[y[:300], -np.inf]})
    mark = forecast(dark, fault_below=-24).result.charts[0].series[-1]
    assert (mark.label, mark.x[0]) == ("Dark", hours(301)[-1])
