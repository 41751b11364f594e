"""From whatever the user has to a schema and a workload in which every query plans.

A source is a file, a folder or a server that the user names. Each format has one reader, and
`readers/__init__.py` lists them all. `loading.py` serves the commands where a path's position says
what it is for, and `importing.py` takes each source for what it holds. Both pick readers from that
list and join their findings in `gathering.py`. Start with `interface.py`, then `loading.py`.

The rest is what readers share: `sql/` takes scripts apart, `drafts.py` builds up a schema,
`delimited.py` reads small CSV files, `data/` reads the tables' data, and `statements/` turns raw
statements into a workload.
"""

from hyrise_advisor.sources.loading import Sources, load, load_tables

__all__ = ["Sources", "load", "load_tables"]
