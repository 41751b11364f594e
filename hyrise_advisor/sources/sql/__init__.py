"""Takes SQL scripts apart as people have them: dumps, migrations and files of queries.

sqlglot refuses most whole dumps, so this package reads only what it needs and passes over the
rest. `files.py` finds a source's SQL and `script.py` splits it into statements. `definitions.py`,
the place to start, runs those that define tables on a draft of the schema. It reads them with the
cursor of `tokens.py`, helped by `alter.py`, `elements.py` and `column_types.py`.
"""
