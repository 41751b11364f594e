"""Measures this machine with microbenchmarks of its own, never with a user's workload."""

from hyrise_advisor.measure.calibration.calibrate import calibrate

__all__ = ["calibrate"]
