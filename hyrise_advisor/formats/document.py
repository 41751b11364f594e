"""YAML read as nodes, so that lines are known and the reader decides what a value means.

PyYAML's own conversion would turn a column `on` into True, `010` into 8, and would keep only the
last of two equal keys.
"""

from __future__ import annotations

import os
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple, TypeVar

import yaml

from hyrise_advisor.catalog import InputError, Location, did_you_mean
from hyrise_advisor.catalog.quantities import parse_number, parse_share, parse_size
from hyrise_advisor.formats.limits import YAML_BYTES, YAML_DEPTH, YAML_VALUES
from hyrise_advisor.formats.text import FilePath, read_text

FORMAT_VERSION = 1
LARGEST_NUMBER = 10**15  # whole numbers up to here are exact as floats

_LOADER = getattr(yaml, "CSafeLoader", yaml.SafeLoader)
_MERGE_TAG = "tag:yaml.org,2002:merge"

Word = TypeVar("Word", bound=str)


class Entry(NamedTuple):
    key: Node
    value: Node


@dataclass(frozen=True, slots=True)
class Node:
    """A value in a file. Each method reads it as one kind of thing, or raises InputError."""

    raw: yaml.Node
    file: str
    label: str  # what messages call it

    @classmethod
    def of_text(cls, text: str, label: str) -> Node:
        """A node for text from no file, such as an option, so that it is read in the same way."""
        return cls(yaml.ScalarNode("", text, yaml.Mark("", 0, 0, 0, None, 0)), "", label)

    @property
    def location(self) -> Location:
        return Location(self.file, self.line)

    @property
    def line(self) -> int:
        return int(self.raw.start_mark.line) + 1

    @property
    def is_text(self) -> bool:
        """Whether it is a scalar, such as a word, a number or nothing, and no list or mapping."""
        return isinstance(self.raw, yaml.ScalarNode)

    def called(self, label: str) -> Node:
        """The same value, under another name in messages."""
        return Node(self.raw, self.file, label)

    def error(self, cause: str, mend: str = "") -> InputError:
        return InputError(cause, mend, self.location)

    def mismatch(self, expected: str, mend: str = "") -> InputError:
        """The error for a value that is not of the `expected` kind."""
        if self.is_text:
            found = f"'{_shorten(self.raw.value)}'" if self.raw.value.strip() else "empty"
        else:
            found = "a list" if isinstance(self.raw, yaml.SequenceNode) else "a mapping"
        return self.error(f"{self.label} must be {expected}, but is {found}", mend)

    def text(self, expected: str = "text") -> str:
        """The scalar as written; it must not be blank. An error says that it must be `expected`."""
        if not self.is_text or not self.raw.value.strip():
            raise self.mismatch(expected)
        return str(self.raw.value)

    def choice(self, choices: Sequence[Word]) -> Word:
        expected = " or ".join(choices)
        text = self.text(expected)
        for choice in choices:
            if choice == text:
                return choice
        raise self.mismatch(expected, did_you_mean(text, choices))

    def integer(self, low: int = 0, high: int = LARGEST_NUMBER) -> int:
        number = parse_number(self.text("a whole number"), whole=True)
        if number is None:
            raise self.mismatch("a whole number", "Write it like 3600000, 3_600_000 or 3.6e6.")
        self._check_range(float(number), low, high)
        return int(number)

    def number(self, low: float = 0, high: float = LARGEST_NUMBER) -> float:
        number = parse_number(self.text("a number"))
        if number is None:
            raise self.mismatch("a number", "Write it like 0.25, 5000, 5_000 or 5e3.")
        self._check_range(float(number), low, high)
        return float(number)

    def share(self) -> float:
        expected = "a share from 0 to 1"
        share = parse_share(self.text(expected))
        if share is None or not 0 <= share <= 1:
            raise self.mismatch(expected, "Write it like 0.05 or 5%.")
        return share

    def size(self, low: int = 1, high: int = LARGEST_NUMBER) -> int:
        """A size such as `32 KiB`, in bytes."""
        size = parse_size(self.text("a size"))
        if size is None:
            raise self.mismatch("a size", "Write it like 64 B, 32 KiB or 1 MiB.")
        self._check_range(size, low, high)
        return size

    def items(self, each: str, *, may_be_empty: bool = False) -> list[Node]:
        """The elements of a list. `each` is what messages call one of them, such as "a column"."""
        if not isinstance(self.raw, yaml.SequenceNode):
            raise self.mismatch("a list", "Write [a, b], or start a line with '- ' for each item.")
        if not self.raw.value and not may_be_empty:
            raise self.error(f"{self.label} is an empty list", f"Add {each}.")
        return [Node(item, self.file, each) for item in self.raw.value]

    def entries(self) -> dict[str, Entry]:
        """The entries of a mapping in the order written, those of `<<: *anchor` included."""
        return self._entries({})

    def fields(self, required: Collection[str], optional: Collection[str] = ()) -> dict[str, Node]:
        """The values of a mapping, by key. A missing required key or an unknown key is an error."""
        entries = self.entries()
        for name, (key, _) in entries.items():
            if name not in required and name not in optional:
                mend = did_you_mean(name, [*required, *optional])
                if name.isdigit():
                    mend = "Inside { }, a comma ends a value: write numbers like 1_000_000."
                raise key.error(f"unknown key '{_shorten(name)}' in {self.label}", mend)
        for name in required:
            if name not in entries:
                raise self.error(f"{self.label} has no '{name}'", f"Add '{name}: ...'.")
        return {name: entry.value for name, entry in entries.items()}

    def _entries(self, merged: dict[int, dict[str, Entry] | None]) -> dict[str, Entry]:
        """Does the work of `entries`, and records its result in `merged`.

        `merged` maps the `id` of each mapping met so far to its entries, or to None while it is
        still being read, which shows a cycle.
        """
        if not isinstance(self.raw, yaml.MappingNode):
            raise self.mismatch("a mapping", "Write 'key: value' pairs; check the indentation.")
        if id(self.raw) in merged:
            if (known := merged[id(self.raw)]) is None:
                raise self.error("a mapping is merged into itself", "Remove its '<<'.")
            return known
        merged[id(self.raw)] = None
        entries: dict[str, Entry] = {}
        written: dict[str, Node] = {}
        for raw_key, raw_value in _rejoined(self.raw):
            key = Node(raw_key, self.file, "a key")
            name = key.text("a name")
            if name in written:
                cause = f"'{name}' is given twice, first on line {written[name].line}"
                raise key.error(cause, "Remove or rename one of them.")
            written[name] = key
            value = Node(raw_value, self.file, f"'{name}'")
            if raw_key.tag != _MERGE_TAG:
                entries[name] = Entry(key, value)
                continue
            several = isinstance(raw_value, yaml.SequenceNode)
            for source in value.items("a mapping to merge") if several else [value]:
                for inherited, entry in source._entries(merged).items():
                    entries.setdefault(inherited, entry)
        merged[id(self.raw)] = entries
        return entries

    def _check_range(self, number: float, low: float, high: float) -> None:
        if number < low:
            raise self.mismatch(f"at least {low:,}")
        if number > high:
            raise self.mismatch(f"at most {high:,}")


