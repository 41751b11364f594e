"""The search's inner loops: pricing a container, greedy merges, annealing and the exact search.

They are plain Python over flat sequences of numbers, and allocate nothing. So they give the same
result interpreted on lists as compiled on arrays (`runtime.py`), and a small problem never waits
for numba. Two terms run through them:

- An *order* is a buffer of unit numbers whose first `count` entries are one container's units,
  from the start of its row to the end.
- *Work* is a count of elementary steps, such as spans visited and accesses priced. Searches are
  limited by work and not by the clock, so that they find the same layout on any machine.

Start with `flat_problem.py` and `linked_layout.py`, which hold the data, and then `pricing.py`.
"""
