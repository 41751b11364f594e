"""Turns a logical statement into a plan that reads each column as late as it can.

Start at `Lowering.statement` in `lowering.py`, which goes through a statement's clauses in the
order in which SQL evaluates them. For each FROM clause:

1. `rewrites.py` turns subqueries into joins, and moves conditions into derived tables.
2. `access_paths.py` chooses a scan or a lookup for each table, and orders the filters after it.
3. `joins.py` orders the joins, and chooses a hash join or an index join for each.

The plan grows from the bottom as a `PartialPlan` (`partial.py`), which knows the columns read so
far. Every choice rests on estimated rows and never on a layout, so one plan serves all layouts.
"""
