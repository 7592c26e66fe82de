"""YAML read as its author meant it, with the line of every value.

PyYAML follows YAML 1.1, in which ``1e-3`` is text, ``NO`` is false, ``1:30`` is 90, ``010`` is 8
and a repeated key wins in silence. Here only plain decimal numbers, ``true``, ``false`` and
``null`` are typed. The rest stays text, for the setting that receives it to interpret.
"""

import os
import re
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, ClassVar

import yaml

from telrel_core.encodings import to_utf8
from telrel_core.model.errors import ConfigError, InputError

KeyPath = tuple[str | int, ...]

# These guard the reading of the config itself, so the environment changes them, not the config.
CONFIG_LIMITS = {
    "TELREL_CONFIG_BYTES": 1_000_000,
    "TELREL_CONFIG_DEPTH": 40,
    "TELREL_CONFIG_VALUES": 200_000,
}

_TAG = "tag:yaml.org,2002:"
_SCALARS = {
    "null": r"~|null|Null|NULL|",
    "bool": r"true|True|TRUE|false|False|FALSE",
    "int": r"[-+]?(0|[1-9][0-9]{0,17}|[1-9][0-9]{0,2}(_[0-9]{3}){1,5})",
    "float": r"[-+]?((\d+\.\d*|\.\d+)([eE][-+]?\d+)?|\d+[eE][-+]?\d+)",
    "merge": r"<<",
}


@dataclass
class Document:
    value: Any = None
    lines: dict[KeyPath, int] = field(default_factory=dict)


def read_yaml(path: Path, name: str) -> Document:
    """One YAML file. ``name`` is what messages call it."""
    most = _limit("TELREL_CONFIG_BYTES")
    try:
        with path.open("rb") as file:
            content = file.read(most + 1)
        if len(content) > most:
            raise ConfigError(f"{name}: over {most:,} bytes. Raise TELREL_CONFIG_BYTES to read it.")
        decoded = to_utf8(content, name)
        # A table's guessed encoding is noted in the report. A config's could not be.
        if decoded.guessed and decoded.encoding != "cp1252":
            raise ConfigError(f"{name}: cannot tell the encoding. Save the file as UTF-8.")
        return parse_yaml(decoded.utf8.decode(), name)
    except OSError as error:
        raise ConfigError(f"{name}: cannot be read: {error.strerror}.") from None
    except InputError as error:
        raise ConfigError(str(error)) from None


def parse_yaml(text: str, name: str) -> Document:
    # Text pasted from a web page has no-break spaces where YAML needs plain ones.
    text = re.sub(r"(?m)^[ \xa0]+|(?<=:)\xa0", lambda spaces: " " * len(spaces[0]), text)
    try:
        loader = _Loader(text, name)
        root = loader.get_single_node()
    except yaml.MarkedYAMLError as error:
        mark = error.problem_mark or error.context_mark
        raise ConfigError(f"{name}:{mark.line + 1 if mark else 1}: {_explain(error)}") from None
    except yaml.reader.ReaderError as error:
        line = text.count("\n", 0, error.position) + 1
        raise ConfigError(f"{name}:{line}: a control character. Remove it.") from None
    except (ValueError, OverflowError):
        raise ConfigError(f"{name}: a bad escape in double quotes. Use single quotes.") from None
    if root is not None:
        loader.document.value = loader.build(root, ())
    if loader.faults:
        raise ConfigError(*loader.faults)
    return loader.document


