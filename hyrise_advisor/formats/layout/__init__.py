"""layout.yml, which is read and written here and nowhere else.

It has four sections, each with a module of that name: `tables`, `rules`, `baseline` and `waivers`.
`storage.py` has the keys that a table gets under a memory budget. Start with `reading.py`.
"""

from hyrise_advisor.formats.layout.reading import (
    LayoutFile,
    load_layout,
    read_earlier_layout,
    read_layout_file,
)
from hyrise_advisor.formats.layout.writing import write_baseline, write_layout

__all__ = [
    "LayoutFile",
    "load_layout",
    "read_earlier_layout",
    "read_layout_file",
    "write_baseline",
    "write_layout",
]
