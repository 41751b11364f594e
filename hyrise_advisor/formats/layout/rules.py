"""The `rules` of layout.yml: the limits and the memory budget that the layout was found under."""

from __future__ import annotations

from collections.abc import Sequence

from hyrise_advisor.catalog import NO_RULES, ColumnName, Layout, Rules, Schema
from hyrise_advisor.formats.document import Node
from hyrise_advisor.formats.names import read_qualified_column

_KEYS = ("max_padding", "max_containers", "together", "apart", "memory_budget")


def read_budget(node: Node | None) -> int | None:
    """The memory budget in bytes from the `rules` section `node`, or None if either is missing."""
    budget = node.fields((), _KEYS).get("memory_budget") if node else None
    return budget.size(0) if budget else None


def read_rules(node: Node | None, schema: Schema) -> Rules:
    """The rules in the section `node`, apart from its budget. None means no such section."""
    if node is None:
        return NO_RULES
    fields = node.fields((), _KEYS)
    together, apart = (
        tuple(
            _read_pin(group.items("a column"), schema)
            for group in fields[key].items("a list of columns")
        )
        if key in fields
        else ()
        for key in ("together", "apart")
    )
    return Rules(
        fields["max_padding"].number() if "max_padding" in fields else None,
        fields["max_containers"].integer(1) if "max_containers" in fields else None,
        together,
        apart,
    )


def rules_section(layout: Layout) -> dict[str, object]:
    """The layout's rules and budget as plain data, ready to be dumped. It is empty without any."""
    rules = layout.rules
    section = {
        "max_padding": rules.max_padding,
        "max_containers": rules.max_containers,
        "together": [list(map(str, group)) for group in rules.together] or None,
        "apart": [list(map(str, group)) for group in rules.apart] or None,
        "memory_budget": layout.budget,
    }
    return {key: value for key, value in section.items() if value is not None}


def parse_pin(names: Sequence[str], schema: Schema) -> tuple[ColumnName, ...]:
    """A pin from the command line, checked as one in the file is. Each name is `table.column`."""
    return _read_pin([Node.of_text(name, "a column") for name in names], schema)


def _read_pin(nodes: Sequence[Node], schema: Schema) -> tuple[ColumnName, ...]:
    """A group of columns to keep together or apart."""
    names = tuple(dict.fromkeys(read_qualified_column(node, schema.tables) for node in nodes))
    if len(names) < 2 or len({name.table for name in names}) > 1:
        raise nodes[0].error(
            "a pin needs two or more columns of one table", "List them like t.a,t.b."
        )
    return names
