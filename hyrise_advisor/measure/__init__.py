"""Checks the model's advice by measurement, and measures the machine that the model prices for.

`validate` generates data (`data/`), stores it in the layout and in its baselines (`bench.py`), and
runs each query (`trials.py`) on all of them again and again (`sampling.py`, `repeats.py`). Meters
take the time and the cache lines of each pass over table storage (`meters.py`), and `verdict.py`
decides what the figures prove. `calibration/` fits a machine profile to microbenchmarks.
Start with `validation.py`.
"""

from hyrise_advisor.measure.validation import validate

__all__ = ["validate"]
