"""Judges a committed layout: has it drifted, regressed, outgrown its budget or been overtaken?

All costs come from the model and nothing is timed, so every CI runner gives the same verdict.
Start with `checking.py`, which runs the checks. `findings.py` words what fails, and `waiving.py`
applies the team's waivers. The gate writes nothing.
"""

from hyrise_advisor.gate.checking import check

__all__ = ["check"]
