"""Narrows results to what `--table` asks for: some tables, and the queries that touch them."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import replace

from hyrise_advisor.advice.target import price, with_lower_bounds
from hyrise_advisor.catalog import InputError, Workload
from hyrise_advisor.results.advice import Advice
from hyrise_advisor.results.explanation import Explanation


def focused_workload(advice: Advice, tables: Collection[str]) -> Workload:
    """The workload of the queries that touch any of the tables; an input error if none does."""
    queries = tuple(
        query
        for query in advice.workload.queries
        if any(access.table in tables for access in advice.queries[query.name].accesses)
    )
    if not queries:
        raise InputError(f"--table: no query touches {' or '.join(tables)}", "Name another table.")
    return replace(advice.workload, queries=queries)


def focused_advice(advice: Advice, tables: Collection[str]) -> Advice:
    """The advice for these tables alone, priced anew for the queries that touch them.

    The totals include what those queries cost in other tables.
    """
    workload = focused_workload(advice, tables)
    priced = with_lower_bounds(price(advice.schema, workload, advice.layout, advice.options))
    return replace(
        priced,
        migration=advice.migration,
        memory=advice.memory,
        warnings=advice.warnings if advice.memory else priced.warnings,
        tables={name: table for name, table in advice.tables.items() if name in tables},
    )


def focused_explanation(explanation: Explanation, tables: Collection[str]) -> Explanation:
    """The explanation for these tables alone, and for the queries that touch them."""
    advice = focused_advice(explanation.advice, tables)
    queries = {name: query for name, query in explanation.queries.items() if name in advice.queries}
    return replace(explanation, advice=advice, queries=queries)
