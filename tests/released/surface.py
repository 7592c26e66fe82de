"""What a program written against telrel can lean on: names, signatures, hooks, flags and keys.

At a release, what `surface` gives is stored as `surface.json`, in a folder named for the commit.
"""

import dataclasses
import inspect
import json
import subprocess
import sys
from importlib import import_module, metadata

import typer

import telrel_core
from telrel_core.cli.commands import app


def signature(function):
    def default(value):
        plain = isinstance(value, str | int | float | tuple | None)
        return repr(value) if plain else "(an object)"

    return [
        [each.name, each.kind.name, None if each.default is each.empty else default(each.default)]
        for each in inspect.signature(function).parameters.values()
        if not each.name.startswith("_")
    ]


def members(kind):
    ours = [base for base in kind.__mro__ if base.__module__.startswith("telrel_")]
    names = {name for base in ours for name in vars(base)}
    names |= {f.name for f in dataclasses.fields(kind)} if dataclasses.is_dataclass(kind) else set()
    return sorted(name for name in names if name[0] != "_" or name.startswith("_repr_"))


def exported():
    plugins = sorted(point.value for point in metadata.distribution("telrel").entry_points)
    packages = ["telrel_core", "telrel_core.testing", *(p for p in plugins if ":" not in p)]
    for module in map(import_module, packages):
        for name in module.__all__:
            yield f"{module.__name__}.{name}", getattr(module, name)


def names():
    """Each public name, with its signature if it can be called."""
    found = {}
    for name, thing in exported():
        is_class = inspect.isclass(thing)
        own = inspect.isfunction(thing.__init__ if is_class else inspect.unwrap(thing))
        found[name] = signature(thing.__init__ if is_class else thing)[is_class:] if own else []
        for member in members(thing) if is_class else ():
            value = getattr(thing, member, None)
            found[f"{name}.{member}"] = signature(value) if inspect.isroutine(value) else []
    return found


def flags():
    commands = typer.main.get_command(app).commands
    return sorted(
        f"{name} {word}".strip()
        for name, command in commands.items()
        for word in ["", *(o for each in command.params for o in each.opts if o.startswith("-"))]
    )


def keys():
    """Every key of a config, as a dotted path, and every word that a key may be set to."""
    command = [sys.executable, "-m", "telrel_core", "schema"]
    schema = json.loads(subprocess.run(command, capture_output=True, check=True).stdout)

    def under(node, path):
        if "$ref" in node:
            yield from under(schema["$defs"][node["$ref"].rpartition("/")[2]], path)
        for form in node.get("anyOf", []):
            yield from under(form, path)
        yield from (f"{path}={word}" for word in node.get("enum", []))
        for key in ("additionalProperties", "items"):
            if isinstance(node.get(key), dict):
                yield from under(node[key], f"{path}.*")
        for key, value in node.get("properties", {}).items():
            yield f"{path}.{key}"
            yield from under(value, f"{path}.{key}")

    return sorted({path[1:] for path in under(schema, "")})


def columns(registry):
    """Each method's columns, under every header that they answer to."""
    return sorted(
        f"{name} {table}: {telrel_core.column_key(header)}"
        for name, provided in registry.methods.items()
        for table, declared in {"data": provided.item.columns, **provided.item.side_inputs}.items()
        for column in declared
        for header in (column.name, *column.aliases)
    )


def surface(registry, hookspecs):
    hooks = {name: signature(spec) for name, spec in vars(hookspecs).items() if "telrel_" in name}
    return {
        "names": names() | {f"hook {name}": arguments for name, arguments in hooks.items()},
        "flags": flags(),
        "keys": keys(),
        "columns": columns(registry),
        "formats": sorted(registry.formats),
    }
