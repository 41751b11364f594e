"""The rules that a layout was found under, in layout.yml and on the command line."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

import yaml

from hyrise_advisor.catalog import NO_RULES, ColumnName, InputError, Rules, Schema
from hyrise_advisor.formats.document import Node
from hyrise_advisor.formats.names import read_qualified_column

_KEYS = ("max_padding", "max_containers", "together", "apart", "memory_budget")


def read_budget(node: Node | None) -> int | None:
    budget = node.fields((), _KEYS).get("memory_budget") if node else None
    return budget.size(0) if budget else None


def read_rules(node: Node | None, schema: Schema) -> Rules:
    if node is None:
        return NO_RULES
    fields = node.fields((), _KEYS)
    together, apart = (
        tuple(
            _group(group.items("a column"), schema)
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


def rules_section(rules: Rules, budget: int | None) -> dict[str, object]:
    section = {
        "max_padding": rules.max_padding,
        "max_containers": rules.max_containers,
        "together": [list(map(str, group)) for group in rules.together] or None,
        "apart": [list(map(str, group)) for group in rules.apart] or None,
        "memory_budget": budget,
    }
    return {key: value for key, value in section.items() if value is not None}


def parse_pins(
    texts: Iterable[str], option: str, schema: Schema
) -> tuple[tuple[ColumnName, ...], ...]:
    """Each text is `table.a,b` or `table.a,table.b`."""
    groups = []
    for text in texts:
        first, *others = (name.strip() for name in text.split(","))
        table = first.rpartition(".")[0]
        names = [first, *(name if "." in name else f"{table}.{name}" for name in others)]
        mark = yaml.Mark(option, 0, 0, 0, None, 0)
        try:
            groups.append(
                _group(
                    [Node(yaml.ScalarNode("", n, mark), option, "a column") for n in names], schema
                )
            )
        except InputError as error:
            raise InputError(f"{option}: {error.cause}", error.mend) from None
    return tuple(groups)


def rule_options(rules: Rules) -> list[str]:
    words = [] if rules.max_padding is None else ["--max-padding", f"{100 * rules.max_padding:g}%"]
    words += ["--max-containers", str(rules.max_containers)] if rules.max_containers else []
    for option, groups in (("--together", rules.together), ("--apart", rules.apart)):
        words += (word for group in groups for word in (option, ",".join(map(str, group))))
    return words


def _group(nodes: Sequence[Node], schema: Schema) -> tuple[ColumnName, ...]:
    names = tuple(dict.fromkeys(read_qualified_column(node, schema.tables) for node in nodes))
    if len(names) < 2 or len({name.table for name in names}) > 1:
        raise nodes[0].error(
            "a pin needs two or more columns of one table", "List them like t.a,t.b."
        )
    return names
