"""Saves plans as JSON and loads them again.

Each node or expression is an object with one key, its class name, which holds its fields:
`{"Scan": {"inputs": [], "source": "orders"}}`. A value that JSON lacks is tagged in the same way:
`{"date": "2024-01-31"}`. The lineage is not saved, since running a plan does not need it.
"""

from __future__ import annotations

import dataclasses
import datetime
import json
from collections.abc import Callable, Sequence
from decimal import Decimal
from typing import Any

from hyrise_advisor.catalog import InputError, Location, Schema
from hyrise_advisor.planner import expressions as e
from hyrise_advisor.planner import plan as p

PLAN_VERSION = 1

_NODE_PARTS = (p.Bound, e.Ref, e.Literal, e.Param, e.Outer, e.Call, e.AggregateCall, e.SortKey)
_CLASSES: dict[str, Any] = {
    each.__name__: each for each in (*p.Node.__subclasses__(), *_NODE_PARTS)
}
_VALUE_READERS: dict[str, Callable[[str], Any]] = {
    "Decimal": Decimal,
    "date": datetime.date.fromisoformat,
    "time": datetime.time.fromisoformat,
    "datetime": datetime.datetime.fromisoformat,
}


def dump_plans(plans: Sequence[p.Plan]) -> str:
    """The plans of one query's statements as JSON text, which `read_plans` loads."""
    statements = [
        {
            "tables": plan.tables,
            "names": plan.names,
            "outputs": _to_json(plan.outputs),
            "root": _to_json(plan.root),
        }
        for plan in plans
    ]
    return json.dumps({"version": PLAN_VERSION, "statements": statements}, indent=1) + "\n"


def read_plans(text: str, schema: Schema, file: str) -> tuple[p.Plan, ...]:
    """Load the `text` that `dump_plans` gave, and check its tables and columns against the schema.

    Any fault raises an InputError, which names `file` as the place. The plans have no lineage.
    """
    mend = "Write it anew with 'query --write-plan'."
    try:
        document = json.loads(text)
        if document["version"] != PLAN_VERSION:
            raise ValueError(f"it has version {document['version']}")
        plans = tuple(
            p.Plan(
                _from_json(each["root"]),
                _from_json(each["outputs"]),
                tuple(each["names"]),
                dict(each["tables"]),
            )
            for each in document["statements"]
        )
        for plan in plans:
            _check_names(plan, schema)
    except (
        ValueError,
        KeyError,
        TypeError,
        AttributeError,
        ArithmeticError,
        RecursionError,
    ) as error:
        where = Location(file, getattr(error, "lineno", None))
        what = f"{error} is unknown or missing" if isinstance(error, KeyError) else str(error)
        raise InputError(f"this is no plan for the schema: {what}", mend, where) from None
    return plans


def _check_names(plan: p.Plan, schema: Schema) -> None:
    """Raise a KeyError for a table or column that the plan names and the schema lacks."""
    for node in p.nodes(plan.root):
        named = list(e.refs(*p.expressions(node)))
        if source := getattr(node, "source", None):
            listed = getattr(node, "columns", getattr(node, "path", ()))
            named += (e.Ref(source, name) for name in listed)
            schema.tables[plan.tables[source]]
        for ref in (ref for ref in named if ref.source in plan.tables):
            schema.tables[plan.tables[ref.source]].by_name[ref.name]


def _to_json(value: Any) -> Any:
    """A node, an expression or a field of one, as the lists and dictionaries that JSON holds."""
    name = type(value).__name__
    if dataclasses.is_dataclass(value):
        fields = (field.name for field in dataclasses.fields(value) if field.init)
        return {name: {field: _to_json(getattr(value, field)) for field in fields}}
    if isinstance(value, tuple):
        return list(map(_to_json, value))
    return {name: str(value)} if name in _VALUE_READERS else value


def _from_json(value: Any) -> Any:
    """The inverse of `_to_json`."""
    if isinstance(value, list):
        return tuple(map(_from_json, value))
    if not isinstance(value, dict):
        return value
    ((name, content),) = value.items()
    if name in _VALUE_READERS:
        return _VALUE_READERS[name](content)
    return _CLASSES[name](**{field: _from_json(each) for field, each in content.items()})
