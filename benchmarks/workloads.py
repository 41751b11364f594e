"""Seeded schemas and SQL workloads for one wide table, with layouts to compare on them."""

import tempfile
from pathlib import Path

import numpy as np
import yaml

from hyrise_advisor import load, recommend
from hyrise_advisor.catalog import Container, Layout, column_layout, row_layout

TYPES = ("int", "int", "int", "bigint", "bigint", "smallint")  # drawn evenly
MEAN_WIDTH = 5.2  # bytes of a column of those types, roughly


def loaded(tables, queries):
    """A schema and a workload from the `tables` and `queries` of their YAML files."""
    with tempfile.TemporaryDirectory() as folder:
        files = Path(folder, "schema.yml"), Path(folder, "workload.yml")
        for file, content in zip(files, ({"tables": tables}, {"queries": queries}), strict=True):
            file.write_text(yaml.safe_dump(content, sort_keys=False))
        sources = load(*files)
    return sources.schema, sources.workload


def seeded(seed, size):
    """A random schema of one table `t` of about `size` bytes, and a workload on it.

    The workload has lookups, an insert, a scan, filters and a range, whatever the seed.
    """
    random = np.random.default_rng(seed)
    names = [f"c{number}" for number in range(random.integers(12, 60))]
    columns = {name: {"type": str(random.choice(TYPES)), "min": 0, "max": 9999} for name in names}
    rows = int(size / (MEAN_WIDTH * len(names) + 8))  # `id` and `owner` take 8
    table = {
        "rows": rows,
        "key": ["id"],
        "sorted_by": ["id"],
        "indexes": [["owner"]],
        "columns": {"id": "int", "owner": {"type": "int", "distinct": rows // 8}, **columns},
    }

    def some(least, most):
        """From `least` to `most` random column names."""
        return random.choice(names, random.integers(least, most + 1), replace=False).tolist()

    def sums(most):
        """A select list that sums up to `most` random columns."""
        return ", ".join(f"sum({name})" for name in some(1, most))

    def below(name, least_power, most_power):
        """A predicate `name < n`, where n lies between these two powers of ten."""
        return f"{name} < {round(10 ** random.uniform(least_power, most_power))}"

    first, second, third = some(3, 3)
    start = int(random.integers(rows // 2))
    lookup_weight = 10 ** random.uniform(3, 5)
    statements = {
        "whole_row": (lookup_weight, "select * from t where id = ?"),
        "part_of_row": (lookup_weight, f"select {', '.join(some(2, 8))} from t where id = ?"),
        "by_owner": (lookup_weight / 8, f"select {', '.join(some(1, 6))} from t where owner = ?"),
        "insert": (
            lookup_weight / 4,
            f"insert into t values ({', '.join('?' * (len(names) + 2))})",
        ),
        "scan": (1, f"select {sums(3)} from t"),
        "filter": (1, f"select {sums(4)} from t where {below(first, 1.5, 3.5)}"),
        "chain": (
            1,
            f"select {sums(3)} from t where {below(second, 2.5, 3.5)} and {below(third, 3.5, 3.9)}",
        ),
        "range": (4, f"select {sums(5)} from t where id between {start} and {start + rows // 20}"),
    }
    queries = [
        {"name": name, "weight": round(weight), "sql": sql}
        for name, (weight, sql) in statements.items()
    ]
    return loaded({"t": table}, queries)


def layouts_for(schema, workload, machine, seed):
    """Five layouts to compare: the advice, rows, columns, and two random hybrids."""
    random = np.random.default_rng(seed)

    def hybrid(containers):
        parts = np.array_split(random.permutation(schema.tables["t"].column_names), containers)
        return Layout({"t": tuple(Container(tuple(part.tolist())) for part in parts)})

    advised = recommend(schema, workload, machine=machine).layout
    return [advised, row_layout(schema), column_layout(schema), hybrid(3), hybrid(7)]