class _Loader(yaml.SafeLoader):
    yaml_implicit_resolvers: ClassVar[dict[Any, Any]] = {  # type: ignore[misc]
        None: [(_TAG + kind, re.compile(f"(?a:{form})\\Z")) for kind, form in _SCALARS.items()]
    }

    def __init__(self, text: str, name: str) -> None:
        super().__init__(text)
        self.text, self.file_name = text, name
        self.document = Document()
        self.faults: list[str] = []
        self.depth = 0
        self.max_depth = min(_limit("TELREL_CONFIG_DEPTH"), 200)
        self.values_left = _limit("TELREL_CONFIG_VALUES")

    def compose_node(self, parent: Any, index: Any) -> Any:
        self.depth += 1
        self._check_depth(self.depth, self.get_mark().line + 1)
        node = super().compose_node(parent, index)
        self.depth -= 1
        return node

    def build(self, node: yaml.Node, path: KeyPath) -> Any:
        self._spend(node, len(path))
        self.document.lines.setdefault(path, node.start_mark.line + 1)
        kind = node.tag.removeprefix(_TAG)
        if isinstance(node, yaml.MappingNode) and kind == "map":
            mapping = {}
            for name, (key, value) in self._entries(node, len(path)).items():
                self.document.lines[*path, name] = key.start_mark.line + 1
                mapping[name] = self.build(value, (*path, name))
            return mapping
        if isinstance(node, yaml.SequenceNode) and kind == "seq":
            return [self.build(item, (*path, n)) for n, item in enumerate(node.value)]
        if isinstance(node, yaml.ScalarNode):
            text = node.value.encode("utf-16", "surrogatepass").decode("utf-16", "replace")
            if kind in ("str", "merge", "timestamp"):
                return text
            if kind == "null":
                return None
            if kind == "bool" and re.fullmatch(_SCALARS["bool"], text):
                return text.lower() == "true"
            if kind in ("int", "float") and re.fullmatch(_SCALARS["int"], text):
                return int(text)
            if kind == "float" and re.fullmatch(_SCALARS["float"], text):
                return float(text)
        self._fault(node, f"the tag {kind} is not allowed here. A config holds only plain values.")
        return None

    def _entries(self, node: yaml.Node, depth: int) -> dict[str, tuple[yaml.Node, yaml.Node]]:
        """A mapping's own keys over those that ``<<`` merges in."""
        self._spend(node, depth)
        if not isinstance(node, yaml.MappingNode):
            self._fault(node, "<< merges only mappings.")
            return {}
        merged: dict[str, tuple[yaml.Node, yaml.Node]] = {}
        own: dict[str, tuple[yaml.Node, yaml.Node]] = {}
        for key, value in node.value:
            if key.tag == _TAG + "merge":
                for source in value.value if isinstance(value, yaml.SequenceNode) else [value]:
                    merged = self._entries(source, depth + 1) | merged
            elif not isinstance(key, yaml.ScalarNode):
                self._fault(key, "a key must be plain text. Quote a value that starts with {.")
            elif node.flow_style and self._has_no_colon(key, value):
                self._fault(
                    key,
                    f'"{key.value}" has no ": " after it. Inside {{ }} a comma ends a value, so '
                    "write 50,000 as 50_000, and quote text that holds a comma.",
                )
            elif (name := key.value.encode(errors="replace").decode()) in own:
                first = own[name][0].start_mark.line + 1
                self._fault(key, f'"{name}" is already set on line {first}. Keep one.')
            else:
                own[name] = (key, value)
        return merged | own

    def _has_no_colon(self, key: yaml.Node, value: yaml.Node) -> bool:
        # An alias has its anchor's place, which lies before the key.
        start, end = key.end_mark.index, value.end_mark.index
        return value.value == "" and start <= end and ":" not in self.text[start:end]

    def _spend(self, node: yaml.Node, depth: int) -> None:
        line = node.start_mark.line + 1
        self._check_depth(depth, line)
        # Long text counts by its size, or a few aliases of it could fill the memory.
        self.values_left -= 1 + len(node.value) // (200 if isinstance(node.value, str) else 10)
        if self.values_left < 0:
            raise ConfigError(
                f"{self.file_name}:{line}: too many values once aliases are expanded. "
                "Raise TELREL_CONFIG_VALUES if that is meant."
            )

    def _check_depth(self, depth: int, line: int) -> None:
        if depth > self.max_depth:
            raise ConfigError(
                f"{self.file_name}:{line}: nested over {self.max_depth} deep, or an alias holds "
                "itself. Raise TELREL_CONFIG_DEPTH if that is meant."
            )

    def _fault(self, node: yaml.Node, message: str) -> None:
        self.faults.append(f"{self.file_name}:{node.start_mark.line + 1}: {message}")


def _limit(variable: str) -> int:
    value = os.environ.get(variable, str(CONFIG_LIMITS[variable]))
    if not value.isdecimal():
        raise ConfigError(f"{variable} must be a whole number, not {value!r}.")
    return int(value)


def _explain(error: yaml.MarkedYAMLError) -> str:
    problem = " ".join(filter(None, (error.context, error.problem)))
    if "'\\t'" in problem:
        return "a tab where YAML needs spaces. Replace it with spaces."
    if "single document" in problem:
        return "a second document begins here. Keep one in a file, and join files with extends."
    if "escape" in problem:
        return "a backslash inside double quotes. Use single quotes, or / in a path."
    return (
        f"not valid YAML: {problem}. Check the indentation, and quote text that holds "
        '": " or starts with a bracket or a quote.'
    )
