"""Predicted bytes against those that the engine takes."""

import numpy as np
import pytest

from hyrise_advisor import recommend
from hyrise_advisor.catalog import Layout, Storage, column_layout
from hyrise_advisor.catalog.errors import BudgetTooSmall
from hyrise_advisor.engine import build_databases
from hyrise_advisor.model.sizes import bytes_by_table
from tests import oracle


def built(sources, layout):
    schema = sources.schema.with_indexes(layout.indexes)
    (database,) = build_databases(schema, [layout], sources.data.columns)
    for table in database.tables.values():
        for path in table.table.access_paths:
            table.index(path)
    return schema, database


@pytest.mark.parametrize("seed", range(6))
def test_with_data_the_prediction_is_close_and_never_below(with_data, seed):
    layout = oracle.random_design(with_data.schema, np.random.default_rng(seed))
    _, database = built(with_data, layout)
    for name, predicted in bytes_by_table(with_data.schema, layout).items():
        assert 1 <= predicted / database.tables[name].nbytes <= 1.05


@pytest.mark.parametrize("encoding", ["fast", "small"])
def test_statistics_alone_predict_uniform_data(with_data, without_data, encoding):
    table, columns = with_data.schema.tables["events"], column_layout(with_data.schema).tables
    layout = Layout(columns, {"events": Storage(1, dict.fromkeys(table.column_names, encoding))})
    stored = built(with_data, layout)[1].tables["events"]
    guessed_text = 30_000 * (32 - 6)
    predicted = bytes_by_table(without_data.schema, layout)["events"] - guessed_text
    assert predicted == pytest.approx(stored.nbytes, rel=0.05)


def test_recommended_designs_fit_when_built_and_give_duckdbs_results(with_data):
    schema, workload = with_data.schema, with_data.workload
    with pytest.raises(BudgetTooSmall) as refusal:
        recommend(schema, workload, memory_budget="1%")
    duck = oracle.copy_to_duckdb(built(with_data, column_layout(schema))[1])
    for budget in (refusal.value.smallest, "35%", "50%", "100%"):
        advice = recommend(schema, workload, memory_budget=budget, effort=0.1)
        indexed, database = built(with_data, advice.layout)
        size = sum(table.nbytes for table in database.tables.values())
        assert 0.95 * advice.memory.used <= size <= advice.memory.used <= advice.memory.budget
        for query in workload.queries:
            ours = oracle.run(indexed, database, query.sql)
            oracle.assert_same_rows(ours, duck.execute(query.sql).fetchall())


def test_a_large_text_file_keeps_the_order_of_its_rows(with_data):
    table = with_data.schema.tables["events"]
    ((_, ids),) = with_data.data.columns(table, ["id"])
    assert (ids.values == np.arange(1, table.rows + 1)).all()
