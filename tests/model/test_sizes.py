"""Sizes worked out by hand. tests/budget holds them against what the engine builds."""

import pytest

from hyrise_advisor.catalog import ColumnName, Container, Storage, as_rows
from hyrise_advisor.catalog.chunks import CHUNK_ROWS, ChunkFacts
from hyrise_advisor.catalog.storage import EVICTED, PACKED, Filter
from hyrise_advisor.model.contents import estimated_contents
from hyrise_advisor.model.encodings import segment_of
from hyrise_advisor.model.sizes import sizes_of
from tests import sample

ROWS = 2 * CHUNK_ROWS
MIN_MAX = 17  # bytes for each chunk of each frozen column


def schema_of(column, rows=ROWS, keys=""):
    return sample.load(f"tables: {{t: {{rows: {rows}, {keys} columns: {{c: {column}, d: int}}}}}}")


def sizes(*arguments, **keys):
    return sizes_of(schema_of(*arguments, **keys), "t")


def contents(*arguments, **keys):
    return estimated_contents(schema_of(*arguments, **keys), ColumnName("t", "c"))


@pytest.mark.parametrize(
    ("choice", "facts", "segment"),
    [
        ("truncation", (1000, 255, 200, 1000), (1000, 0, False)),
        ("truncation", (1000, 256, 200, 1000), (2000, 0, False)),
        ("bit-packing", (1001, 7, 8, 1000), (376, 0, True)),
        ("bit-packing", (1000, 2**57, 8, 1000), (8000, 0, False)),
        ("dictionary", (1000, 10**6, 256, 1000), (1000, 256 * 8, False)),
        ("dictionary", (1000, 10**6, 257, 1000), (2000, 257 * 8, False)),
        ("packed-dictionary", (1000, 10**6, 4, 1000), (250, 32, True)),
        ("packed-dictionary", (1000, 10**6, 5, 1000), (375, 40, True)),
        ("run-length", (1000, 10**6, 4, 10), (120, 0, True)),
        ("fast", (1000, 10**6, 4, 10), (1000, 32, False)),
        ("fast", (1000, 3, 2, 10), (1000, 0, False)),
        ("small", (1000, 10**6, 4, 10), (120, 0, True)),
        ("small", (1000, 0, 1, 1), (0, 0, False)),
    ],
)
def test_segments(choice, facts, segment):
    assert segment_of(choice, ChunkFacts(*facts)) == segment


@pytest.mark.parametrize(
    ("column", "span", "distinct", "key_range", "unknown"),
    [
        ("{type: int, min: 10, max: 19}", 9, 10, (10, 19), False),
        ("{type: int, min: 10, max: 19, nulls: 1%}", 10, 11, None, False),
        ("{type: 'decimal(9, 2)', min: 1, max: 2}", 100, 101, (100, 200), False),
        ("{type: date, min: 1970-01-02, max: 1970-01-31}", 29, 30, (1, 30), False),
        (
            "{type: timestamp, min: 1970-01-01 00:00:00, max: 1970-01-01 00:00:01, distinct: 9}",
            10**6,
            9,
            (0, 10**6),
            False,
        ),
        ("boolean", 1, 2, (0, 1), False),
        ("{type: text, distinct: 50}", 49, 50, (0, 49), False),
        ("{type: text, distinct: 1}", 0, 1, (0, 0), False),
        ("text", ROWS - 1, ROWS, (0, ROWS - 1), True),
        ("int", 2**32 - 1, ROWS, (-(2**31), 2**31 - 1), True),
        ("{type: int, distinct: 3}", 2**32 - 1, 3, (-(2**31), 2**31 - 1), False),
        ("bigint", 2**64 - 1, ROWS, None, True),
        ("{width: 20}", 2**64 - 1, ROWS, None, True),
        ("{type: real, min: 0, max: 1, distinct: 5}", 2**32 - 1, 5, None, False),
    ],
)
def test_what_statistics_say_of_a_column(column, span, distinct, key_range, unknown):
    found = contents(column)
    assert found.whole == (ROWS, span, distinct, ROWS)
    assert (found.key_range, found.unknown, found.measured) == (key_range, unknown, False)


def test_a_chunk_of_random_values_has_as_many_as_random_draws_give():
    ((chunk, times), (rest, once)) = contents(
        f"{{type: int, distinct: {CHUNK_ROWS}}}", rows=ROWS + 10
    ).chunks
    assert chunk.distinct == pytest.approx(0.632121 * CHUNK_ROWS, abs=1)  # 1 - 1/e
    assert (times, chunk.runs, once, rest.rows, rest.distinct) == (2, CHUNK_ROWS, 1, 10, 10)


def test_a_chunk_of_a_unique_column_has_no_repeats():
    assert contents(f"{{type: int, distinct: {ROWS}}}").chunks[0][0].distinct == CHUNK_ROWS


def test_a_chunk_of_a_sorted_column_has_its_share_of_the_values_and_the_range():
    found = contents("{type: int, min: 0, max: 990, distinct: 100}", keys="sorted_by: [c, d],")
    assert found.chunks == (((CHUNK_ROWS, 500, 51, 51), 2),)


