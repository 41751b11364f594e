"""SQL to a layout-independent plan, and the plan to its accesses."""

from hyrise_advisor.planner.estimation.accesses import plan_accesses
from hyrise_advisor.planner.workload import PlannedQuery, PlannedWorkload, Planner, plan_workload

__all__ = ["PlannedQuery", "PlannedWorkload", "Planner", "plan_accesses", "plan_workload"]
