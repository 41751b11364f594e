"""Every price and size for tables in memory, plain or encoded.

The entry point is `Pricer`, in `pricer.py`: it plans a workload once, and then gives the cost of
each query and the bytes of each table on any layout. Below it, `table_pricing.py` prices an access
on a table whose rows may be frozen, and `cost_model.py` prices it on plain containers, from the
cache lines that `lines/` counts and the time formula in `timing.py`. `sizes.py` adds up bytes,
with the help of `encodings/`. The searches use those lower parts directly, to price one change at
a time.
"""

from hyrise_advisor.model.cost_model import MODELS, CostModel
from hyrise_advisor.model.pricer import PricedLayout, Pricer

# Raise it when the model or the planner prices the same inputs differently. `check` then knows
# that an older baseline cannot be compared, and does not blame a user's change for the difference.
MODEL_VERSION = 1

__all__ = ["MODELS", "MODEL_VERSION", "CostModel", "PricedLayout", "Pricer"]
