"""From a schema and a workload to a priced layout."""

from hyrise_advisor.advice.advise import recommend
from hyrise_advisor.advice.pricing import price

__all__ = ["price", "recommend"]