def read_document(
    path: FilePath, kind: str, required: Collection[str], optional: Collection[str] = ()
) -> dict[str, Node]:
    """The top-level fields of a YAML file. A `version` that this program cannot read is an error.

    `kind` is what messages call the file, such as "schema". `required` and `optional` are its keys.
    """
    file = os.fspath(path)
    raw = _compose(read_text(file, YAML_BYTES), file)
    if raw is None:
        mend = f"A {kind} file holds: {', '.join(required)}."
        raise InputError("the file is empty", mend, Location(file))
    root = Node(raw, file, f"the {kind} file")
    # Before the keys: those of a later version would read as misspellings.
    version = root.entries().get("version")
    if version and (number := version.value.integer()) != FORMAT_VERSION:
        raise version.value.error(
            f"this program reads version {FORMAT_VERSION} of the {kind} format, not {number}",
            "Correct the version, or upgrade hyrise-advisor.",
        )
    return root.fields(required, ("version", *optional))


def dump_document(sections: Mapping[str, object]) -> str:
    """Top-level sections as YAML. The same content gives the same bytes on every machine."""
    return yaml.dump(
        dict(sections),
        Dumper=_Dumper,
        default_flow_style=None,
        sort_keys=False,
        allow_unicode=True,
        width=100,
    )


