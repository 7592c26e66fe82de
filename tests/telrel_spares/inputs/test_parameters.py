import pytest
from jsonschema import Draft202012Validator

from telrel_core import TelrelError, calc, run
from telrel_spares.methods.spares import SPARES


def table(step, name="rows"):
    return step.tables[name].frame


def notes(step):
    return " ".join(step.result.notes)


@pytest.mark.parametrize("max_risk", [0.001, 0.02])
def test_a_steps_max_risk_never_loses_to_a_system_life_in_silence(stock, max_risk):
    config = {
        "methods": {"spares": {"system_life_years": 25}},
        "steps": {"s": {"use": "spares", "data": "stock", "max_risk": max_risk}},
    }
    with pytest.raises(TelrelError, match=r"max_risk or system_life_years, not both.*null"):
        run(config, data={"stock": stock})


def test_null_clears_a_layers_max_risk_for_a_system_life(stock):
    config = {
        "extends": ["telrel:methods/spares"],
        "methods": {"spares": {"max_risk": None}},
        "steps": {"s": {"use": "spares", "data": "stock", "system_life_years": 50}},
    }
    step = run(config, data={"stock": stock}).steps["s"]
    assert table(step)["max_risk"].tolist() == [0.5 / 50] * 3


def test_shares_may_be_percentages_to_the_config_and_to_the_schema(stock):
    given = {"max_risk": "0.7%", "shorter_repair": ["50 %", 0.25]}
    assert SPARES.parameters(**given) == SPARES.parameters(
        max_risk=0.007, shorter_repair=[0.5, 0.25]
    )
    assert table(calc("spares", stock, max_risk="2%"))["spares"].tolist() == [2, 4, 6]
    schema = Draft202012Validator(SPARES.parameters.model_json_schema())
    assert schema.is_valid(given)
    assert not schema.is_valid({"max_risk": 2})
