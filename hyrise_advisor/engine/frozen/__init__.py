"""Stores the frozen rows of a table, which no longer change, in less memory.

Frozen rows are cut into chunks. A column is either narrowed in its container, or encoded chunk by
chunk into Data Blocks (`blocks`, `encodings`, `kernels`), or evicted to a file (`evicted`). Filters
summarise each chunk, so that a scan can skip it, and `packed_text` shrinks dictionaries. Start with
`rows.py`, which sends each read to the right place.
"""
