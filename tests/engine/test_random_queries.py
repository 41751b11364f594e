"""Seeded queries over data with NULLs, judged by DuckDB."""

import random

import pytest

from tests.oracle import assert_same_rows, run

NUMBERS = {"p": ["p.id", "p.boss", "p.badge"], "s": ["s.units", "s.price", "s.person", "s.narrow"]}
TEXTS = {"p": ["p.name", "p.city"], "s": ["s.state"]}
OPS = ["=", "<>", "<", "<=", ">", ">="]


class Writer(random.Random):
    """Writes random SQL. `tables` has a letter for each alias in scope: people p, sales s."""

    def number(self, tables, depth=0):
        column = self.choice(NUMBERS[self.choice(tables)])
        if depth > 1 or self.random() < 0.6:
            return column
        other = self.choice([self.number(tables, depth + 1), "2", "0.5", "null"])
        return self.choice(
            [
                f"({column} {self.choice('+-*')} {other})",
                f"coalesce({column}, {other})",
                f"case when {self.test(tables, depth + 1)} then {column} else {other} end",
            ]
        )

    def test(self, tables, depth=0):
        if depth < 2 and self.random() < 0.4:
            left, right = (self.test(tables, depth + 1) for _ in range(2))
            return f"{self.choice(['', 'not '])}({left} {self.choice(['and', 'or'])} {right})"
        number, text = self.number(tables, depth + 1), self.choice(TEXTS[self.choice(tables)])
        maybe, op, value = self.choice(["", "not "]), self.choice(OPS), self.randint(-2, 60)
        return self.choice(
            [
                f"{number} {op} {value}",
                f"{number} {op} {self.number(tables, depth + 1)}",
                f"{number} is {maybe}null",
                f"{number} {maybe}between {value - 20} and {value}.5",
                f"{number} {maybe}in (1, {value}, {self.choice(['3', 'null'])})",
                f"{text} {op} '{self.choice('aimz') * 6}'",
                f"{text} {maybe}like '%{self.choice('aeiz')}{self.choice(['%', '_', ''])}'",
            ]
        )

    def subquery(self):
        inner = f"from sales s where {self.test('s')}" + self.choice(["", " and s.person = p.id"])
        return self.choice(
            [
                f"{self.choice(['', 'not '])}exists (select 1 {inner})",
                f"p.boss {self.choice(['', 'not '])}in (select s.units {inner})",
                f"p.id {self.choice(OPS)} (select "
                f"{self.choice(['max', 'count', 'sum'])}(s.units) {inner})",
            ]
        )

    def query(self):
        tables = self.choice(["p", "s", "ps", "ps"])
        source = {"p": "people p", "s": "sales s"}.get(tables) or (
            f"people p {self.choice(['', 'left', 'right', 'full'])} join sales s "
            f"on s.person = p.{self.choice(['id', 'id', 'boss'])} and {self.test(tables, 1)}"
        )
        where = self.test(tables) + (f" and {self.subquery()}" if tables == "p" else "")
        key, value = self.choice(TEXTS[self.choice(tables)]), self.number(tables)
        rest = f"from {source} where {where}"
        totals = f"count(*), sum({value}), min({value}), avg({value})"
        return self.choice(
            [
                f"select {key}, {value} {rest}",
                f"select distinct {key}, {value} {rest}",
                f"select {totals} {rest}",
                f"select {key}, {totals} {rest} group by 1 having count({value}) > 1",
                f"select {key}, count(distinct {value}) {rest} group by 1",
                f"select {value} as a, {key} as b {rest} order by a desc, b limit 25",
            ]
        )


@pytest.mark.parametrize("seed", range(20))
def test_random_queries_give_duckdbs_rows(seed, schema, databases, duck):
    writer = Writer(seed)
    for _ in range(12):
        sql = writer.query()
        print(sql)
        expected = duck.execute(sql).fetchall()
        for database in databases:
            assert_same_rows(run(schema, database, sql, threads=2), expected, "order by" in sql)
