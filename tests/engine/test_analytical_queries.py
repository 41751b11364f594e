"""Join-heavy analytical queries against DuckDB, on seeded data for the schema in `concerts/`.

Both sides load the same CSV files. Every query has a total order, so rows are compared in order.
"""

import csv
import datetime
import re
from pathlib import Path
from random import Random

import duckdb
import numpy as np
import pytest

from hyrise_advisor import load
from hyrise_advisor.catalog import column_layout, row_layout
from hyrise_advisor.engine import build_databases
from hyrise_advisor.engine.tuning import Tuning
from tests.oracle import assert_same_rows, random_design, random_layout, run

FOLDER = Path(__file__).with_name("concerts")
QUERIES = dict(re.findall(r"-- name: (\w+)\n(.*?);", (FOLDER / "queries.sql").read_text(), re.S))

TOWNS, HALLS, ENSEMBLES, PLAYERS, COMPOSERS, WORKS, CONCERTS = 40, 70, 50, 600, 60, 900, 4000
COUNTRIES = ["Arvenia", "Belmark", "Corland", "Dravia", "Estmoor"]
KINDS = ["orchestra", "choir", "quartet", "brass band"]
INSTRUMENTS = ["violin", "cello", "flute", "horn", "piano", "voice"]
FORMS = ["Overture", "Symphony", "Sonata", "Suite", "Mass"]


def concert_tables(random):
    """The rows of each table. Some rows are popular, some never referred to, and some keys NULL."""

    def popular(rows):
        return int(rows * random.random() ** 3)

    def or_null(value, share):
        return None if random.random() < share else value

    def day(first_year, years):
        return datetime.date(first_year, 1, 1) + datetime.timedelta(between(0, 365 * years))

    def money(most):
        return f"{random.uniform(5, most):.2f}"

    pick, between, any_of = random.choice, random.randint, random.randrange
    seats = [between(150, 2400) for _ in range(HALLS)]
    return {
        "towns": [(n, f"Town {n}", pick(COUNTRIES), any_of(3) == 0) for n in range(TOWNS)],
        "halls": [
            (n, any_of(TOWNS), f"Hall {n}", seats[n], or_null(day(1850, 170), 0.1))
            for n in range(HALLS)
        ],
        "ensembles": [(n, any_of(TOWNS), f"Ensemble {n}", pick(KINDS)) for n in range(ENSEMBLES)],
        "players": [
            (
                n,
                or_null(any_of(ENSEMBLES), 0.1),
                or_null(popular(PLAYERS), 0.3),
                pick(INSTRUMENTS),
                or_null(money(9000), 0.1),
            )
            for n in range(PLAYERS)
        ],
        "composers": [
            (n, or_null(any_of(TOWNS), 0.1), f"Composer {n}", between(1600, 1990))
            for n in range(COMPOSERS)
        ],
        "works": [
            (n, or_null(popular(COMPOSERS), 0.05), f"{pick(FORMS)} no. {n}", between(3, 70))
            for n in range(WORKS)
        ],
        "concerts": [
            (
                n,
                hall := popular(HALLS),
                any_of(ENSEMBLES),
                day(2021, 3),
                or_null(between(0, seats[hall]), 0.05),
                money(120),
            )
            for n in range(CONCERTS)
        ],
        "performances": [
            (
                concert,
                slot + 1,
                popular(WORKS),
                or_null(popular(PLAYERS), 0.5),
                or_null(between(2, 20) / 4, 0.4),
            )
            for concert in range(CONCERTS)
            for slot in range(between(0, 5))
        ],
    }


@pytest.fixture(scope="module")
def concerts(tmp_path_factory):
    """The schema, a database for each of four layouts, and DuckDB with the same rows."""
    data = tmp_path_factory.mktemp("concerts")
    duck = duckdb.connect(config={"threads": 1})
    duck.execute(
        re.sub(r"references \w+ \(id\)|create index.*", "", (FOLDER / "schema.sql").read_text())
    )
    for name, rows in concert_tables(Random(0)).items():
        path = data / f"{name}.csv"
        with path.open("w", newline="") as file:
            csv.writer(file).writerows([duck.table(name).columns, *rows])
        duck.execute(f"copy {name} from '{path}' (header)")
    sources = load(FOLDER / "schema.sql", FOLDER / "queries.sql", data=data)
    schema, random = sources.schema, np.random.default_rng(0)
    layouts = {
        "rows": row_layout(schema),
        "columns": column_layout(schema),
        "hybrid": random_layout(schema, random),
        "frozen": random_design(schema, random),
    }
    several_morsels = Tuning(morsel_rows=2048)
    databases = build_databases(
        schema, list(layouts.values()), sources.data.columns, tuning=several_morsels
    )
    return schema, dict(zip(layouts, databases, strict=True)), duck


@pytest.mark.parametrize("name", QUERIES)
def test_every_layout_gives_duckdbs_rows(name, concerts):
    schema, databases, duck = concerts
    expected = duck.execute(QUERIES[name]).fetchall()
    assert len(expected) > 1
    for layout, database in databases.items():
        threads = 2 if layout == "hybrid" else 1
        rows = run(schema, database, QUERIES[name], threads=threads)
        assert_same_rows(rows, expected, ordered=True)
