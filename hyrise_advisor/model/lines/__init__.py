"""Counts the cache lines that an access touches in one container.

`geometry.py` says exactly how many rows share each line, and `selection.py` how likely it is that
one of those rows is read. `exact.py` multiplies the two, and is the place to start. `paper.py` is
the HYRISE paper's approximation, and `append.py` counts the lines of new rows.
"""
