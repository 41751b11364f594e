"""The two searches, which both take their prices from `model`.

`layout/` decides which columns of one table share a container, in what order and with what
padding. `budget/` starts from that layout, and chooses encodings, indexes, filters and evicted
columns to fit a memory budget. Start with `layout/`.
"""
