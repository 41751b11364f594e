"""Stores tables in containers, with their dictionaries, indexes and past versions.

A `Codec` turns a column's values into stored integers. `Containers` lays those out in memory and
moves them with the `kernels`. Each such pass goes through a `Meter`, where a measurement can watch
it. Start with `table.py`, which puts these together.
"""
