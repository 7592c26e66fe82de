def test_only_the_worst_are_drawn_with_history_forecast_band_and_level(forecast, ports):
    charts = forecast(ports, fault_below=15).result.charts
    assert [chart.title.split(":")[0] for chart in charts] == ["sooner", "later", "gone"]
    assert [series.kind for series in charts[0].series] == ["line", "band", "line", "level"]
