"""Writes a layout as code: C structs, numpy dtypes, or the header of a HYRISE table file.

Each form is one file with one function from a schema and a layout to text, listed in `FORMS`.
`fields.py` has what they share, and `numpy_module.py` is the shortest to start with.
"""

from __future__ import annotations

from dataclasses import replace

from hyrise_advisor.catalog import InputError, Layout, Schema, did_you_mean
from hyrise_advisor.export.c_header import c_header
from hyrise_advisor.export.fields import Export
from hyrise_advisor.export.hyrise_header import hyrise_header
from hyrise_advisor.export.numpy_module import numpy_module

FORMS = {"hyrise": hyrise_header, "c": c_header, "numpy": numpy_module}


def export(schema: Schema, layout: Layout, to: str) -> Export:
    """The layout's containers as text in the form `to`: "hyrise", "c" or "numpy".

    Its warnings name what the form cannot express, such as encodings and filters.
    """
    if to not in FORMS:
        raise InputError(f"unknown export target '{to}'", did_you_mean(to, FORMS))
    exported = FORMS[to](schema, layout)
    left_out = (
        f"the {to} export holds only the containers of '{name}', for rows that are not frozen; it "
        f"cannot express: {', '.join(layout.storage[name].as_keys())}"
        for name in layout.tables
        if name in layout.storage
    )
    return replace(exported, warnings=(*exported.warnings, *left_out))
