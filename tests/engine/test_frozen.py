"""Frozen rows against numpy, and against DuckDB."""

import os
import resource
import tempfile
from dataclasses import replace

import numpy as np
import pytest

from hyrise_advisor.catalog import (
    Column,
    InputError,
    Layout,
    Schema,
    Storage,
    Table,
    as_rows,
    parse_type,
)
from hyrise_advisor.catalog.chunks import CHUNK_ROWS
from hyrise_advisor.catalog.storage import EVICTED, NARROW, Filter
from hyrise_advisor.engine import build_databases
from hyrise_advisor.engine.dictionary import Dictionary
from hyrise_advisor.engine.frozen.chunks import chunks_of
from hyrise_advisor.engine.frozen.packed_text import PackedDictionary
from hyrise_advisor.engine.frozen.paged_file import PagedFile
from hyrise_advisor.engine.frozen.quotient import QuotientFilters
from hyrise_advisor.engine.storage.meter import UNMETERED
from hyrise_advisor.engine.vector import LARGEST, SMALLEST, integers
from hyrise_advisor.measure.meters import Stopwatch
from hyrise_advisor.model.encodings import CHOICES
from tests.oracle import run

ROWS = 3 * CHUNK_ROWS + 777
FILTERS = (
    *(Filter(kind, ("a",)) for kind in ("positional", "histogram", "quotient")),
    Filter("histogram", ("a", "b")),
)


