"""The cache lines and the time that accesses take on containers."""

from hyrise_advisor.model.cost_model import MODELS, AccessModel, CostModel
from hyrise_advisor.model.spans import Span, Spans, join_adjacent

# Raise it when the model or the planner prices the same inputs differently: `check` then calls
# older baselines foreign, instead of blaming a user's change for the difference.
MODEL_VERSION = 1

__all__ = ["MODELS", "MODEL_VERSION", "AccessModel", "CostModel", "Span", "Spans", "join_adjacent"]
