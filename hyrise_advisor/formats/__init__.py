"""The program's own four YAML files, in and out: schema, workload, layout and machine profile.

Each has one module, and the layout file a package. They share `document.py`, which reads YAML as
nodes that know their line, so that every error can name one. `text.py` turns files into text and
back for the whole program. Start with `schema_file.py`. Other tools' files are read in `sources`.
"""

from hyrise_advisor.formats.machine_file import load_machine
from hyrise_advisor.formats.schema_file import load_schema
from hyrise_advisor.formats.text import FilePath, read_text, write_text
from hyrise_advisor.formats.workload_file import load_workload

__all__ = ["FilePath", "load_machine", "load_schema", "load_workload", "read_text", "write_text"]
