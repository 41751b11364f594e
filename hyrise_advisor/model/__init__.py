"""The cache lines and the time that accesses take on containers."""

from hyrise_advisor.model.cost_model import MODELS, AccessModel, CostModel
from hyrise_advisor.model.spans import Span, Spans, join_adjacent

__all__ = ["MODELS", "AccessModel", "CostModel", "Span", "Spans", "join_adjacent"]
