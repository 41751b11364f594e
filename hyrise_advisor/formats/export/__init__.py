"""A layout in forms that code can use."""

from __future__ import annotations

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
    return _TARGETS[to](schema, layout)
