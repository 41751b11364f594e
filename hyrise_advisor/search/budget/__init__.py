"""The search under a memory budget: encodings, indexes, filters and evicted columns.

It builds one frontier of size against cost, and the advice is the cheapest point that fits.
`indexes.py` proposes sets of indexes. For each set, `table_search.py` finds every table's frontier
among the designs that `table_designs.py` and `column_forms.py` describe. `design_search.py` adds
those frontiers up, and is the place to start.
"""
