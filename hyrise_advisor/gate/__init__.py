"""Holds a committed layout to its baseline. Costs are modelled, so every runner agrees."""

from hyrise_advisor.gate.saving import save_layout, update_baseline
from hyrise_advisor.gate.starting import load_start
from hyrise_advisor.gate.verdict import check

__all__ = ["check", "load_start", "save_layout", "update_baseline"]
