"""Writes, merges, changes of layout and reads of the past, against a list of snapshots."""

import numpy as np
import pytest
from hypothesis import settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, initialize, invariant, rule

from hyrise_advisor.catalog import row_layout
from hyrise_advisor.engine import CannotRun, build_databases, from_python
from tests import sample
from tests.oracle import assert_same_rows, random_design, random_layout, run

SCHEMA = sample.load("""
tables:
  t:
    rows: 3
    indexes: [[id], [word]]
    columns: {id: int, word: text, small: {type: int, width: 1}}
""")
FIRST = [(1, "m", 5), (2, None, 7), (3, "d", None)]
ids = st.integers(0, 6)
words = st.sampled_from(["a", "d", "k", "m", "z", "ä"])
smalls = st.sampled_from([0, -128, 100, 5000])


class History(RuleBasedStateMachine):
    @initialize(seed=st.integers(0, 9))
    def load(self, seed):
        layout = random_design(SCHEMA, np.random.default_rng(seed)) if seed else row_layout(SCHEMA)
        columns = zip(
            ("id", "word", "small"), map(from_python, zip(*FIRST, strict=True)), strict=True
        )
        (self.database,) = build_databases(SCHEMA, [layout], lambda _: columns)
        self.snapshots, self.horizon = [FIRST], 0

    def write(self, sql, rows):
        run(SCHEMA, self.database, sql)
        self.snapshots.append(rows)

    @rule(key=ids, word=words, small=smalls)
    def insert(self, key, word, small):
        self.write(
            f"insert into t values ({key}, '{word}', {small})",
            [*self.snapshots[-1], (key, word, small)],
        )

    @rule(key=ids, word=words)
    def update(self, key, word):
        rows = [(i + 1, word, s) if i == key else (i, w, s) for i, w, s in self.snapshots[-1]]
        self.write(f"update t set id = id + 1, word = '{word}' where id = {key}", rows)

    @rule(word=words)
    def delete(self, word):
        self.write(
            f"delete from t where word = '{word}'", [r for r in self.snapshots[-1] if r[1] != word]
        )

    @rule(seed=st.integers(0, 9), drop_dead=st.booleans())
    def merge(self, seed, drop_dead):
        layout = random_layout(SCHEMA, np.random.default_rng(seed)).tables["t"] if seed else None
        self.database.merge("t", layout, drop_dead)
        table = self.database.tables["t"]
        assert (table.main_rows, table.codecs["word"].table) == (table.rows, None)
        if drop_dead:
            self.horizon = len(self.snapshots) - 1
            assert table.rows == len(self.snapshots[-1])

    @rule(back=st.integers(0, 10), key=ids, word=words)
    def read(self, back, key, word):
        time = max(0, len(self.snapshots) - 1 - back)
        if time < self.horizon:
            with pytest.raises(CannotRun, match="dropped"):
                run(SCHEMA, self.database, "select * from t", as_of=time)
            return
        rows = self.snapshots[time]
        for sql, expected in {
            f"select * from t where id = {key}": [r for r in rows if r[0] == key],
            f"select * from t where word >= '{word}'": [r for r in rows if r[1] and r[1] >= word],
            "select * from t where small > 50": [r for r in rows if (r[2] or 0) > 50],
            "select id from t order by id desc limit 2": sorted((r[0],) for r in rows)[-2:],
        }.items():
            assert_same_rows(run(SCHEMA, self.database, sql, as_of=time), expected)

    @invariant()
    def holds_the_last_snapshot(self):
        assert_same_rows(run(SCHEMA, self.database, "select * from t"), self.snapshots[-1])


TestHistory = History.TestCase
TestHistory.settings = settings(
    max_examples=40, stateful_step_count=25, deadline=None, derandomize=True
)


def test_a_new_word_leaves_the_main_partitions_codes_alone():
    machine = History()
    machine.load(0)
    table = machine.database.tables["t"]
    before = table.containers.place("word").buffer[:27].copy()
    machine.insert(4, "a", 0)
    assert (table.containers.place("word").buffer[:27] == before).all()
    assert run(SCHEMA, machine.database, "select min(word) from t") == [("a",)]