class _Dumper(yaml.SafeDumper):
    """Not the C dumper, which wraps lines differently and is not on every machine."""

    def represent_name(self, name: str) -> yaml.ScalarNode:
        # Only double quotes keep every kind of line break.
        style = None if name.isprintable() else '"'
        return self.represent_scalar("tag:yaml.org,2002:str", name, style)


_Dumper.add_representer(str, _Dumper.represent_name)


def _compose(text: str, file: str) -> yaml.Node | None:
    """The tree of nodes, or None for an empty file."""
    try:
        _check_size(text, file)
        root: yaml.Node | None = yaml.compose(text, Loader=_LOADER)
    except yaml.reader.ReaderError as error:
        character = chr(error.character)
        line = text.count("\n", 0, max(text.find(character), 0)) + 1
        cause = f"the control character U+{ord(character):04X} is not allowed in YAML"
        raise InputError(cause, "Remove it.", Location(file, line)) from error
    except yaml.MarkedYAMLError as error:
        raise _syntax_error(error, text, file) from error
    return root


def _check_size(text: str, file: str) -> None:
    """Refuse text that nests too deeply, or has too many values once aliases are written out.

    This comes before composing, which recurses in C and would crash on such text.
    """
    sizes: dict[str, int] = {}  # the number of values under each anchor
    opened: list[tuple[str | None, int]] = []  # of each open collection: anchor, values until then
    values = 0
    for event in yaml.parse(text, Loader=_LOADER):
        values += sizes.get(event.anchor or "", 1) if isinstance(event, yaml.AliasEvent) else 1
        if isinstance(event, yaml.CollectionStartEvent):
            opened.append((event.anchor, values))
        elif isinstance(event, yaml.CollectionEndEvent):
            anchor, start = opened.pop()
            sizes[anchor or ""] = values - start
        if len(opened) > YAML_DEPTH or values > YAML_VALUES:
            what = f"nests deeper than {YAML_DEPTH} levels"
            if values > YAML_VALUES:
                what = f"holds more than {YAML_VALUES:,} values, with its aliases written out"
            where = Location(file, event.start_mark.line + 1 if event.start_mark else None)
            raise InputError(f"the file {what}, which is the limit", "Simplify it.", where)


def _syntax_error(error: yaml.MarkedYAMLError, text: str, file: str) -> InputError:
    """PyYAML's error as ours, with a mend for the usual slips."""
    lines = text.rstrip("\n").split("\n")
    line = min(error.problem_mark.line + 1, len(lines)) if error.problem_mark else 1
    cause = f"not valid YAML: {error.problem}"
    if error.context and error.context_mark and error.context_mark.line + 1 < line:
        cause += f" ({error.context} from line {error.context_mark.line + 1})"
    written = lines[line - 1]
    if "\t" in written[: len(written) - len(written.lstrip())]:
        mend = "Indent with spaces, not tabs."
    elif pasted := [n for n in (line, line - 1) if n and "\xa0" in lines[n - 1]]:
        # YAML takes it for a letter, and often stumbles only on the next line.
        mend = f"Line {pasted[0]} has a no-break space (U+00A0): type a plain one."
    elif written.startswith("```"):
        mend = "Remove the Markdown fence."
    elif "another document" in cause:
        mend = "Remove the '---': a file holds one document."
    else:
        mend = "Check indentation and brackets, and quote text that holds ': ' or starts with '*'."
    return InputError(cause, mend, Location(file, line))


def _rejoined(mapping: yaml.MappingNode) -> list[tuple[yaml.Node, yaml.Node]]:
    """The keys and values of a mapping, with a value that YAML cut within brackets joined again.

    In `{type: decimal(10, 2)}`, YAML ends the value at the comma and reads `2)` as another key.
    """
    pairs: list[tuple[yaml.Node, yaml.Node]] = []
    for key, value in mapping.value:
        if mapping.flow_style and pairs and value.value == "" and isinstance(key.value, str):
            last_key, last = pairs[-1]
            if isinstance(last.value, str) and last.value.count("(") > last.value.count(")"):
                whole = yaml.ScalarNode(last.tag, f"{last.value}, {key.value}")
                whole.start_mark, whole.end_mark = last.start_mark, last.end_mark
                pairs[-1] = (last_key, whole)
                continue
        pairs.append((key, value))
    return pairs


def _shorten(text: str) -> str:
    return text if len(text) <= 60 else f"{text[:57]}..."
