"""Containers, codecs and dictionaries by themselves, without a query."""

import numpy as np
import pytest

from hyrise_advisor.catalog import Column, Container, Table, as_columns, parse_type, untyped
from hyrise_advisor.engine import from_python
from hyrise_advisor.engine.dictionary import Dictionary
from hyrise_advisor.engine.native import address_of
from hyrise_advisor.engine.storage.codec import Codec
from hyrise_advisor.engine.storage.containers import Containers
from hyrise_advisor.engine.storage.meter import UNMETERED
from hyrise_advisor.engine.storage.table import StoredTable


def stored(column, values, padding=0):
    """A table with one column `c` that holds these Python values."""
    table = StoredTable(
        Table("t", len(values), (column,)), (Container(("c",), padding),), len(values), 64
    )
    vector = from_python(values)
    table.load(vector, Codec.fit(column, vector))
    return table


@pytest.mark.parametrize("rows", [100, 600_000])
def test_containers_start_on_lines_in_different_cache_sets(rows):
    table = Table("t", rows, tuple(Column(f"c{i}", untyped(4), 4) for i in range(40)))
    containers = Containers(table, as_columns(table), rows, 64)
    starts = [address_of(containers.place(name).buffer) for name in table.column_names]
    assert all(start % 64 == 0 for start in starts)
    assert len({start // 64 % 64 for start in starts}) == 40


@pytest.mark.parametrize("width", [1, 2, 3, 4, 5, 8, 13, 24])
def test_the_extremes_of_every_width_come_back(width):
    top = 2 ** (8 * min(width, 8) - 1) - 1
    for values in ([-top, None, 0, top], [-top - (width < 8), None, 10**15]):
        table = stored(Column("c", untyped(width), width), values, padding=1)
        assert table.fetch(["c"], range(len(values)))["c"].to_python() == values


@pytest.mark.parametrize("width", [2, 4, 6, 8])
def test_negative_zero_is_not_null(width):
    table = stored(Column("c", parse_type("double"), width), [-0.0, None, 1.5])
    assert table.fetch(["c"], range(3))["c"].to_python() == [0.0, None, 1.5]


@pytest.mark.parametrize("width", [1, 2, 4, 8])
@pytest.mark.parametrize("padding", [0, 5])
def test_the_range_kernel_finds_what_numpy_finds(width, padding):
    random = np.random.default_rng(width)
    top = 2 ** (8 * width - 1) - 1
    values = random.integers(-top, top, 1000, endpoint=True)
    table = stored(Column("c", untyped(width), width), values.tolist(), padding)
    for low, high in [(-top, top), *np.sort(random.choice(values, (10, 2))).tolist()]:
        for rows in (range(1000), range(7, 900), random.integers(1000, size=300)):
            found = table.containers.select("c", low, high, rows, UNMETERED)
            seen = values[np.asarray(rows)]
            assert found.tolist() == np.flatnonzero((seen >= low) & (seen <= high)).tolist()


def test_a_table_grows_past_its_spare_rows():
    table = stored(Column("c", untyped(4), 4), [1, 2])
    table.append({"c": from_python(list(range(10_000)))}, 10_000, 1, bulk=True)
    assert table.fetch(["c"], range(10_002))["c"].to_python() == [1, 2, *range(10_000)]


def test_a_dictionary_stays_sorted_as_it_takes_strings():
    dictionary, codes = Dictionary.encode(["pear", "äpfel", "", "fig"])
    grown, moved = dictionary.including(["zebra", "fig", "a", "b"])
    assert grown.strings(np.arange(len(grown))) == ["", "a", "b", "fig", "pear", "zebra", "äpfel"]
    assert grown.strings(moved[codes]) == ["pear", "äpfel", "", "fig"]
