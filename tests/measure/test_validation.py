"""Whole validations on the engine. Nothing here depends on the times that they measure."""

from dataclasses import replace

import numpy as np
import pytest

from hyrise_advisor import validate
from hyrise_advisor.catalog import DEFAULT_MACHINE, Container, InputError, Layout
from hyrise_advisor.engine.storage.table import StoredTable
from tests import sample
from tests.measure.fakes import use_small_caches
from tests.oracle import random_layout

SCHEMA = """
tables:
  t:
    rows: 2_000_000
    key: [id]
    sorted_by: [id]
    columns:
      id: int
      kind: {type: text, distinct: 50}
      day: {type: date, min: 2024-01-01, max: 2024-12-31}
      note: text
      c: {width: 8, repeat: 10}
"""
WORKLOAD = """
queries:
  - {name: scan, sql: select sum(c_1) from t}
  - {name: chain, sql: "select c_2, c_9 from t where kind = ? and day > ?"}
  - {name: rare, sql: "select c_3 from t where c_8 = ?", selectivity: {t.c_8: 0.2}}
  - {name: pattern, sql: "select c_3 from t where note like ?"}
  - {name: point, sql: select * from t where id = 5}
  - {name: range, sql: "select c_4 from t where id between ? and ? limit ?"}
  - {name: insert, sql: "insert into t (id, note) values (?, 'new')"}
  - {name: update, sql: "update t set c_5 = c_5 + ? where id = ?"}
  - {name: window, sql: "select rank() over (order by c_6) from t"}
  - name: by_hand
    access:
      - {table: t, columns: [c_1, c_7], selectivity: 0.1}
      - {table: t, columns: "*", rows: 30, run: 30, write: update}
      - {table: t, columns: "*", rows: 1, write: append}
"""


def validated(workload=WORKLOAD, **options):
    schema, workload = sample.load(SCHEMA, workload)
    layout = random_layout(schema, np.random.default_rng(3))
    options = {"scale": 0.02, "counters": "simulated", "seconds": 0.01, **options}
    with pytest.MonkeyPatch.context() as monkeypatch:
        use_small_caches(monkeypatch)
        return validate(schema, workload, layout, **options)


@pytest.fixture(scope="module")
def validation():
    return validated()


def test_sql_is_executed_where_the_engine_can_and_else_replayed_with_a_reason(validation):
    replayed = {name: q.reason for name, q in validation.queries.items() if q.mode == "replayed"}
    assert replayed == {"window": "the engine does not run a window function", "by_hand": ""}
    assert validation.results_match


def test_simulated_lines_and_actual_rows_agree_with_the_prediction_at_full_size(validation):
    for name, query in validation.queries.items():
        assert query.actual_rows == pytest.approx(query.estimated_rows, rel=0.05), name
        for _, each in query.layouts.items():
            assert each.measured.lines == pytest.approx(each.predicted.lines, rel=0.05, abs=1.5), (
                name
            )


def test_a_layout_that_loses_data_is_refuted(monkeypatch):
    load = StoredTable.load

    def faulty(self, vector, codec):
        is_row_store = len(self.containers.layout) == 1
        load(self, vector.take(slice(None, None, -1)) if is_row_store else vector, codec)

    monkeypatch.setattr(StoredTable, "load", faulty)
    result = validated("queries: [{name: q, sql: select c_1 from t}]")
    assert (result.results_match, result.verdict) == (False, "refuted")


def test_a_scale_past_the_memory_limit_is_refused_beforehand():
    with pytest.raises(InputError, match=r"scale 100 needs .* MiB"):
        validated(scale=100.0, max_memory=2**30)


def test_a_foreign_profile_is_named_in_a_warning():
    machine = replace(DEFAULT_MACHINE, name="abacus", processor="beads")
    result = validated("queries: [{name: q, sql: select c_1 from t}]", machine=machine)
    assert any("profile 'abacus'" in each and "not beads" in each for each in result.warnings)


def test_a_wrong_estimate_names_its_query_and_what_to_supply():
    result = validated("queries: [{name: odd, sql: select c_1 from t where c_2 + c_3 < c_3 - 1}]")
    (warning,) = (each for each in result.warnings if "query 'odd'" in each)
    assert "`selectivity` for t.c_2, t.c_3" in warning


@pytest.mark.parametrize(
    ("budget", "over_budget", "within"),
    # Rows and columns take 8,000 bytes for `t` and 400 for `unused`. Padding adds 4,000 to `t`.
    [
        (12_400, False, ("row", "column")),
        (12_399, True, ("row", "column")),
        (8400, True, ("row", "column")),
        (8399, True, ()),
    ],
)
def test_the_built_bytes_and_the_baselines_are_held_against_the_budget(
    small_caches, budget, over_budget, within
):
    schema, workload = sample.load(
        "tables: {t: {rows: 1000, columns: {a: int, b: int}}, "
        "unused: {rows: 100, columns: {c: int}}}",
        "queries: [{name: q, sql: select a from t}]",
    )
    tables = {"t": (Container(("a", "b"), padding=4),), "unused": (Container(("c",)),)}
    layout = Layout(tables, budget=budget)
    result = validate(schema, workload, layout, counters="simulated", seconds=0.01)
    memory = result.memory
    assert (memory.used, memory.predicted, memory.built) == (12_400, 12_000, 12_000)
    assert (memory.over_budget, memory.baselines_within) == (over_budget, within)
    assert result.verdict == "refuted" or not over_budget
