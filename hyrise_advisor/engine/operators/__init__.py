"""The relational operators, which carry out the nodes of a plan.

Each takes a `Frame` of rows and gives another. A run is one execution of a query, with its own
parameters. A `Batch` evaluates expressions on frames, for many runs at once. Only `table_access`,
`lookup` and `pruning` look at stored tables. Start with `frame.py` and `context.py`.
"""