def column_of(random):
    """A column of ROWS integers, in which each chunk has its own span, order and share of NULLs."""

    def chunk():
        span = 2 ** int(random.choice([0, 1, 7, 8, 9, 16, 17, 31, 32, 33, 56, 57, 62]))
        low = int(random.choice([0, -span // 2, SMALLEST + 1, LARGEST - span + 1]))
        pool = low + random.integers(span, size=random.choice([2, 200, 256, 3000, CHUNK_ROWS]))
        pool[:2] = low, low + span - 1
        values = random.choice(pool, CHUNK_ROWS)
        nulls = random.random(CHUNK_ROWS) < random.choice([0, 0, 0.1, 0.1, 1])
        return (np.sort(values) if random.random() < 0.4 else values), nulls

    values, nulls = (
        np.concatenate(p)[:ROWS] for p in zip(*(chunk() for _ in range(4)), strict=True)
    )
    return integers(np.where(nulls, 0, values), nulls)


def database_of(storage, **columns):
    """The schema and database of one table `t` with these vectors as its columns."""
    rows = len(next(iter(columns.values())))
    table = Table("t", rows, tuple(Column(name, parse_type("bigint"), 8) for name in columns))
    schema, layout = Schema({"t": table}), Layout({"t": as_rows(table)}, {"t": storage})
    return schema, build_databases(schema, [layout], lambda _: columns.items())[0]


def some_range(vector, random):
    """A wide range, a single value or a narrow range, from among the vector's values."""
    low, high = sorted(random.choice(vector.values, 2).tolist())
    return [(low, high), (low, low), (low, min(low + 300, LARGEST))][random.integers(3)]


def passing(vector, low, high):
    return (vector.values >= low) & (vector.values <= high) & ~vector.nulls


@pytest.mark.parametrize("encoding", [*CHOICES, *NARROW, EVICTED])
def test_every_encoding_gives_back_its_values_and_tests_them(encoding):
    for seed in range(6):
        random = np.random.default_rng(seed)
        a, b = column_of(random), column_of(random)
        storage = Storage([1, 0.8][seed % 2], {"a": encoding, "b": encoding})
        table = database_of(storage, a=a, b=b)[1].tables["t"]
        scattered = random.integers(ROWS, size=500)
        stretch = range(CHUNK_ROWS - 70, ROWS - 3)
        for rows in (
            stretch,
            scattered,
            np.sort(random.integers(ROWS, size=50_000)),
            scattered % 99,
        ):
            wanted = np.asarray(rows)
            fetched = table.fetch(["a", "b"], rows)
            for ours, theirs in ((fetched["a"], a.take(wanted)), (fetched["b"], b.take(wanted))):
                assert np.array_equal(ours.values, theirs.values)
                assert np.array_equal(ours.null_flags(), theirs.nulls)
            for low, high in (some_range(a, random) for _ in range(4)):
                expected = np.flatnonzero(passing(a.take(wanted), low, high))
                assert np.array_equal(table.select("a", low, high, rows, UNMETERED), expected)


@pytest.mark.parametrize("seed", range(8))
def test_no_filter_prunes_a_matching_row(seed):
    random = np.random.default_rng(seed)
    a, b = column_of(random), column_of(random)
    summaries = database_of(Storage(1, filters=FILTERS), a=a, b=b)[1].tables["t"].frozen.summaries
    assert len(summaries.filters) == len(FILTERS)
    for _ in range(150):
        tests = {"a": some_range(a, random), "b": some_range(b, random)}
        tests = {name: tests[name] for name in random.choice(["a", "b", "ab"])}
        matching = np.ones(ROWS, np.bool_)
        for name, bounds in tests.items():
            matching &= passing({"a": a, "b": b}[name], *bounds)
        for start, stop in zip(*summaries.candidates(tests), strict=True):
            matching[start:stop] = False
        assert not matching.any()


@pytest.mark.parametrize(
    ("only", "where", "most"),
    [
        (None, "b between 70000 and 70010 and a >= 0", CHUNK_ROWS),
        (FILTERS[0], "a between 20 and 40", ROWS // 50),
        (FILTERS[1], "a = 500000", 0),
        (FILTERS[2], "a = 1001", 0),
        (FILTERS[3], "a < 1000 and b between 60000 and 65000", 0),
    ],
)
def test_each_filter_spares_the_rows_that_it_is_for(only, where, most):
    rising = np.arange(ROWS) % CHUNK_ROWS * 2  # even numbers, and one far off in each chunk
    columns = {"a": integers(np.where(rising == 0, 10**6, rising)), "b": integers(np.arange(ROWS))}
    sql, meter = f"select count(*) from t where {where}", Stopwatch()
    rows = run(
        *database_of(Storage(1, filters=(only,) if only else ()), **columns), sql, meter=meter
    )
    assert rows == run(*database_of(Storage(), **columns), sql)
    assert max(meter.rows.values(), default=0) <= most + CHUNK_ROWS * (only == FILTERS[0]) // 3


def test_the_quotient_filter_counts_and_is_seldom_wrong():
    random = np.random.default_rng(0)
    values = np.concatenate([random.integers(10**9, size=40_000), [5] * 20_000, [6] * 300, [7] * 2])
    filters = QuotientFilters(list(chunks_of(values, SMALLEST)))
    assert [filters.counts(value)[0] for value in (5, 6, 7)] == [20_000, 300, 2]
    assert all(filters.counts(value)[0] for value in values[:3000].tolist())
    assert sum(filters.counts(-value)[0] > 0 for value in range(1, 5000)) < 5000 / 200


@pytest.mark.parametrize("evicted", [False, True])
def test_a_packed_dictionary_spells_what_the_plain_one_does(evicted):
    random = np.random.default_rng(0)
    words = ["".join(random.choice(list("aä"), size)) for size in random.integers(12, size=900)]
    plain, _ = Dictionary.encode([*words, "x" * 300, "x" * 300 + "y", "z" * 20_000])
    packed = PackedDictionary(plain, evicted)
    for codes in (np.arange(len(plain)), random.integers(len(plain), size=2000), np.arange(0)):
        assert packed.strings(codes) == plain.strings(codes)
    assert (packed.rank("aä"), packed.including(["aä"])) == (plain.rank("aä"), (packed, None))
    assert packed.including(["b"])[0].rank("b") == plain.including(["b"])[0].rank("b")


@pytest.fixture
def scratch(tmp_path, monkeypatch):
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    yield
    assert not list(tmp_path.iterdir())


EVICTING = Storage(1, {"a": EVICTED})


@pytest.mark.usefixtures("scratch")
def test_a_file_that_cannot_grow_is_a_clear_error():
    column, limits = integers(np.arange(ROWS)), resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (2**20, limits[1]))
    try:
        with pytest.raises(InputError, match=r"cannot make a file .* TMPDIR"):
            database_of(EVICTING, a=column)
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)


@pytest.mark.usefixtures("scratch")
@pytest.mark.parametrize(
    "damage", [lambda file: os.pwrite(file, b"\1", 9007), lambda file: os.ftruncate(file, 8192)]
)
def test_a_damaged_file_is_a_clear_error(damage):
    schema, database = database_of(EVICTING, a=integers(np.arange(ROWS)))
    damage(database.tables["t"].frozen.evicted.file.descriptor)
    with pytest.raises(InputError, match="is damaged"):
        run(schema, database, "select sum(a) from t")


def test_updating_a_frozen_row_appends_and_a_merge_freezes_it():
    storage = replace(EVICTING, encodings={"a": "1-byte", "b": "small"}, filters=FILTERS)
    values = integers(np.arange(1000) % 256)
    schema, database = database_of(storage, a=values, b=values)
    run(schema, database, "update t set a = 70000 where b = 3 and a = 3; delete from t where a = 4")
    sql, expected = "select count(*), min(b) from t where a = 70000", [(4, 3)]
    assert (run(schema, database, sql), database.tables["t"].first_hot) == (expected, 1000)
    assert run(schema, database, sql, as_of=0) == [(0, None)]
    database.merge("t")
    assert (run(schema, database, sql), database.tables["t"].first_hot) == (expected, 1004)


@pytest.mark.skipif(not hasattr(os, "posix_fadvise"), reason="the page cache cannot be dropped")
def test_a_forgotten_file_leaves_the_page_cache_if_it_can():
    file = PagedFile(2**22)
    file.mapped()[:] = 1
    file.seal()
    assert file.cached_share() == 1
    file.forget()
    left = file.cached_share()
    assert {file.can_leave_cache() for _ in range(300)} == {left == 0}
    assert file.cached_share() == left
