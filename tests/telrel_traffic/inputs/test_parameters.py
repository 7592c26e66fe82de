from pathlib import Path

import pytest
import yaml
from jsonschema import Draft202012Validator

import telrel_traffic
from telrel_traffic.methods.traffic_forecast import TRAFFIC_FORECAST

CONFIGS = Path(__file__).parents[3] / "configs"


@pytest.mark.parametrize(
    ("written", "plain"),
    [
        ({"blocking": "0.7%", "confidence": "90 %"}, {"blocking": 0.007, "confidence": 0.9}),
        ({"efficiency": "80%", "weekend_ratio": "120%"}, {"efficiency": 0.8, "weekend_ratio": 1.2}),
        ({"outlook": {"efficiency": "85%"}}, {"outlook": {"efficiency": 0.85}}),
        ({"time_difference_hours": "-5:30"}, {"time_difference_hours": -5.5}),
        ({"weekend": ["Fri", "Sat"]}, {"weekend": ["friday", "saturday"]}),
        ({"both_way": "yes"}, {"both_way": True}),
        ({"both_way": "UK-US"}, {"both_way": ["UK-US"]}),
        ({"weekend": "Fri, Sat"}, {"weekend": ["friday", "saturday"]}),
    ],
)
def test_an_everyday_spelling_passes_the_config_and_the_schema(written, plain):
    model = TRAFFIC_FORECAST.parameters
    assert model(**written) == model(**plain)
    schema = Draft202012Validator(model.model_json_schema())
    assert schema.is_valid(written)
    assert not schema.is_valid(written | {"blocking": 2})


def test_the_commented_layer_lists_every_parameter_at_its_default():
    layer = yaml.safe_load((CONFIGS / "methods/traffic.yaml").read_text(encoding="utf-8"))
    methods = [*telrel_traffic.telrel_metrics(), *telrel_traffic.telrel_analyses()]
    assert layer["methods"] == {each.name: each.parameters().model_dump() for each in methods}
