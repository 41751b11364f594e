"""Decides, for one table at a time, which columns share a container, in what order and with what
padding.

A `Problem` (`problem.py`) holds a table and the weighted accesses to it. `solve.py` gives it to
one of the `layouters/`, and compares the answer with plain rows, plain columns and a lower bound
(`bound.py`). A layouter is a short sequence of `phases/`. These change a `Draft` (`draft.py`), a
layout in progress that is made of units (`units.py`), and whose inner loops are in `kernels/`.
Start with `solve.py` and `layouters/auto.py`.

This file imports nothing, because --help reads the layouters' names and must not load the model.
"""
