"""The thresholds of docs/validation.md that lie outside the verdict, each from both sides."""

from dataclasses import replace

import pytest

from hyrise_advisor.catalog import Access, ColumnName, row_layout
from hyrise_advisor.measure import host, sizing
from hyrise_advisor.measure.data.scaling import scaled_overrides, scaled_rows, scaled_schema
from hyrise_advisor.measure.doubts import misestimate
from hyrise_advisor.measure.repeats import cached_tables
from hyrise_advisor.measure.trials import Replayed
from tests import sample


def schema_of(rows):
    return sample.load(f"tables: {{t: {{rows: {rows}, columns: {{a: int}}}}}}")


@pytest.mark.parametrize(
    ("estimated", "actual", "warns"),
    [(1000, 2020, False), (1000, 2021, True), (2020, 1000, False), (2021, 1000, True)],
)
def test_rows_may_be_off_by_a_factor_of_2_and_20_more(estimated, actual, warns):
    assert bool(misestimate("q", [Access("t", ("a",), estimated)], [actual])) == warns


def test_a_misestimate_blames_the_filter_before_it_and_the_last_guess():
    read = Access("t", ("c",), 10, guesses=("range of t.a", "distinct count of t.b"))
    before = Access("t", ("a", "b"), 5000, purpose="filter")
    assert misestimate("q", [before, read], [5000, 4000]) == (
        "query 'q' read 4,000 rows of t where 10 were expected: "
        "supply a `selectivity` for t.a, t.b, or the distinct count of t.b"
    )
    unfiltered = [replace(before, purpose="join key"), replace(read, guesses=())]
    assert misestimate("q", unfiltered, [5000, 4000]).endswith("`selectivity` for its predicates")


@pytest.mark.parametrize(
    ("rows", "scale", "expected"),
    [
        (10_000_000, 0.5, 5_000_000),
        (300_000, 0.5, 200_000),
        (300_000, 0.05, 100_000),
        (300_000, 0.0001, 1000),
        (999, 0.0001, 999),
        (999, 2, 1998),
    ],
)
def test_small_tables_shrink_less(rows, scale, expected):
    assert scaled_rows(rows, scale) == expected


def test_only_a_very_selective_override_keeps_its_rows():
    full, column = schema_of(10_000_000), ColumnName("t", "a")
    scaled = scaled_schema(full, 0.01, {})
    assert scaled_overrides({column: 0.0002}, full, scaled) == {column: 0.0002}
    assert scaled_overrides({column: 1e-6}, full, scaled) == {column: pytest.approx(1e-4)}


def test_a_table_is_measured_warm_up_to_three_quarters_of_the_last_cache(monkeypatch):
    monkeypatch.setattr(host, "last_cache_size", lambda: 16_000)
    assert cached_tables(schema_of(3000)) == {"t"}
    assert cached_tables(schema_of(3001)) == set()


@pytest.mark.parametrize(
    ("table_rows", "rows", "runs"), [(10**9, 1, 4096), (25_600, 1, 100), (10**9, 10**6, 1)]
)
def test_a_batch_has_up_to_4096_runs_that_seldom_share_a_line(table_rows, rows, runs):
    assert Replayed([Access("t", ("a",), rows)], schema_of(table_rows)).runs == runs


def test_the_scale_is_the_largest_of_two_digits_that_fits():
    schema = schema_of(100_000_000)
    memory = sizing.Sizing(schema, ["t"], [row_layout(schema)], queries=[])
    needed = int(memory.needed_bytes(0.37))
    assert memory.choose_scale(None, needed + 1) == 0.37
    assert memory.choose_scale(None, needed - 1) == 0.36
    assert memory.choose_scale(None, 2**50) == 1


@pytest.mark.parametrize(("free_gib", "limit_gib"), [(2, 1), (64, 4)])
def test_the_default_limit_is_4_gib_or_half_the_free_memory(monkeypatch, free_gib, limit_gib):
    monkeypatch.setattr(sizing, "free_memory", lambda: free_gib * 2**30)
    assert sizing.default_memory_limit() == limit_gib * 2**30
