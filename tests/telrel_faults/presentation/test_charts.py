def test_only_the_worst_are_drawn_with_history_forecast_band_and_level(forecast, ports):
    charts = forecast(ports, fault_below=15).result.charts
    assert [chart.title.split(":")[0] for chart in charts] == ["sooner", "later", "gone"]
    assert [series.kind for series in charts[0].series] == ["line", "band", "line", "level"]


def test_an_idle_port_is_not_charted(forecast, ports):
    titles = [chart.title for chart in forecast(ports, fault_below=18.5).result.charts]
    assert sorted(title.split(":")[0] for title in titles) == ["gone", "later", "sooner"]
