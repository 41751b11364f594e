"""Turns SQL into a plan that is the same for every layout, and the plan into its accesses.

The model prices the accesses and the engine runs the plan. Start at `Planner` in `workload.py`,
which takes a query through these stages:

1. `parsing.py` gives sqlglot's syntax tree for the text.
2. `binding/` resolves its names, and gives a logical statement (`logical.py`) that holds scalar
   expressions (`expressions.py`, put into a normal form by `folding.py`).
3. `optimizer/` rewrites the statement, orders its joins, chooses between scans and indexes, and
   gives a plan of operators (`plan.py`).
4. `estimation/` works out the rows of each operator. The optimizer asks it at every choice, and it
   ends by listing the plan's accesses: which columns of how many rows are read or written.

The other modules take a finished plan: `describe.py` puts it into words, `plan_json.py` saves and
loads it, `early.py` makes it read all columns at once, and `demands.py` lists its predicates.

These terms are used throughout:

- A *source* is the name, unique in a statement, of one use of a table or of one intermediate
  result. A self-join has two sources for one table.
- A *conjunct* is one of the conditions that AND joins.
- The *lineage* maps a column of an intermediate result to the expression that the column holds.
  Following it leads from a subquery's output to a table column and its statistics.
- An *outer value* is one that a correlated subquery takes ("captures") from the query around it.
- A *binding* of such a subquery is one distinct combination of its outer values. It has nothing to
  do with the stage of binding names.
"""

from hyrise_advisor.planner.estimation.accesses import plan_accesses
from hyrise_advisor.planner.workload import PlannedQuery, PlannedWorkload, Planner, plan_workload

__all__ = ["PlannedQuery", "PlannedWorkload", "Planner", "plan_accesses", "plan_workload"]
