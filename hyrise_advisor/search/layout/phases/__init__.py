"""The phases that the layouters are put together from.

`divide_and_conquer.py` makes a first layout of a wide table, from the clusters that `affinity.py`
cuts. `local_search.py` improves a layout by annealing. `exact_search.py` finds the best layout of
a few units, and proves it. `simplify.py` removes what gains next to nothing. Each decides how much
work to spend, and leaves the loops to a `Draft`. Start with `local_search.py`.
"""
