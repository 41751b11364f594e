"""Resolves the names in sqlglot's syntax tree, and turns the tree into a logical statement.

Start at `bind_statement` in `statements.py`, which handles writes itself and hands queries to
`queries.py`. A query binds its FROM clause with `from_clause.py`, which puts the visible names into
a `Scope` (`scope.py`), and then its expressions with `scalars.py`. Views and CTEs are bound anew at
each use, and simple ones are merged into the query that uses them.

Binding is lenient, since a query can be priced once its columns are known. An unknown function
keeps its inputs, and a feature that the engine lacks is noted as `unsupported`.
"""
