import json

import jsonschema
import pytest

BASE = """\
data: {log: ../log.csv}
methods:
  price:
    rate: 3
steps:
  p: {use: price}
  t: {use: total, by: [site]}
"""


def setting(run, name):
    return next(each for each in run.settings if each.name == name)


def test_later_layers_win_and_each_value_knows_its_file_and_line(project):
    project.write("shared/base.yaml", BASE)
    project.write("operator.yaml", "methods:\n  price:\n    weights: {b: 5}\n    rate: 4\n")
    run = project.run(
        "extends: [shared/base, operator.yaml]\nsteps:\n  q: {use: price, rate: 1e-3}\n",
        overrides=["steps.p.weights.c=7"],
    )
    assert run.steps["p"].parameters == {
        "rate": 4,
        "weights": {"a": 1, "b": 5, "c": 7},
        "most": None,
    }
    assert run.to_dict()["steps"]["p"]["origins"] == {
        "rate": "operator.yaml:4",
        "weights.a": "default",
        "weights.b": "operator.yaml:3",
        "weights.c": "--set",
        "most": "default",
    }
    rate = setting(run, "steps.q.rate")
    assert (rate.value, rate.default, rate.origin, rate.changed) == (0.001, 2, "c.yaml:3", True)
    assert not setting(run, "steps.p.weights.a").changed


def test_lists_are_replaced_and_null_removes_a_step_on_the_record(project):
    project.write("shared/base.yaml", BASE)
    run = project.run("extends: shared/base.yaml\nsteps: {p: null, t: {by: [id]}}")
    assert (list(run.steps), run.steps["t"].by) == (["t"], ["id"])
    assert setting(run, "steps.p").value == "removed"


def test_a_heading_with_nothing_under_it_removes_nothing(project):
    project.write("shared/base.yaml", BASE)
    assert list(project.run("extends: shared/base.yaml\nsteps:\n").steps) == ["p", "t"]


def test_a_base_that_two_layers_share_does_not_undo_the_first(project):
    project.write("shared/base.yaml", BASE)
    project.write("one.yaml", "{extends: shared/base, methods: {price: {rate: 9}}}")
    project.write("two.yaml", "{extends: shared/base, title: Two}")
    assert project.run("extends: [one, two]").steps["p"].parameters["rate"] == 9


def test_all_faults_are_reported_in_one_go_each_with_its_line_and_mend(project):
    message = project.refusal(
        """\
        titel: Outages
        timezone: Europe/Stokholm
        data: {log: {path: log.csv, date_order: dym}}
        methods:
          price:
            rates: 2
        steps:
          p: {use: price, rate: -1}
          q: {use: prise}
          t: {use: total, data: lgo}
        rules:
          r: {data: p, when: cost >}
          s: {data: t}
          gone: null
        """
    )
    for expected in (
        'c.yaml:1: the config has no "titel". Did you mean "title"?',
        'c.yaml:2: timezone: "Europe/Stokholm" is no time zone. Use an IANA name: '
        '"Europe/Stockholm"?',
        "c.yaml:3: data.log.date_order is 'dym', but should be 'dmy', 'mdy' or 'ymd'.",
        'c.yaml:6: methods.price has no "rates". Did you mean "rate"?',
        "c.yaml:8: steps.p.rate is -1, but should be greater than 0.",
        'c.yaml:9: there is no method "prise". Did you mean "price"?',
        'c.yaml:10: steps.t.data: there is no data set or step "lgo". Did you mean "log"?',
        "c.yaml:12: rules.r.when: this is not valid SQL",
        'c.yaml:13: rules.s needs "when".',
        'c.yaml:13: rules.s.data: "t" is an analysis. Name one of its tables: t.summary.',
        'c.yaml:14: rules has no "gone" to remove.',
    ):
        assert expected in message


@pytest.mark.parametrize(
    ("config", "message"),
    [
        ("title: x\nextends: c.yaml", "c.yaml:2: extends goes in a circle: c.yaml -> c.yaml"),
        ("extends: telrel:rules/fcc-part-4", 'Did you mean "telrel:rules/fcc-part4"?'),
        (
            "steps:\n  a: {use: price, data: b}\n  b: {use: price, data: a}",
            "in a circle: a -> b -> a",
        ),
        ("data: {log: lgo.csv}\nsteps: {p: {use: price}}", 'c.yaml:1: there is no file "lgo.csv"'),
        ("data: {log: {}}\nsteps: {p: {use: price}}", "has no rows to read"),
        ("title: x", "nothing to do"),
        ("- a list", "a config is a mapping"),
        ("report: {formats: [pfd]}", 'Did you mean "pdf"?'),
        ("report: {sections: {impakt: {hide: true}}}", 'names "impakt", which is no step'),
        (
            "data: {log: log.csv}\nsteps: {p: {use: price}}\n"
            "report: {sections: {p: {tables: row}}}",
            'c.yaml:3: the step "p" has no table "row". Did you mean "rows"?',
        ),
        ("as_of: 2025", "must be a date"),
    ],
)
def test_a_wrong_config_is_refused_with_the_mend(project, config, message):
    assert message in project.refusal(config)


def test_the_schema_knows_installed_methods_and_accepts_layers(project):
    schema = json.loads(project.telrel("schema").stdout)
    jsonschema.Draft202012Validator.check_schema(schema)
    validator = jsonschema.Draft202012Validator(schema)
    assert validator.is_valid(
        {
            "data": {"log": "log.csv", "other": {"columns": {"a": "b"}}},
            "steps": {"p": {"use": "price", "rate": 2, "by": "site"}, "q": None, "r": {"rate": 1}},
            "rules": {"r": {"thresholds": {"n": 1}}},
        }
    )
    for wrong in (
        {"steps": {"p": {"use": "price", "rates": 2}}},
        {"steps": {"p": {"use": "price", "rate": -1}}},
        {"steps": {"p": {"use": "prise"}}},
        {"methods": {"price": {"rate": "high"}}},
        {"titel": "x"},
    ):
        assert not validator.is_valid(wrong)
