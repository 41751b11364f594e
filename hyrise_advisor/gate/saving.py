"""Writes a layout file's baseline. Its waivers are the user's, and stay."""

from __future__ import annotations

import os
import re

from hyrise_advisor.catalog import DEFAULT_MACHINE, InputError, Machine, Schema, Workload
from hyrise_advisor.formats import FilePath, read_text, write_text
from hyrise_advisor.formats.baseline import baseline_section
from hyrise_advisor.formats.document import FORMAT_VERSION
from hyrise_advisor.formats.layout_file import dump_sections, layout_sections, tables_section
from hyrise_advisor.formats.layout_rewrite import rewrite_sections
from hyrise_advisor.formats.rules import rules_section
from hyrise_advisor.gate.committed import read_committed
from hyrise_advisor.gate.recording import record
from hyrise_advisor.results.advice import Advice

_WAIVERS_KEY = re.compile(r"""(^|[{,])\s*["']?waivers["']?\s*:""", re.MULTILINE)


def save_layout(path: FilePath, advice: Advice) -> None:
    """Write the advised layout, with its costs as the baseline."""
    sections = {
        "tables": tables_section(advice.layout),
        "baseline": baseline_section(record(advice)),
    }
    keeps_waivers = _has_waivers(path)
    rules = rules_section(advice.rules, advice.layout.budget)
    if rules or (keeps_waivers and "rules" in layout_sections(path)):
        sections = {"rules": rules, **sections}
    if keeps_waivers:
        rewrite_sections(path, sections)
    else:
        write_text(path, dump_sections({"version": FORMAT_VERSION, **sections}))


def update_baseline(
    schema: Schema, workload: Workload, path: FilePath, *, machine: Machine = DEFAULT_MACHINE
) -> bool:
    """Accept today's costs for the layout as it is. False if drift leaves nothing to price."""
    advice = read_committed(path, schema).priced(schema, workload, machine)
    if advice is not None:
        rewrite_sections(path, {"baseline": baseline_section(record(advice))})
    return advice is not None


def _has_waivers(path: FilePath) -> bool:
    """A file that is no valid YAML, as after a merge conflict, may go unless waivers go too."""
    if not os.path.isfile(path) or not _WAIVERS_KEY.search(read_text(path)):
        return False
    try:
        return "waivers" in layout_sections(path)
    except InputError as error:
        cause = f"cannot keep the file's waivers: {error.cause}"
        mend = f"{error.mend} Or delete the file, and add the waivers again.".lstrip()
        raise InputError(cause, mend, error.location) from None
