"""SQL's scalar functions and operators, each applied to whole vectors, with SQL's rules for NULL.

`functions.py` lists them all in one table; start there. `coercion.py` has the casts, and the other
files have the functions of one subject each.
"""
