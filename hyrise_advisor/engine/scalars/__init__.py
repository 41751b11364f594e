"""Scalar functions on vectors, with SQL's NULLs."""
