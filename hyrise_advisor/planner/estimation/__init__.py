"""Estimates how many rows each node of a plan gives, and which rows of the tables those are.

From the bottom: `facts.py` completes a column's statistics, `selectivity.py` gives the share of
rows that pass a predicate, `distinct.py` counts groups, and `joins.py` sizes a join. `estimator.py`
applies them node by node, and is the place to start reading. Its result, an `Estimate`
(`reach.py`), also says how many rows of each table are still reached and how they lie, from which
`accesses.py` makes the accesses that the model prices.

Values are taken to be uniform and columns independent. Where the schema is silent, a constant
named GUESSED_... stands in, and the estimate carries a few words on what was guessed, so that a
report can ask for the missing statistic.

A *share* is a fraction from 0 to 1. A *run* is a stretch of neighbouring rows of a table. A result
*reaches* the distinct rows of a table that occur in it.
"""
