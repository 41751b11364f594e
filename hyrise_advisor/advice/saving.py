"""Saves advice to a layout file, with its costs as the baseline for the gate."""

from __future__ import annotations

from hyrise_advisor.advice.recording import record
from hyrise_advisor.advice.target import price
from hyrise_advisor.catalog import Options, Schema, Workload
from hyrise_advisor.formats import FilePath
from hyrise_advisor.formats.layout import read_layout_file, write_baseline, write_layout
from hyrise_advisor.results.advice import Advice


def save_layout(path: FilePath, advice: Advice) -> None:
    """Write the advised layout, with its costs as the baseline. The file's waivers are kept."""
    write_layout(path, advice.layout, record(advice))


def update_baseline(schema: Schema, workload: Workload, path: FilePath, options: Options) -> bool:
    """Write today's costs into the layout file as its baseline, and leave its layout as it is.

    Returns False, and writes nothing, if drift leaves no layout to price.
    """
    saved = read_layout_file(path, schema)
    if saved.layout is None:
        return False
    advice = price(schema, workload, saved.layout, saved.recorded_options(options))
    write_baseline(path, record(advice))
    return True
