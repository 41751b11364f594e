"""From whatever the user has to a schema and a workload in which every query plans."""

from hyrise_advisor.sources.loading import Sources, load, load_tables

__all__ = ["Sources", "load", "load_tables"]
