"""TPC-H from tpchgen-cli, with the schema and queries of the corpus beside the project."""

import re
import subprocess
import sys
import tempfile
from pathlib import Path

import duckdb

from hyrise_advisor import load

CORPUS = Path(__file__).parents[2] / "shared" / "corpus" / "tpch"


def generated(scale, form="parquet"):
    folder = Path(tempfile.gettempdir(), f"tpch-{scale}-{form}")
    if not folder.is_dir():
        program = Path(sys.executable).with_name("tpchgen-cli")
        subprocess.run([program, form, "-s", str(scale), "--output-dir", folder], check=True)
    return folder


def queries():
    """By name. DuckDB refuses SUBSTR of a date, so years are extracted."""
    if not CORPUS.is_dir():
        raise SystemExit("the corpus of public schemas is not beside the project")
    workload = load(CORPUS / "schema.sql", CORPUS / "queries.sql").workload
    return {
        q.name: re.sub(r"SUBSTR\((\w+date), 1, 4\)", r"extract(year from \1)", q.sql)
        for q in workload.queries
    }


def peer(folder):
    duck = duckdb.connect()
    for file in folder.glob("*.parquet"):
        duck.execute(f"create table {file.stem} as from '{file}'")
    return duck


def ask(duck, sql):
    return duck.execute(sql.replace("create view", "create or replace view")).fetchall()
