"""Measures this machine with microbenchmarks of its own, never with a user's workload.

A probe is one such benchmark. `probes.py` times accesses of many shapes on the engine's kernels,
and `fitting.py` finds the prices at which the model predicts those times. `levels.py` prices each
cache with bare loops, and `budget_probes.py` prices decoding, indexes and file reads.
Start with `calibrate.py`.
"""

from hyrise_advisor.measure.calibration.calibrate import calibrate

__all__ = ["calibrate"]
