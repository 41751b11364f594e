"""The target `memory`: advice for tables that an in-memory engine holds in containers.

`recommending.py` gives each table's accesses to the layout search, and `pricing.py` sets the
result beside rows and columns. Under a budget, `budget.py` goes on from there. `migration.py`
prices the move from an old layout. `explaining.py` and `sensitivity.py` serve `explain`.
"""

from hyrise_advisor.advice.memory.explaining import explain
from hyrise_advisor.advice.memory.pricing import price, with_lower_bounds
from hyrise_advisor.advice.memory.recommending import recommend

__all__ = ["explain", "price", "recommend", "with_lower_bounds"]
