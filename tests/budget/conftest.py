import csv

import pytest

from hyrise_advisor import load
from hyrise_advisor.measure.data.generator import Generator
from hyrise_advisor.measure.data.scaling import scaled_schema
from tests import sample

SCHEMA = """
tables:
  events:
    rows: 270_000
    key: [id]
    sorted_by: [id]
    indexes: [[note]]
    columns:
      id: {type: bigint, min: 1, max: 270_000}
      person: {type: int, references: people.id}
      token: {type: bigint, distinct: 270_000, min: 1, max: 9_000_000_000}
      day: {type: date, min: 2024-01-01, max: 2024-12-31}
      state: {type: varchar(8), distinct: 4, nulls: 5%}
      price: {type: "decimal(12, 2)", min: 0, max: 99.99, nulls: 5%}
      score: {type: double, min: -5, max: 5, distinct: 41}
      flag: boolean
      note: {type: text, distinct: 30_000}
  people:
    rows: 20_000
    key: [id]
    columns:
      id: int
      name: {type: varchar(20), distinct: 15_000}
      age: {type: int, min: 0, max: 99}
"""
QUERIES = {
    "one": (300, "select * from events where id = 77"),
    "of_person": (40, "select day, price from events where person = 5"),
    "by_token": (1, "select count(*) from events where token = 1"),
    "report": (1, "select state, sum(price) from events where day >= '2024-11-01' group by 1"),
    "join": (1, "select max(name) from events e join people p on p.id = person where age = 3"),
}


@pytest.fixture(scope="session")
def folder(tmp_path_factory):
    """A project with data files."""
    folder, schema = tmp_path_factory.mktemp("budget"), sample.load(SCHEMA)
    (folder / "schema.yml").write_text(SCHEMA)
    lines = (f'  - {{name: {n}, weight: {w}, sql: "{sql}"}}\n' for n, (w, sql) in QUERIES.items())
    (folder / "workload.yml").write_text("queries:\n" + "".join(lines))
    (folder / "data").mkdir()
    generator = Generator(scaled_schema(schema, 1, {}), schema, [])
    for name, table in schema.tables.items():
        columns = [vector.to_python() for _, vector in generator.columns(table)]
        with open(folder / "data" / f"{name}.csv", "w", newline="") as file:
            csv.writer(file).writerows([table.column_names, *zip(*columns, strict=True)])
    return folder


@pytest.fixture(scope="session")
def with_data(folder):
    return load(folder / "schema.yml", folder / "workload.yml", data=folder / "data")


@pytest.fixture(scope="session")
def without_data(folder):
    return load(folder / "schema.yml", folder / "workload.yml")
