"""Writes layout.yml. Where a file is edited, its other sections keep their text and comments."""

from __future__ import annotations

import os
import re
from collections.abc import Mapping

import yaml

from hyrise_advisor.catalog import InputError, Layout
from hyrise_advisor.catalog.baseline import Baseline
from hyrise_advisor.formats.document import FORMAT_VERSION, Node, dump_document
from hyrise_advisor.formats.layout.baseline import baseline_section
from hyrise_advisor.formats.layout.reading import read_sections
from hyrise_advisor.formats.layout.rules import rules_section
from hyrise_advisor.formats.layout.tables import tables_section
from hyrise_advisor.formats.text import FilePath, read_text, write_text

_AFTER_LINE_BREAK = re.compile("(?<=[\n\x85\u2028\u2029])")  # as YAML counts lines
_WAIVERS_KEY = re.compile(r"""(^|[{,])\s*["']?waivers["']?\s*:""", re.MULTILINE)


def write_layout(path: FilePath, layout: Layout, baseline: Baseline) -> None:
    """Write a layout with its rules and its baseline.

    A file that has waivers is edited, so that they stay. Any other is overwritten whole.
    """
    sections = {"tables": tables_section(layout), "baseline": baseline_section(baseline)}
    keeps_waivers, rules = _has_waivers(path), rules_section(layout)
    # Where the file is only edited, empty rules must overwrite those that it has.
    if rules or (keeps_waivers and "rules" in read_sections(path)):
        sections = {"rules": rules, **sections}
    if keeps_waivers:
        _replace_sections(path, sections)
    else:
        write_text(path, dump_document({"version": FORMAT_VERSION, **sections}))


def write_baseline(path: FilePath, baseline: Baseline) -> None:
    """Replace the file's baseline, and nothing else."""
    _replace_sections(path, {"baseline": baseline_section(baseline)})


def _has_waivers(path: FilePath) -> bool:
    """Whether the file exists and has waivers.

    A file that is no valid YAML, as after a merge conflict, may be overwritten. But if it seems
    to have waivers, those would be lost, so that is an error.
    """
    if not os.path.isfile(path) or not _WAIVERS_KEY.search(read_text(path)):
        return False
    try:
        return "waivers" in read_sections(path)
    except InputError as error:
        cause = f"cannot keep the file's waivers: {error.cause}"
        mend = f"{error.mend} Or delete the file, and add the waivers again.".lstrip()
        raise InputError(cause, mend, error.location) from None


def _replace_sections(path: FilePath, sections: Mapping[str, object]) -> None:
    """Replace or add `sections` in the file, and leave its other lines as they are.

    If that would damage the file, it is written anew with the same content, but without comments.
    """
    kept = {name: node for name, node in read_sections(path).items() if name not in sections}
    whole = dump_document({**{name: _content(node) for name, node in kept.items()}, **sections})
    text = read_text(path)
    try:
        for name, content in sections.items():
            text = _spliced(text, name, dump_document({name: content}))
        intact = _content(_root(text)) == _content(_root(whole))
    except (yaml.YAMLError, InputError):
        intact = False
    # Replacing lines fails for YAML in braces, or with an alias into a replaced section.
    write_text(path, text if intact else whole)


def _spliced(text: str, name: str, section: str) -> str:
    """`text` with the YAML `section` in place of the section `name`, or else added at the end."""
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
    """A node as plain lists and dicts. Scalars stay text, so `on` and `010` keep their spelling."""
    if node.is_text:
        return str(node.raw.value)
    if isinstance(node.raw, yaml.SequenceNode):
        return [_content(item) for item in node.items("an item", may_be_empty=True)]
    return {name: _content(entry.value) for name, entry in node.entries().items()}


def _root(text: str) -> Node:
    """The top-level node of a layout file's text."""
    raw = yaml.compose(text, Loader=yaml.SafeLoader)
    assert raw is not None  # the file has been read before, so it is not empty
    return Node(raw, "", "the layout file")
