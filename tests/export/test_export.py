import csv
import shutil
import subprocess

import numpy as np
import pytest

from hyrise_advisor.catalog import Column, Container, Layout, Schema, Table, parse_type
from hyrise_advisor.engine import build_databases
from hyrise_advisor.export import export
from hyrise_advisor.measure.data.generator import Generator
from tests import sample
from tests.oracle import random_layout

NAMES = [
    "int",
    "int_",
    "a b",
    "a_b",
    "<script>",
    "x|y",
    "[red]",
    "*/ ??/",
    "NULL",
    "1",
    "é\n",
    "_padding",
]
ODD = Table("struct /*", 1, tuple(Column(name, parse_type("int"), 4) for name in NAMES))
ODD_SCHEMA = Schema({ODD.name: ODD})
ODD_LAYOUT = Layout({ODD.name: (Container(tuple(NAMES), 3),)})


@pytest.fixture(scope="module")
def stored():
    schema = sample.load(sample.SCHEMA)
    layout = random_layout(schema, np.random.default_rng(5))
    (database,) = build_databases(schema, [layout], Generator(schema, schema, []).columns)
    return schema, layout, database


def compiled_output(folder, header, statements, compiler="cc", language="c"):
    if not shutil.which(compiler):
        pytest.skip(f"there is no {compiler}")
    (folder / "layout.h").write_text(header)
    source = f'#include <stdio.h>\n#include "layout.h"\nint main(void) {{ {statements} }}\n'
    flags = ["-Wall", "-Wextra", "-Werror", "-pedantic", "-x", language, "-", "-o", "program"]
    subprocess.run([compiler, *flags], input=source, text=True, cwd=folder, check=True)
    return subprocess.run([folder / "program"], text=True, capture_output=True, check=True).stdout


def test_c_offsets_and_sizes_equal_the_engines(stored, tmp_path):
    schema, layout, database = stored
    statements, expected = [], []
    for name, containers in layout.tables.items():
        for number, container in enumerate(containers):
            for column in container.columns:
                struct, place = (
                    f"struct {name}_{number}",
                    database.tables[name].containers.place(column),
                )
                statements.append(
                    f'printf("%zu %zu\\n", offsetof({struct}, {column}), sizeof({struct}));'
                )
                expected.append(f"{place.offset} {place.stride}")
    output = compiled_output(tmp_path, export(schema, layout, "c").text, "".join(statements))
    assert output.splitlines() == expected


@pytest.mark.parametrize(("compiler", "language"), [("cc", "c"), ("c++", "c++")])
def test_any_name_compiles(tmp_path, compiler, language):
    header = export(ODD_SCHEMA, ODD_LAYOUT, "c").text
    size = 'printf("%zu", sizeof(struct struct____0));'
    assert compiled_output(tmp_path, header, size, compiler, language) == "51"
    assert all(f"'{name}'" in header for name in ("int", "a b", "<script>", "x|y", "[red]"))


def dtypes(schema, layout):
    module = {}
    exec(export(schema, layout, "numpy").text, module)
    return module["DTYPES"]


def test_a_dtype_reads_the_engines_memory(stored):
    schema, layout, database = stored
    sales = database.tables["sales"]
    for column in ("id", "day", "seen"):
        (dtype,) = (each for each in dtypes(schema, layout)["sales"] if column in each.names)
        rows = sales.containers.place(column).buffer.view(dtype)[: sales.rows]
        assert (rows[column] == sales.fetch([column], range(sales.rows))[column].values).all()


def test_any_name_is_a_field_of_a_dtype():
    assert dtypes(ODD_SCHEMA, ODD_LAYOUT)[ODD.name][0].names == tuple(NAMES)


def test_a_hyrise_header_has_names_types_and_groups():
    schema = sample.load("tables: {t: {rows: 1, columns: {a: int, b: text, c: double}}}")
    exported = export(schema, Layout({"t": (Container(("c",)), Container(("b", "a")))}), "hyrise")
    assert exported.text == "c | b | a\nFLOAT | STRING | INTEGER\n0_R | 1_R | 1_R\n"
    assert not exported.warnings


def test_any_name_stays_one_cell_of_a_hyrise_header():
    exported = export(ODD_SCHEMA, ODD_LAYOUT, "hyrise")
    names, _, _ = csv.reader(exported.text.splitlines(), delimiter="|", skipinitialspace=True)
    assert [name.strip() for name in names] == [name.replace("\n", "\\n") for name in NAMES]
    assert "padding" in exported.warnings[0]
