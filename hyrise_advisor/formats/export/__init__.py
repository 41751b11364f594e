"""A layout in forms that code can use."""

from __future__ import annotations

from dataclasses import replace

from hyrise_advisor.catalog import InputError, Layout, Schema, did_you_mean
from hyrise_advisor.formats.export.c_header import c_header
from hyrise_advisor.formats.export.fields import Export
from hyrise_advisor.formats.export.hyrise_header import hyrise_header
from hyrise_advisor.formats.export.numpy_module import numpy_module

_TARGETS = {"hyrise": hyrise_header, "c": c_header, "numpy": numpy_module}


def export(schema: Schema, layout: Layout, to: str) -> Export:
    """The tables of `layout` for `to`: "hyrise", "c" or "numpy"."""
    if to not in _TARGETS:
        raise InputError(f"unknown export target '{to}'", did_you_mean(to, _TARGETS))
    exported = _TARGETS[to](schema, layout)
    lost = (
        f"the {to} export holds only the containers of '{name}', for rows that are not frozen; it "
        f"cannot express: {', '.join(layout.storage[name].spelled_out())}"
        for name in layout.tables
        if name in layout.storage
    )
    return replace(exported, warnings=(*exported.warnings, *lost))