@pytest.mark.parametrize(
    ("declared", "length"),
    [("text", 32), ("char(20)", 20), ("varchar(40)", 20), ("varchar(10)", 8), ("varchar(900)", 64)],
)
def test_dictionaries(declared, length):
    text = sizes(f"{{type: {declared}, distinct: 1600}}")
    packed, directory = 1600 * (length + 2), 8 * (1600 // 16 + 1)
    assert text.dictionary("c", None) == 1600 * length + 8 * 1601
    assert text.dictionary("c", PACKED) == directory + packed
    assert text.dictionary("c", EVICTED) == directory + 4 * -(-packed // 4096)
    assert text.dictionary("d", PACKED) == 0
    assert text.on_disk(Storage(dictionaries={"c": EVICTED})) == packed
    assert text.on_disk(Storage(dictionaries={"c": PACKED})) == 0


FEW = "{type: bigint, min: 0, max: 1000000, distinct: 100}"
SEGMENT = 64 + 96  # the line after its codes, and its header


@pytest.mark.parametrize(
    ("encoding", "rows", "size"),
    [
        (None, ROWS, 8 * ROWS),
        ("4-byte", ROWS, 4 * ROWS),
        ("1-byte", 1000, 1000 + 100 * 8),
        (EVICTED, ROWS, 0),
        ("truncation", ROWS, 4 * ROWS + 2 * SEGMENT),
        ("truncation", CHUNK_ROWS, 4 * CHUNK_ROWS + SEGMENT),
        ("truncation", CHUNK_ROWS + 16, 4 * (CHUNK_ROWS + 16) + 2 * SEGMENT),
        ("dictionary", 64, 64 + 64 * 8 + SEGMENT),  # so few rows hold no more than 64 values
        ("run-length", 16, 16 * 12 + SEGMENT),
    ],
)
def test_a_frozen_column(encoding, rows, size):
    assert sizes(FEW).column("c", encoding, rows) == size + MIN_MAX * -(-rows // CHUNK_ROWS)


@pytest.mark.parametrize(
    ("kind", "columns", "size"),
    [
        ("positional", "c", 8 + 2 * (3 * 256 * 4 + 8)),  # the span takes 3 bytes
        ("histogram", "c", 2 * 32 * 24),
        ("histogram", "cd", 2 * (2 * 32 * 24 + 32 * 32 // 8)),
        ("quotient", "c", 2 * (7 * 96 + 16)),  # 300 slots fill 6 blocks, and one is spare
    ],
)
def test_filters(kind, columns, size):
    assert sizes(FEW).filter(Filter(kind, tuple(columns)), ROWS) == size


@pytest.mark.parametrize(
    ("column", "keys", "size"),
    [
        pytest.param("int", "indexes: [[c]],", 1000 * (4 + 4), id="keys and row numbers"),
        pytest.param("bigint", "indexes: [[c]],", 1000 * (8 + 4), id="wide keys"),
        pytest.param("bigint", "indexes: [[d, c]],", 1000 * (16 + 4), id="one wide column"),
        pytest.param("int", "sorted_by: [c, d],", 1000 * 8, id="no row numbers when sorted"),
        pytest.param("int", "key: [d, c], indexes: [[d]],", 1000 * 12, id="a prefix of the key"),
        pytest.param(
            "{type: bigint, min: 0, max: 4000}", "indexes: [[c, d]],", 12_000 + 4 * 4002, id="dense"
        ),
        pytest.param("{type: bigint, min: 1, max: 4002}", "indexes: [[c]],", 8000, id="sparse"),
        pytest.param(
            f"{{type: bigint, min: 0, max: {2**31}}}", "indexes: [[c]],", 12_000, id="just too high"
        ),
        pytest.param(
            f"{{type: bigint, min: {-(2**31) - 1}, max: 0}}",
            "indexes: [[c]],",
            12_000,
            id="too low",
        ),
    ],
)
def test_indexes(column, keys, size):
    assert sizes(column, rows=1000, keys=keys).indexes(None) == size


@pytest.mark.parametrize(("rows", "each"), [(2**31, 4 + 4), (2**31 + 1, 4 + 8)])
def test_row_numbers_widen_in_a_huge_table(rows, each):
    assert sizes("{type: int, min: 1, max: 1}", rows=rows).index(("c",)) == rows * each + 4 * 2


def test_a_whole_table():
    table = sizes("{width: 64}", keys="indexes: [[d]],")
    layout, index = (Container(("c",), 3), Container(("d",), 5)), 8 * ROWS
    assert table.total(layout, Storage()) == ROWS * (67 + 9) + index
    assert table.total(as_rows(table.table), Storage(indexes=())) == ROWS * 68

    half = Storage(0.5, {"c": EVICTED}, filters=(Filter("histogram", ("d",)),))
    hot, frozen = CHUNK_ROWS * (67 + 9), CHUNK_ROWS * 9 + 2 * MIN_MAX + 32 * 24
    assert table.on_disk(half) == CHUNK_ROWS * 64
    assert table.total(layout, half) == hot + frozen + index + 4 * CHUNK_ROWS * 64 // 4096
