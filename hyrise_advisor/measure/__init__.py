"""Measures layouts on the engine."""

from hyrise_advisor.measure.validation import validate

__all__ = ["validate"]
