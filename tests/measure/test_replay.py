"""Replayed accesses give the same results however a table is stored."""

from dataclasses import replace

import numpy as np
import pytest

from hyrise_advisor.catalog import Access, Storage, row_layout
from hyrise_advisor.engine import build_databases
from hyrise_advisor.engine.storage.meter import UNMETERED
from hyrise_advisor.measure.data.generator import Generator
from hyrise_advisor.measure.trials import Replayed
from tests import sample

SCHEMA = sample.load("""
tables:
  t:
    rows: 200_000
    key: [id]
    columns: {id: int, town: {type: text, distinct: 40}, fee: {type: int, nulls: 20%}}
""")
EVERY_COLUMN = ("id", "town", "fee")
UPDATE = Access("t", ("town",), 20, write="update")
APPEND = Access("t", EVERY_COLUMN, 3, write="append")
APPEND_TOWN = Access("t", ("town",), 2, write="append")
READ = Access("t", EVERY_COLUMN, 64, run=8)


@pytest.fixture(scope="module", params=[0.5, 1.0])
def plain_and_frozen(request):
    plain = row_layout(SCHEMA)
    frozen = replace(plain, storage={"t": Storage(frozen=request.param)})
    return build_databases(SCHEMA, [plain, frozen], Generator(SCHEMA, SCHEMA, []).columns)


def replayed(accesses, database, runs=2):
    run = Replayed(accesses, SCHEMA).draw(np.random.default_rng(0), runs)
    with database.rehearsal():
        return [vector.to_python() for vector in run(database, UNMETERED)()]


@pytest.mark.parametrize(
    "accesses",
    [[UPDATE, APPEND], [APPEND, UPDATE, READ], [UPDATE, APPEND_TOWN, UPDATE, APPEND, READ]],
)
def test_freezing_changes_no_result(plain_and_frozen, accesses):
    plain, frozen = plain_and_frozen
    assert frozen.tables["t"].frozen
    assert replayed(accesses, frozen) == replayed(accesses, plain)


def test_each_append_is_judged_by_the_rows_that_it_added(plain_and_frozen):
    for database in plain_and_frozen:
        (first_id,) = database.tables["t"].fetch(["id"], range(1))["id"].to_python()
        _, ids, _, _ = replayed([APPEND_TOWN, APPEND], database)
        assert ids == [first_id] * 6
