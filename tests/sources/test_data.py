import datetime
import json
from decimal import Decimal

import duckdb
import pytest

from hyrise_advisor import load
from hyrise_advisor.catalog import ColumnName, InputError
from hyrise_advisor.catalog.options import Reading
from hyrise_advisor.sources import load_tables

SCHEMA = "create table t (id int primary key, name text, price decimal(9, 2), day date)"
CLEAN = 'id,name,price,day\n1,Zoë,1200.50,2024-01-31\n2,"a,b",,2024-02-01\n3,Zoë,0.05,\n'
ROWS = [
    (1, "Zoë", Decimal("1200.50"), datetime.date(2024, 1, 31)),
    (2, "a,b", None, datetime.date(2024, 2, 1)),
    (3, "Zoë", Decimal("0.05"), None),
]
VARIANTS = {
    "clean": ("t.csv", CLEAN, "utf-8"),
    "windows": ("T.CSV", CLEAN.replace("\n", "\r\n"), "utf-16"),
    "code page": ("t.csv", CLEAN, "cp1252"),
    "titled": (
        "t.csv",
        "Sales export\n\n" + CLEAN.replace("id,name", "ID, Name") + ",,,\n\n",
        "utf-8-sig",
    ),
    "german": (
        "t.csv",
        "day;id;name;price\n31.01.2024;1;Zoë;1.200,50\n01.02.2024;2;a,b;\n;3;Zoë;0,05\n",
        "utf-8",
    ),
    "american": (
        "t.tsv",
        "id\tname\tprice\tday\n1\tZoë\t$1,200.50\t1/31/2024\n2.0\ta,b\tNULL\t2/1/2024\n3e0\tZoë\t5%\t\n",
        "utf-8",
    ),
    "tbl": ("t.tbl", "1|Zoë|1200.50|2024-01-31|\n2|a,b||2024-02-01|\n3|Zoë|0.05||\n", "utf-8"),
}


def rows_of(data):
    table = data.schema.tables["t"]
    return list(zip(*(vector.to_python() for _, vector in data.columns(table)), strict=True))


@pytest.mark.parametrize("variant", VARIANTS)
def test_a_file_as_people_save_it_gives_the_same_rows(write, variant):
    name, text, encoding = VARIANTS[variant]
    write(f"data/{name}", text, encoding)
    assert rows_of(load_tables(write("s.sql", SCHEMA), Reading(data="data"))[1]) == ROWS


def test_parquet_gives_the_same_rows_and_statistics(write):
    write("data/t.csv", CLEAN)
    write("other/notes.txt", "")
    duckdb.connect().execute("copy (from 'data/t.csv') to 'other/t.parquet'")
    schema, data = load_tables(write("s.sql", SCHEMA), Reading(data="other"))
    assert (rows_of(data), schema) == (ROWS, load_tables("s.sql", Reading(data="data"))[0])
    table = schema.tables["t"]
    price = table.by_name["price"]
    assert (table.rows, table.sorted_by, table.by_name["name"].distinct) == (3, ("id",), 2)
    assert (price.minimum, price.maximum, price.nulls) == (
        Decimal("0.05"),
        Decimal("1200.5"),
        0.333333,
    )


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("id,name,price,day\n1,a,1,01/02/2024\n", "'01/02/2024' in row 1 .* two ways"),
        ("id,name,price,day\n1,a,1,\n2.5,b,1,\n", "'2.5' in row 2 of column 'id' is no int"),
        ("id,name,prize,day\n1,a,1,\n", "lacks column 'price'.*'prize'"),
        ("id,name,price,day\n1,a,1,,9,9\n", "cannot read the data"),
    ],
)
def test_what_cannot_be_read_for_sure_is_an_error(write, text, message):
    write("data/t.csv", text)
    with pytest.raises(InputError, match=message):
        load_tables(write("s.sql", SCHEMA), Reading(data="data"))


def test_import_makes_a_schema_from_data_alone(run, write):
    write(
        "data/t.csv",
        "on,zip,price,ratio,day,flag\n1,01234,1.50,0.125,2024-01-31,true\n2,99999,2,1,,false\n",
    )
    assert run("import", "data").exit_code == 0
    types = {c.name: c.type.name for c in load_tables("schema.yml")[0].tables["t"].columns}
    assert types == {
        "on": "int",
        "zip": "text",
        "price": "decimal(18, 2)",
        "ratio": "double",
        "day": "date",
        "flag": "boolean",
    }


def test_skew_is_measured_and_validate_runs_on_the_real_rows(run, write):
    lines = (f"{n},{'rare' if n % 100 == 0 else 'common'},1,2024-01-01" for n in range(5000))
    write("data/t.csv", "\n".join(["id,name,price,day", *lines]))
    files = write("s.sql", SCHEMA), write("q.sql", "select sum(price) from t where name = 'rare'")
    (query,) = load(*files, data="data").workload.queries
    assert query.selectivity == {ColumnName("t", "name"): 0.01}
    result = json.loads(run("validate", *files, "--data", "data", "--format", "json").stdout)
    assert result["queries"]["q"]["rows"] == {"estimated": 5050, "actual": 5050}
