"""Seeded schemas and SQL workloads for one wide table, with layouts to compare on them."""

import tempfile
from pathlib import Path

import numpy as np
import yaml

from hyrise_advisor import load, recommend
from hyrise_advisor.catalog import Container, Layout, column_layout, row_layout

TYPES = ("int", "int", "int", "bigint", "bigint", "smallint")


def loaded(tables, queries):
    with tempfile.TemporaryDirectory() as folder:
        files = Path(folder, "schema.yml"), Path(folder, "workload.yml")
        for file, content in zip(files, ({"tables": tables}, {"queries": queries}), strict=True):
            file.write_text(yaml.safe_dump(content, sort_keys=False))
        sources = load(*files)
    return sources.schema, sources.workload


def seeded(seed, size):
    """A table of about `size` bytes under lookups, ranges, scans, filters and writes."""
    random = np.random.default_rng(seed)
    names = [f"c{number}" for number in range(random.integers(12, 60))]
    columns = {name: {"type": str(random.choice(TYPES)), "min": 0, "max": 9999} for name in names}
    rows = int(size / (5.2 * len(names) + 8))
    table = {
        "rows": rows,
        "key": ["id"],
        "sorted_by": ["id"],
        "indexes": [["owner"]],
        "columns": {"id": "int", "owner": {"type": "int", "distinct": rows // 8}, **columns},
    }

    def some(least, most):
        return random.choice(names, random.integers(least, most + 1), replace=False).tolist()

    def sums(most):
        return ", ".join(f"sum({name})" for name in some(1, most))

    def below(name, least, most):
        return f"{name} < {round(10 ** random.uniform(least, most))}"

    first, second, third = some(3, 3)
    start = int(random.integers(rows // 2))
    lookups = 10 ** random.uniform(3, 5)
    statements = {
        "whole_row": (lookups, "select * from t where id = ?"),
        "part_of_row": (lookups, f"select {', '.join(some(2, 8))} from t where id = ?"),
        "by_owner": (lookups / 8, f"select {', '.join(some(1, 6))} from t where owner = ?"),
        "insert": (lookups / 4, f"insert into t values ({', '.join('?' * (len(names) + 2))})"),
        "scan": (1, f"select {sums(3)} from t"),
        "filter": (1, f"select {sums(4)} from t where {below(first, 1.5, 3.5)}"),
        "chain": (
            1,
            f"select {sums(3)} from t where {below(second, 2.5, 3.5)} and {below(third, 3.5, 3.9)}",
        ),
        "range": (4, f"select {sums(5)} from t where id between {start} and {start + rows // 20}"),
    }
    queries = [{"name": n, "weight": round(w), "sql": sql} for n, (w, sql) in statements.items()]
    return loaded({"t": table}, queries)


def layouts_for(schema, workload, machine, seed):
    """The advice, rows, columns, and two random hybrids."""
    random = np.random.default_rng(seed)

    def hybrid(containers):
        parts = np.array_split(random.permutation(schema.tables["t"].column_names), containers)
        return Layout({"t": tuple(Container(tuple(part.tolist())) for part in parts)})

    advised = recommend(schema, workload, machine=machine).layout
    return [advised, row_layout(schema), column_layout(schema), hybrid(3), hybrid(7)]
