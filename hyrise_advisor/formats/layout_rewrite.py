"""Replaces sections of layout.yml, and leaves the others as their author wrote them."""

from __future__ import annotations

import re
from collections.abc import Mapping

import yaml

from hyrise_advisor.catalog import InputError
from hyrise_advisor.formats.document import Node
from hyrise_advisor.formats.layout_file import dump_sections, layout_sections
from hyrise_advisor.formats.text import FilePath, read_text, write_text

_AFTER_LINE_BREAK = re.compile("(?<=[\n\x85\u2028\u2029])")  # as YAML counts lines


def rewrite_sections(path: FilePath, sections: Mapping[str, object]) -> None:
    kept = {name: node for name, node in layout_sections(path).items() if name not in sections}
    whole = dump_sections({**{name: _content(node) for name, node in kept.items()}, **sections})
    text = read_text(path)
    try:
        for name, content in sections.items():
            text = _spliced(text, name, dump_sections({name: content}))
        intact = _content(_root(text)) == _content(_root(whole))
    except (yaml.YAMLError, InputError):
        intact = False
    # A file in { }, or with an alias into a replaced section, cannot be cut by lines.
    write_text(path, text if intact else whole)


def _spliced(text: str, name: str, section: str) -> str:
    lines = _AFTER_LINE_BREAK.split(text if text.endswith("\n") else f"{text}\n")
    starts = {key: entry.key.line - 1 for key, entry in _root(text).entries().items()}
    if name not in starts:
        return "".join([*lines, section])
    start = starts[name]
    end = min((line for line in starts.values() if line > start), default=len(lines))
    while lines[end - 1].startswith("#") or not lines[end - 1].strip():
        end -= 1  # comments and blank lines above a section belong to it
    return "".join([*lines[:start], section, *lines[end:]])


def _content(node: Node) -> object:
    """With every scalar as text, so that a column `on` or `010` is written back as it was."""
    if node.is_text:
        return str(node.raw.value)
    if isinstance(node.raw, yaml.SequenceNode):
        return [_content(item) for item in node.items("an item", may_be_empty=True)]
    return {name: _content(entry.value) for name, entry in node.entries().items()}


def _root(text: str) -> Node:
    raw = yaml.compose(text, Loader=yaml.SafeLoader)
    assert raw is not None  # it has tables
    return Node(raw, "", "the layout file")
