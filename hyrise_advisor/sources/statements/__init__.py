"""Turns raw statements, from a SQL file or a server's statistics, into a workload.

A reader hands over every statement that it meets, named with `naming.py` or counted with
`calls.py`. `joining.py`, the place to start, then takes them through two steps. `sifting.py` keeps
those that plan, with the help of `views.py` and `returned_rows.py`, and `folding.py` merges those
that differ only in their literals.
"""
