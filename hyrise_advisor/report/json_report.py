"""Advice, explanations and validations as JSON.

Scripts rely on the keys: add to them, but rename none. The public functions return JSON text, and
the private ones build its parts as dicts.
"""

from __future__ import annotations

import json
import math
from collections.abc import Iterable
from dataclasses import asdict
from typing import Any

from hyrise_advisor.catalog import Access, Cost, Table, Workload
from hyrise_advisor.results.advice import Advice, Migration, PerLayout, TableAdvice
from hyrise_advisor.results.explanation import Explanation, QueryExplanation
from hyrise_advisor.results.memory import Memory
from hyrise_advisor.results.validation import Measurement, Validation

JSON_VERSION = 1
_EXACT_FLOAT_LIMIT = 2**53  # below this, a float can hold every integer

Json = dict[str, Any]


def advice_json(advice: Advice) -> str:
    """The report of `recommend` as JSON text."""
    return _dump(_advice_object(advice))


def explanation_json(explanation: Explanation) -> str:
    """The advice's JSON, with the layout's regret and what each query gains from each container.

    Its `queries` are only the explained ones, each with its plan. All other keys cover the whole
    workload.
    """
    document = _advice_object(explanation.advice)
    document["regret"] = explanation.regret
    for name, table in document["tables"].items():
        table["gains"] = [dict(gains) for gains in explanation.container_gains[name]]
    document["queries"] = {
        name: document["queries"][name] | _explained_query_keys(query)
        for name, query in explanation.queries.items()
    }
    return _dump(document)


def _explained_query_keys(query: QueryExplanation) -> Json:
    """The keys that `explain` adds to a query's advice, or replaces in it."""
    return {
        "sql": query.sql,
        "plan": [
            {"step": each.text, "depth": each.depth, "rows": each.rows} for each in query.steps
        ],
        "accesses": [
            _access_object(step.access) | {"containers": [asdict(touch) for touch in step.touches]}
            for step in query.steps
            if step.access
        ],
        "stable_weights": asdict(query.stable) if query.stable else None,
    }


def _advice_object(advice: Advice) -> Json:
    return {
        "objective": advice.objective,
        "model": advice.options.model,
        "machine": advice.options.machine.name,
        "tables": {
            name: _table_object(advice.schema.tables[name], result)
            for name, result in advice.tables.items()
        },
        "cost": {**_costs_by_layout(advice.cost), "lower_bound": asdict(advice.lower_bound)},
        "queries": {
            name: {
                "weight": query.weight,
                "cost": _costs_by_layout(query.cost),
                "accesses": [_access_object(access) for access in query.accesses],
            }
            for name, query in advice.queries.items()
        },
        **({"memory": _memory_object(advice.memory)} if advice.memory else {}),
        **({"migration": _migration_object(advice.migration)} if advice.migration else {}),
        **_unused_input_keys(advice.workload),
        "warnings": advice.warnings,
    }


def validation_json(validation: Validation, workload: Workload) -> str:
    """The report of `validate` as JSON text. `workload` tells what was skipped or ignored."""
    return _dump(
        {
            "verdict": validation.verdict,
            "results_match": validation.results_match,
            "counters": validation.counters,
            "counters_note": validation.counters_note,
            "scale": validation.scale,
            "repeats": validation.repeats,
            "same_as": validation.same_as,
            "speedup": {
                "row": asdict(validation.over_row),
                "column": asdict(validation.over_column),
                "pax": asdict(validation.over_pax),
            },
            "layouts": _measurements_by_layout(validation.measurements),
            **({"memory": asdict(validation.memory)} if validation.memory else {}),
            "queries": {
                name: {
                    "weight": query.weight,
                    "mode": query.mode,
                    "reason": query.reason or None,
                    "results_match": query.results_match,
                    "rows": {"estimated": query.estimated_rows, "actual": query.actual_rows},
                    "layouts": _measurements_by_layout(query.measurements),
                }
                for name, query in validation.queries.items()
            },
            **_unused_input_keys(workload),
            "warnings": validation.warnings,
        }
    )


def _unused_input_keys(workload: Workload) -> Json:
    """The keys on the queries that were skipped and the statements that were ignored."""
    return {
        "skipped": [
            {"query": each.query, "reason": each.reason, "weight": each.weight}
            for each in workload.skipped
        ],
        "skipped_share": workload.skipped_share,
        "ignored": workload.ignored,
    }


def _memory_object(memory: Memory) -> Json:
    return {
        "budget": memory.budget,
        "used": memory.used,
        "unconstrained": memory.unconstrained.memory if memory.unconstrained else None,
        "on_disk": memory.on_disk,
        "tables": dict(memory.tables),
        "curve": [point._asdict() for point in memory.curve],
        "next_gigabyte": memory.next_gigabyte._asdict() if memory.next_gigabyte else None,
        "choices": [asdict(choice) for choice in memory.choices],
    }


def _migration_object(migration: Migration) -> Json:
    return asdict(migration) | {"moved": list(map(str, migration.moved))}


def _table_object(table: Table, result: TableAdvice) -> Json:
    return {
        "columns": table.column_names,
        "rows": table.rows,
        "containers": [
            {"columns": container.columns, "padding": container.padding}
            for container in result.containers
        ],
        **result.storage.as_keys(),
        "optimal": result.optimal,
        "algorithm": result.algorithm,
        "cost": {**_costs_by_layout(result.cost), "lower_bound": asdict(result.lower_bound)},
        "padding_bytes": table.rows * sum(container.padding for container in result.containers),
    }


def _access_object(access: Access) -> Json:
    return {
        "table": access.table,
        "columns": access.columns,
        "rows": access.rows,
        "run": access.run,
        "density": access.density,
        "write": access.write,
        "guesses": access.guesses,
    }


def _costs_by_layout(costs: PerLayout[Cost]) -> Json:
    return {name: asdict(cost) for name, cost in costs.items()}


def _measurements_by_layout(layouts: Iterable[tuple[str, Measurement]]) -> Json:
    return {
        name: {
            "predicted": asdict(each.predicted),
            "measured": asdict(each.measured),
            "whole_ns": each.whole_ns,
            "events": dict(each.events),
        }
        for name, each in layouts
    }


def _dump(document: Json) -> str:
    """The text of a whole report, with the version as its first key."""
    return json.dumps(_with_json_numbers({"version": JSON_VERSION, **document}), indent=2) + "\n"


def _with_json_numbers(value: Any) -> Any:
    """A copy of a document in which whole floats are integers, and infinities and NaN are null."""
    if isinstance(value, dict):
        return {key: _with_json_numbers(each) for key, each in value.items()}
    if isinstance(value, list | tuple):
        return [_with_json_numbers(each) for each in value]
    if isinstance(value, float):
        if not math.isfinite(value):
            return None
        return int(value) if value.is_integer() and abs(value) < _EXACT_FLOAT_LIMIT else value
    return value
