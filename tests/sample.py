"""A small schema with every kind of column, NULLs, keys and indexes."""

import tempfile
from pathlib import Path

from hyrise_advisor.formats import load_schema, load_workload

SCHEMA = """
tables:
  people:
    rows: 300
    key: [id]
    indexes: [[city], [born]]
    columns:
      id: int
      name: {type: varchar(20), distinct: 120, nulls: 10%}
      city: {type: varchar(20), distinct: 12, nulls: 5%}
      born: {type: date, min: 1990-01-01, max: 1991-12-31, nulls: 10%}
      score: {type: double, min: -5, max: 5, distinct: 41, nulls: 10%}
      vip: {type: boolean, nulls: 10%}
      boss: {type: int, references: people.id, distinct: 20, nulls: 20%}
      badge: {type: mediumint, min: -900000, max: 900000}
      blob: {width: 24}
  sales:
    rows: 2000
    key: [id]
    sorted_by: [id]
    indexes: [[person, day]]
    columns:
      id: bigint
      person: {type: int, references: people.id, distinct: 250, nulls: 5%}
      day: {type: date, min: 2024-01-01, max: 2024-12-31}
      seen: {type: timestamp, min: 2024-01-01 00:00:00, max: 2024-12-31 00:00:00}
      units: {type: smallint, min: -3, max: 9, nulls: 10%}
      price: {type: "decimal(9, 2)", min: 0, max: 99.99, nulls: 5%}
      state: {type: varchar(8), distinct: 4}
      narrow: {type: int, width: 1, min: 1000, max: 90000, distinct: 200}
  lines:
    rows: 5000
    key: [sale, number]
    sorted_by: [sale, number]
    columns:
      sale: {type: bigint, references: sales.id}
      number: {type: tinyint, min: 1, max: 4}
      amount: {type: "decimal(12, 3)", min: -10, max: 500, nulls: 5%}
"""


def load(schema_text, workload_text=None):
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder, "file.yml")
        file.write_text(schema_text)
        schema = load_schema(file)
        if workload_text is None:
            return schema
        file.write_text(workload_text)
        return schema, load_workload(file, schema)
