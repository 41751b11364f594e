"""Files to catalog objects, and back."""

from hyrise_advisor.formats.layout_file import load_layout
from hyrise_advisor.formats.machine_file import load_machine
from hyrise_advisor.formats.schema_file import load_schema
from hyrise_advisor.formats.text import FilePath, read_text, write_text
from hyrise_advisor.formats.workload_file import load_workload

__all__ = [
    "FilePath",
    "load_layout",
    "load_machine",
    "load_schema",
    "load_workload",
    "read_text",
    "write_text",
]
