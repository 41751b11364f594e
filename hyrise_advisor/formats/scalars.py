"""Values as YAML, for the schema and workload files that `import` writes.

People edit those files, so this program lays them out itself, and not with PyYAML's dumper.
"""

from __future__ import annotations

import json
import re
from collections.abc import Iterable
from decimal import Decimal

from hyrise_advisor.catalog import Value

_PLAIN = re.compile(r"[^\W\d][\w.]*(?: \w+)*(?:\(\w+\))?")
_SPECIAL = {"y", "n", "yes", "no", "on", "off", "true", "false", "null"}


def yaml_text(text: str) -> str:
    """Text, quoted wherever some YAML reader might take it for anything else."""
    if _PLAIN.fullmatch(text) and text.lower() not in _SPECIAL:
        return text
    quoted = json.dumps(text, ensure_ascii=False)
    return "".join(c if c.isprintable() else f"\\U{ord(c):08x}" for c in quoted)


def yaml_value(value: Value) -> str:
    """A value as YAML. Large whole numbers get underscores, to be easier to read."""
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, int) or (
        isinstance(value, float) and value.is_integer() and abs(value) < 1e15
    ):
        return f"{int(value):_}" if abs(value) > 9999 else str(int(value))
    if isinstance(value, Decimal):
        return f"{value:f}"
    return repr(value) if isinstance(value, float) else yaml_text(str(value))


def yaml_list(names: Iterable[str]) -> str:
    return f"[{', '.join(map(yaml_text, names))}]"


def yaml_sql(sql: str, indent: str) -> str:
    """The key `sql` and its statement: as a block of lines, unless it has control characters."""
    lines = sql.strip().split("\n")
    if not all(line.replace("\t", " ").isprintable() for line in lines):
        return f"{indent}sql: {yaml_text(sql)}"
    return "\n".join([f"{indent}sql: |", *(f"{indent}  {line}" if line else "" for line in lines)])
