"""Seeded data and query parameters that honour a schema and its workload.

The aim is that each query meets as many rows as the planner expects, so that a measurement tests
the model and not the estimates. `references.py` makes joined columns share their values, and
`scaling.py` shrinks the schema. `domains.py` picks each column's distinct values, `generator.py`
deals them out to the rows, and `parameters.py` draws a query's parameters from the stored rows.
Start with `generator.py`.
"""
