"""Every resolved parameter and threshold, beside its default and where it was set."""

from collections.abc import Iterator, Mapping, Sequence
from functools import cache
from typing import Any

from pydantic_core import to_jsonable_python

from telrel_core.config.keys import Config
from telrel_core.config.layers import Assignment, merge, walk
from telrel_core.config.plan import Plan, PlannedStep, parameter_path
from telrel_core.config.validation_messages import dotted
from telrel_core.config.yaml_text import KeyPath
from telrel_core.model.runs import Setting

_BEAR_ON_FIGURES = ("timezone", "as_of", "reporting_period", "limits")


def resolved_settings(plan: Plan) -> list[Setting]:
    steps = (plan.steps[name] for name in plan.config.steps)
    return [
        *(setting for step in steps for setting in _of_step(plan, step)),
        *_of_rules(plan),
        *_of_data(plan),
    ]


def parameter_values(step: PlannedStep) -> dict[str, Any]:
    return step.parameters.model_dump(mode="json", by_alias=True, fallback=str, warnings=False)


def _of_step(plan: Plan, step: PlannedStep) -> Iterator[Setting]:
    fields = step.method.parameters.model_fields
    defaults = {
        info.alias or name: info.get_default(call_default_factory=True)
        for name, info in fields.items()
        if not info.is_required()
    }
    default_at = dict(walk(to_jsonable_python(defaults, fallback=str)))
    values = parameter_values(step)
    values |= step.settings.model_dump(include={"where", "by"}, exclude_defaults=True)
    for path, value in _leaves(values):
        # A value in a mapping that the method made of something simpler, such as a bare name.
        places = (
            parameter_path(plan.layers, step.name, step.method.name, path[:length])
            for length in (
                range(len(path), 0, -1) if value != default_at.get(path) else [len(path)]
            )
        )
        where = next(filter(None, places), None)
        yield Setting(
            name=dotted(("steps", step.name, *path)),
            value=value,
            default=default_at.get(path),
            origin=plan.layers.origin(*where) if where else "default",
            changed=where is not None and value != default_at.get(path),
        )


def _of_rules(plan: Plan) -> Iterator[Setting]:
    """All thresholds, and whatever else a later layer changed in a rule or removed."""
    current = dict(walk(plan.layers.tree))
    born = cache(lambda path: dict(walk(_as_born(plan.layers.history[path]))))
    for path, assignments in plan.layers.history.items():
        if path[0] not in ("thresholds", "definitions", "rules", "steps") or len(path) < 2:
            continue
        first, origin = assignments[0], assignments[-1].origin
        if path not in current:
            if path[:-1] in current and first.value is not None and len(path) == 2:
                yield Setting(
                    name=dotted(path), value="removed", default=None, origin=origin, changed=True
                )
        elif path[0] != "steps" and not isinstance(value := current[path], dict):
            default = born(path[:2]).get(("", *path[2:]))
            changed = value != default
            if changed or "thresholds" in path:
                yield Setting(
                    name=dotted(path), value=value, default=default, origin=origin, changed=changed
                )


def _as_born(assignments: Sequence[Assignment]) -> dict[str, Any]:
    """As first defined. A rule is that once it has its test, though parts of it came earlier."""
    whole: dict[str, Any] = {}
    for each in assignments:
        whole = merge(whole, {"": each.value})
        if not isinstance(each.value, dict) or "when" in each.value:
            return whole
    return {"": assignments[0].value}


def _of_data(plan: Plan) -> Iterator[Setting]:
    """The settings that bear on how a figure comes out of a file."""
    defaults = dict(walk(Config().model_dump(mode="json")))
    for path, value in _leaves(plan.layers.tree):
        of_reading = path[0] == "data" and path[2:3] not in ((), ("declare",), ("read_as",))
        if path[0] in _BEAR_ON_FIGURES or (of_reading and path[2] != "path"):
            yield Setting(
                name=dotted(path),
                value=value,
                default=defaults.get(path),
                origin=plan.layers.origin(*path),
                changed=value != defaults.get(path),
            )


def _leaves(tree: Mapping[str, Any]) -> Iterator[tuple[KeyPath, Any]]:
    return ((path, value) for path, value in walk(tree) if not (isinstance(value, dict) and value))
