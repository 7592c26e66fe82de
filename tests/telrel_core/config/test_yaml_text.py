import contextlib

import pytest
import yaml
from hypothesis import given, settings
from hypothesis import strategies as st

from telrel_core import ConfigError, TelrelError
from telrel_core.config.keys import Config, DataSet, DeclaredColumn, Rule, StepSettings
from telrel_core.config.yaml_text import parse_yaml
from telrel_core.model.report_settings import ReportSettings


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("1e-3", 0.001),
        ("NO", "NO"),
        ("1:30", "1:30"),
        ("010", "010"),
        ("900_000", 900_000),
        ("-.5", -0.5),
        ("true", True),
        ("~", None),
        ("2025-01-31", "2025-01-31"),
        ("'12'", "12"),
    ],
)
def test_values_that_yaml_1_1_misreads_are_read_as_written(text, value):
    found = parse_yaml(f"key: {text}", "c.yaml").value["key"]
    assert (found, type(found)) == (value, type(value))


def test_pyyaml_itself_is_left_as_it_was():
    assert yaml.safe_load("NO") is False


def test_aliases_and_nulls_work_inside_braces():
    value = parse_yaml("a: [&x 1, &e '']\nb: {x: *x, e: *e, n: }", "c.yaml").value["b"]
    assert value == {"x": 1, "e": "", "n": None}


def test_anchors_and_merge_keys_work_and_lines_are_kept():
    document = parse_yaml("a: &base {x: 1, y: 2}\nb:\n  <<: *base\n  y: 3\n", "c.yaml")
    assert document.value["b"] == {"x": 1, "y": 3}
    assert (document.lines["b", "x"], document.lines["b", "y"]) == (1, 4)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("a: 1\nb: 2\na: 3", 'c.yaml:3: "a" is already set on line 1'),
        ("a: 1\nb: {knee: 50,000}", 'c.yaml:2: "000" has no ": " after it'),
        ("b: {message: Too long, call us}", '"call us" has no ": " after it'),
        ("a:\n\tb: 1", "c.yaml:2: a tab"),
        ("a: [1\nb: 2", "c.yaml:2: not valid YAML"),
        ("a: !!python/object/apply:os.getcwd []", "c.yaml:1: the tag python/object"),
        ("a: &a [*a]", "an alias holds itself"),
        ("a: &a {<<: *a}", "an alias holds itself"),
        ("a: 1\n---\nb: 2", "c.yaml:2: a second document"),
        ('a: "C:\\Users"', "c.yaml:1: a backslash"),
    ],
)
def test_bad_yaml_is_refused_with_its_line(text, message):
    with pytest.raises(ConfigError, match=message):
        parse_yaml(text, "c.yaml")


@settings(max_examples=100)
@given(st.binary() | st.text("ab: -[]{}&*!<|>'\"\\#%?,\n\t1.").map(str.encode))
def test_no_bytes_given_as_a_config_end_in_a_traceback(project, content):
    with pytest.raises(TelrelError):
        project.run(project.write("c.yaml", content))


MODELS = (Config, DataSet, DeclaredColumn, StepSettings, Rule, ReportSettings)
NAMES = ["log", "p", "price", "rate", "disable", "from"]
KEYS = st.sampled_from([*NAMES, *(key for model in MODELS for key in model.model_fields)])
VALUES = st.recursive(
    st.none()
    | st.booleans()
    | st.integers(-1, 3)
    | KEYS
    | st.sampled_from(["", "users", "*", "\0"]),
    lambda inner: st.lists(inner, max_size=2) | st.dictionaries(KEYS, inner, max_size=2),
    max_leaves=4,
)
PLACES = st.sampled_from([(), ("data", "log"), ("steps", "p"), ("rules", "r"), ("report",)])


@settings(max_examples=200)
@given(PLACES, KEYS, VALUES)
def test_no_value_in_a_good_config_ends_in_a_traceback(project, place, key, value):
    node = config = {
        "data": {"log": {"path": "log.csv"}},
        "steps": {"p": {"use": "price"}},
        "rules": {"r": {"data": "p", "when": "cost > 1"}},
        "report": {},
    }
    for step in place:
        node = node[step]
    node[key] = value
    with contextlib.suppress(TelrelError):
        assert project.run(config).to_dict()["failures"] == []
