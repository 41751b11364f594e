"""Which columns draw their generated values from which others.

A column that references another, its parent, takes some of the parent's values. Following the
references leads to a root: the column that makes up the values for all that lead to it.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import replace

from hyrise_advisor.catalog import Column, ColumnName, Schema
from hyrise_advisor.planner import plan as p
from hyrise_advisor.planner.estimation.facts import column_facts
from hyrise_advisor.planner.estimation.selectivity import Statistics
from hyrise_advisor.planner.expressions import Expr


def reference_roots(schema: Schema) -> dict[ColumnName, ColumnName]:
    """The root of each column. A column that references nothing is its own root.

    Where references run in a cycle, the root is the cycle's first column by name.
    """
    parents = {
        ColumnName(table.name, column.name): column.references
        for table in schema.tables.values()
        for column in table.columns
    }
    roots = {name: name for name in parents}
    references = [(child, parent) for child, parent in parents.items() if parent]
    if references:
        import networkx as nx  # slow to import

        graph: nx.DiGraph[ColumnName] = nx.DiGraph(references)
        # A column has at most one parent, so each chain ends in one column or in one cycle.
        for end in nx.attracting_components(graph):
            root = min(end)
            roots |= dict.fromkeys(nx.ancestors(graph, root), root)
    return roots


def with_joins_as_references(schema: Schema, plans: Iterable[p.Plan]) -> Schema:
    """The schema with references added, so that the columns that a plan joins share a root.

    The planner assumes that joined columns hold the same values. Generated apart, they would
    seldom match. Columns of different kinds of type, such as a text and an integer, stay apart.
    """
    roots = reference_roots(schema)
    for plan in plans:
        origin = Statistics(schema, plan.tables, plan.lineage, {}).origin
        for left_side, right_side in _equalities(plan):
            left, right = origin(left_side), origin(right_side)
            if left and right and roots[left] != roots[right]:
                schema = _with_reference_between(schema, roots[left], roots[right])
                roots = reference_roots(schema)
    return schema


def _equalities(plan: p.Plan) -> Iterator[tuple[Expr, Expr]]:
    """The two sides of each equality that a join or an index lookup matches on."""
    for node in p.nodes(plan.root):
        if isinstance(node, p.Join):
            yield from zip(node.left_keys, node.right_keys, strict=True)
        elif isinstance(node, p.Lookup):
            yield from ((test.args[0], test.args[1]) for test in node.conditions if test.op == "=")


def _with_reference_between(schema: Schema, first: ColumnName, second: ColumnName) -> Schema:
    """The schema in which one of the two columns references the other.

    It is unchanged if their types are of different kinds. The parent is the column that looks more
    like a key. If its number of distinct values is only a guess, it is made unique, so that each
    row of the child finds exactly one partner.
    """
    if schema.column(first).type.kind is not schema.column(second).type.kind:
        return schema

    def likeness_to_a_key(name: ColumnName) -> tuple[bool, float, int]:
        """A sort key: known statistics rank first, then more distinct values, then fewer rows."""
        facts = column_facts(schema, name)
        known_distinct = 0 if facts.guessed else facts.distinct
        return not facts.guessed, known_distinct, -schema.tables[name.table].rows

    child, parent = sorted((first, second), key=likeness_to_a_key)
    if column_facts(schema, parent).guessed:
        unique = replace(schema.column(parent), distinct=max(1, schema.tables[parent.table].rows))
        schema = _with_column(schema, parent.table, unique)
    return _with_column(schema, child.table, replace(schema.column(child), references=parent))


def _with_column(schema: Schema, table_name: str, changed: Column) -> Schema:
    """The schema in which `changed` replaces the table's column of the same name."""
    table = schema.tables[table_name]
    columns = tuple(changed if each.name == changed.name else each for each in table.columns)
    return replace(schema, tables={**schema.tables, table_name: replace(table, columns=columns)})
