"""Every scalar function that the engine knows, under the planner's name for it.

A function is one entry of FUNCTIONS. The planner passes on any function that it does not treat
specially, under sqlglot's name for it in lower case. Only CASE is not here but in `Batch`, since it
must not evaluate all its arguments. Aggregates are in `operators/aggregate_functions.py`.
"""

from __future__ import annotations

import datetime
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from inspect import signature
from typing import Any

from hyrise_advisor.catalog import Kind, parse_type
from hyrise_advisor.engine.errors import unsupported
from hyrise_advisor.engine.scalars import arithmetic, logic, temporal, text
from hyrise_advisor.engine.scalars.coercion import cast
from hyrise_advisor.engine.vector import Vector, booleans, from_python
from hyrise_advisor.planner.expressions import COMPARISONS

_STARTED = datetime.datetime.now()  # one clock for all layouts, so that their results agree


@dataclass(frozen=True)
class Function:
    """A scalar function. `apply` takes a vector for each argument, and gives one.

    The arguments whose indexes are in `constants` must be the same for all rows, and are passed as
    plain Python values. If one of those is NULL, the result is NULL without a call.
    """

    apply: Callable[..., Vector]
    constants: tuple[int, ...] = ()


def _cast(vector: Vector, name: str) -> Vector:
    """CAST to the SQL type of this name."""
    if (target := parse_type(name)) is None:
        raise unsupported(f"a cast to {name}")
    return cast(vector, target.kind, target.scale)


def _concat(*vectors: Vector) -> Vector:
    """CONCAT, which takes NULL as the empty string, unlike `||`."""
    result = empty = from_python([""])
    for vector in vectors:
        result = text.concatenation(result, logic.coalesce(cast(vector, Kind.TEXT), empty))
    return result


def _on_text(function: Callable[..., str]) -> Function:
    """Make a SQL function of a Python one that takes a string and up to two constants."""
    return Function(partial(text.transformed, function), constants=(1, 2))


FUNCTIONS: dict[str, Function] = {
    **{op: Function(partial(logic.compare, op)) for op in COMPARISONS},
    **{op: Function(partial(arithmetic.arithmetic, op)) for op in ("+", "-", "*")},
    **{op: Function(partial(arithmetic.divide, op)) for op in ("/", "//", "%")},
    "and": Function(lambda *vectors: logic.conjunction(vectors)),
    "or": Function(lambda *vectors: logic.disjunction(vectors)),
    "not": Function(logic.negation),
    "in": Function(logic.member),
    "same": Function(logic.same),
    "is_null": Function(lambda vector: booleans(vector.null_flags())),
    "coalesce": Function(logic.coalesce),
    "nullif": Function(logic.null_if),
    "greatest": Function(partial(logic.extreme, ">=")),
    "least": Function(partial(logic.extreme, "<=")),
    "cast": Function(_cast, constants=(1,)),
    "default": Function(lambda: from_python([None])),
    "negate": Function(arithmetic.negate),
    "abs": Function(arithmetic.absolute),
    "round": Function(arithmetic.rounded, constants=(1,)),
    "ceil": Function(arithmetic.ceiling),
    "floor": Function(arithmetic.floor),
    "like": Function(text.like, constants=(1, 2)),
    "ilike": Function(text.ilike, constants=(1, 2)),
    "||": Function(text.concatenation),
    "concat": Function(_concat),
    "length": Function(text.length),
    "substring": Function(text.substring_of, constants=(1, 2)),
    "lower": _on_text(str.lower),
    "upper": _on_text(str.upper),
    "trim": _on_text(lambda string, characters=" ": string.strip(characters)),
    "trim both": _on_text(lambda string, characters=" ": string.strip(characters)),
    "trim leading": _on_text(lambda string, characters=" ": string.lstrip(characters)),
    "trim trailing": _on_text(lambda string, characters=" ": string.rstrip(characters)),
    "extract": Function(temporal.extract, constants=(0,)),
    "date_trunc": Function(temporal.truncate, constants=(0,)),
    "add_days": Function(temporal.add_days),
    "add_months": Function(temporal.add_months),
    "add_seconds": Function(temporal.add_seconds),
    "current_date": Function(lambda: from_python([_STARTED.date()])),
    "current_timestamp": Function(lambda: from_python([_STARTED])),
}


def function_named(op: str) -> Function:
    """The function of this name. An unknown one is refused."""
    if op not in FUNCTIONS:
        # A name with a space describes a construct, such as "window function".
        raise unsupported(f"a {op}" if " " in op else f"the function {op}")
    return FUNCTIONS[op]


def apply_function(op: str, vectors: Sequence[Vector]) -> Vector:
    """Call the function of this name on its evaluated arguments."""
    function = function_named(op)
    arguments: list[Any] = list(vectors)
    for index in (index for index in function.constants if index < len(vectors)):
        if len(vectors[index]) > 1:
            raise unsupported(f"{op} with an argument {index + 1} that is not constant")
        arguments[index] = next(iter(vectors[index].to_python()), None)
        if arguments[index] is None:
            return from_python([None])
    try:
        return function.apply(*arguments)
    except TypeError:
        if _is_engines_fault(function, arguments):
            raise
        raise unsupported(f"{op} with these {len(arguments)} arguments") from None


def _is_engines_fault(function: Function, arguments: Sequence[Any]) -> bool:
    """Whether a TypeError from this call is a bug, and not the query's mistake.

    The query is to blame for a wrong number of arguments, and may be for the type of a constant.
    """
    try:
        signature(function.apply).bind(*arguments)
    except TypeError:
        return False
    return not function.constants
