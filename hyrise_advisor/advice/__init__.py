"""From a schema and a workload to a priced layout."""

from hyrise_advisor.advice.advise import price, recommend

__all__ = ["price", "recommend"]
