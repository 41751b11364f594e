"""The tables' data files, read with DuckDB, which never runs a query of the workload.

`table_data.py` is what the rest of the program sees: start there. `folder.py` opens each file as
a typed relation; for a text file, `text_layout.py` finds the header, and `text_values.py` picks
from `spellings.py` how to read each column. From a relation, `statistics.py` counts the schema's
statistics and `arrays.py` fetches columns, on which `contents.py` measures sizes for the model.
"""
