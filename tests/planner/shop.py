"""The schema of the planner's tests. Its numbers are round, so estimates can be worked by hand."""

from hyrise_advisor.catalog import ColumnName, Query
from hyrise_advisor.planner import Planner
from hyrise_advisor.planner.describe import describe
from tests import sample

SCHEMA_TEXT = """
tables:
  users:
    rows: 1000
    key: [id]
    columns: {id: int, name: text, tier: {type: int, distinct: 10}}
  orders:
    rows: 100000
    key: [id]
    indexes: [[user_id]]
    sorted_by: [id]
    columns:
      id: int
      user_id: {type: int, references: users.id}
      state: {type: text, distinct: 5}
      day: {type: date, min: 2024-01-01, max: 2024-04-09}  # 100 days
      total: {type: int, nulls: 10%}
  items:
    rows: 400000
    key: [order_id, line]
    sorted_by: [order_id]
    columns:
      order_id: {type: int, references: orders.id}
      line: int
      product_id: {type: int, references: products.id}
      price: {type: int, min: 0}
  products:
    rows: 500
    key: [id]
    columns:
      id: int
      cost: {type: "decimal(6, 2)", min: 0, max: 0.99}  # 100 steps
      weight: {type: double, min: 10, max: 20}
      stock: {type: int, min: 1, max: 50, nulls: 20%}
      active: {type: boolean, nulls: 20%}
      version: {type: int, min: 7, max: 7}
  events:
    rows: 20000
    indexes: [[kind, at]]
    partitions: [events_2024]
    columns:
      kind: {type: int, distinct: 100}
      at: {type: timestamp, min: 2024-01-01 00:00:00, max: 2024-01-11 00:00:00}
      user_id: int
      note: text
  visits: {rows: 4000, columns: {user_id: int, page: text}}
  nothing: {rows: 0, key: [a, b], sorted_by: [a], columns: {a: int, b: int, c: int}}
  public.notes: {rows: 10, key: [id], columns: {id: int, body: text}}
  old.notes: {rows: 20, columns: {body: text}}
  old.users: {rows: 20, columns: {name: text}}
  east.shelves: {rows: 10, columns: {size: int}}
  west.shelves: {rows: 10, columns: {size: int}}
views:
  open_orders: select id, user_id, total from orders where state = 'open'
  spending: {sql: "select user_id, sum(total) from orders group by user_id", columns: [who, spent]}
  broken: select nope from users
  on_broken: select * from broken
  circle: select * from circle
  twice: select 1; select 2
"""
SCHEMA = sample.load(SCHEMA_TEXT)


def overrides(**shares):
    """A query's `selectivity`, from arguments such as `orders__state=0.1`."""
    return {ColumnName(*name.split("__")): share for name, share in shares.items()}


def planned(sql, **options):
    return Planner(SCHEMA).plan(Query("q", sql=sql, **options))


def plan_of(sql, **options):
    (plan,) = planned(sql, **options).plans
    return plan


def lines_of(plan):
    return ["  " * step.depth + step.text for step in describe(plan)]
