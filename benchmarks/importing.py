"""How advice from SQL scales: TPC-DS where the corpus is present, and a very large schema."""

import random
import tempfile
from pathlib import Path

from process import advise, warm

TPCDS = Path(__file__).parents[2] / "shared" / "corpus" / "tpcds"
TYPES = ("int", "bigint", "varchar(40)", "date", "decimal(12, 2)", "smallint")


def write_sources(folder, tables):
    """Write schema.sql and queries.sql, for so many `tables` of 10 to 40 random columns.

    Each table has a lookup, a scan, a report, a join and an update.
    """
    chance = random.Random(0)
    ddl, queries = [], []
    for number in range(tables):
        names = [f"c{n}" for n in range(chance.randint(10, 40))]
        table, parent = f"t{number}", f"t{chance.randrange(max(number, 1))}"
        columns = ", ".join(f"{name} {chance.choice(TYPES)}" for name in names)
        ddl.append(
            f"create table {table} (id int primary key, up int references {parent}, {columns});"
        )
        tested, grouped, aggregated, joined, filtered, updated = (
            chance.choice(names) for _ in range(6)
        )
        queries += [
            f"-- weight: 5000\nselect * from {table} where id = ?;",
            f"select {', '.join(chance.sample(names, 4))} from {table} where {tested} = ?;",
            f"select {grouped}, count(*), max({aggregated}) from {table} "
            f"where {tested} > ? group by {grouped};",
            f"select x.{joined}, y.c1 from {table} x join {parent} y on x.up = y.id "
            f"where x.{filtered} = ?;",
            f"-- weight: 500\nupdate {table} set {updated} = ? where id = ?;",
        ]
    Path(folder, "schema.sql").write_text("\n".join(ddl))
    Path(folder, "queries.sql").write_text("\n".join(queries))


if TPCDS.is_dir():
    run = warm(
        "recommend", "schema.sql", "queries.sql", "--rows", "rows.csv", folder=TPCDS, repeats=1
    )
    print(f"TPC-DS: {run.seconds:.1f} s")
seconds = []
for tables in (200, 2000):
    with tempfile.TemporaryDirectory() as folder:
        write_sources(folder, tables)
        run = advise("recommend", "schema.sql", "queries.sql", folder=folder)
        seconds.append(run.seconds)
        print(f"{tables} tables, {5 * tables} queries: {run.seconds:.1f} s, {run.peak_mib:.0f} MiB")
print(f"ten times the input takes {seconds[1] / seconds[0]:.1f} times as long")
