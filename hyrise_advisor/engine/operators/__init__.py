"""The relational operators, which carry out the nodes of a plan.

Each takes a `Frame` of rows and gives another. A `Batch` evaluates expressions on frames, for many
runs of one query at once. Only `table_access`, `lookup` and `pruning` look at stored tables. Start
with `frame.py` and `context.py`.
"""
