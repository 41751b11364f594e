"""Counts the cache lines that an access touches in one container.

`geometry.py` says exactly how many rows share each line, and `selection.py` how likely it is that
one of those rows is read. `exact.py` multiplies the two, and is the place to start. `paper.py` is
the HYRISE paper's approximation, and `append.py` counts the lines of new rows.

Throughout, `line` is the bytes of a cache line, `stride` the bytes from one row to the next, and
`extents` the parts of each row that are wanted (see `spans.py`).
"""
