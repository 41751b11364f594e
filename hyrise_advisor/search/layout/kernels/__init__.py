"""The search's inner loops.

They are plain Python over flat sequences, and give the same result interpreted on lists as
compiled on arrays. A small problem thus never waits for numba.
"""
