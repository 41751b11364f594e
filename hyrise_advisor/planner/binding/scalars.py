"""Binds scalar expressions.

A function that is not known here becomes a Call with its name and its arguments. That is enough to
price it, so a new SQL function needs an entry only if its syntax is special.
"""

from __future__ import annotations

from collections.abc import Callable
from decimal import Decimal

from sqlglot import exp

from hyrise_advisor.catalog import Kind, Value
from hyrise_advisor.planner.binding.scope import Scope
from hyrise_advisor.planner.expressions import (
    WINDOW,
    AggregateCall,
    Call,
    Expr,
    Literal,
    Outer,
    Param,
    Ref,
    Subquery,
    SubqueryKind,
)
from hyrise_advisor.planner.folding import call, read_as
from hyrise_advisor.planner.logical import LogicalQuery

# The type of `queries.bind_query`. It is passed in, since queries and expressions hold each other.
QueryBinder = Callable[[exp.Expr, Scope], LogicalQuery]

_COMPARISONS: dict[type, str] = {
    exp.EQ: "=",
    exp.NEQ: "<>",
    exp.LT: "<",
    exp.LTE: "<=",
    exp.GT: ">",
    exp.GTE: ">=",
}
_BINARY: dict[type, str] = {
    exp.Mul: "*",
    exp.Mod: "%",
    exp.IntDiv: "//",
    exp.DPipe: "||",
    exp.NullSafeEQ: "same",
}
# For each interval unit: the function that adds it, and the factor to that function's unit.
_INTERVAL_UNITS = {
    "year": ("add_months", 12),
    "quarter": ("add_months", 3),
    "month": ("add_months", 1),
    "week": ("add_days", 7),
    "day": ("add_days", 1),
    "hour": ("add_seconds", 3600),
    "minute": ("add_seconds", 60),
    "second": ("add_seconds", 1),
}
# Children of a syntax node that are part of its spelling, and not arguments.
_NOT_VALUES = (exp.Identifier, exp.Var, exp.DataType, exp.Star, exp.JSONPath)
_FUNCTIONS_WITHOUT_PARENTHESES = {
    "default",
    "current_user",
    "session_user",
    "user",
    "sysdate",
    "current_schema",
}
_MAX_INTEGER_DIGITS = 100  # a longer number is read as a Decimal, as int() refuses very long ones


class ScalarBinder:
    """Call it with a syntax node to get the expression that the node means in `scope`.

    It tries `_leaf`, `_predicate` and `_operation`, which give None for a node that is not of their
    kind, and leaves the rest to `_function`.
    """

    def __init__(self, scope: Scope, bind_query: QueryBinder) -> None:
        self.scope = scope
        self._bind_query = bind_query

    def __call__(self, node: exp.Expr) -> Expr:
        bound = (
            self._leaf(node)
            or self._predicate(node)
            or self._operation(node)
            or self._function(node)
        )
        return _negated_if_marked(node, bound)

    def subquery(self, kind: SubqueryKind, node: exp.Expr, *operands: Expr) -> Subquery:
        """Bind the query `node` as a subquery, with the outer values that it turns out to use.

        `operands` are the values on the left side of an IN, and none for the other kinds.
        """
        captured: dict[Expr, Outer] = {}
        query = self._bind_query(node, Scope(self.scope.context, self.scope, captured))
        wanted = len(operands) or 1
        if kind in ("scalar", "in") and len(query.names) != wanted:
            cause = f"a subquery gives {len(query.names)} columns where {wanted} are compared"
            raise self.scope.context.error(cause, "Change its select list.", node)
        return Subquery(kind, query, tuple(captured.values()), (*captured, *operands))

    def _leaf(self, node: exp.Expr) -> Expr | None:
        """Bind a column, a literal, a parameter or DEFAULT, or give None for any other node.

        A mere wrapper, such as parentheses or an alias, is bound as whatever it holds.
        """
        match node:
            case exp.Column():
                return self._column(node)
            case exp.Literal():
                return Literal(node.name if node.is_string else _number(node.name))
            case exp.National() | exp.RawString():
                return Literal(node.name)
            case exp.Null():
                return Literal(None)
            case exp.Boolean():
                return Literal(bool(node.this))
            case exp.Placeholder() | exp.Parameter():
                return Param(node.name)
            case exp.Var() if node.name.lower() == "default":
                return Call("default")
            case exp.Paren() | exp.Alias() | exp.Ordered() | exp.Where():
                return self(node.this)
        return None

    def _column(self, node: exp.Column) -> Expr:
        """Bind a name: a column, else a table's whole row, else a word such as CURRENT_USER."""
        if not node.is_star and (found := self.scope.lookup(node)) is not None:
            return found
        whole_row = self.scope.item(node.table if node.is_star else node.name)
        if whole_row and (node.is_star or not node.table):
            return Call("row", tuple(expr for _, expr in whole_row.columns))
        if not node.table and node.name.lower() in _FUNCTIONS_WITHOUT_PARENTHESES:
            return Call(node.name.lower())
        return self.scope.resolve(node)

    def _predicate(self, node: exp.Expr) -> Expr | None:
        """Bind a test, AND, OR or NOT; None for any other node. BETWEEN becomes two comparisons."""
        if op := _COMPARISONS.get(type(node)):
            return self._comparison(op, node.this, node.expression)
        match node:
            case exp.And() | exp.Or():
                return call(node.key, *map(self, node.flatten(unnest=False)))
            case exp.Not():
                return Call("not", (self(node.this),))
            case exp.Between() if not node.args.get("symmetric"):
                value = self(node.this)
                low, high = self(node.args["low"]), self(node.args["high"])
                return call(
                    "and",
                    self._typed_comparison(">=", value, low),
                    self._typed_comparison("<=", value, high),
                )
            case exp.In():
                return self._membership(
                    node.this, node.args.get("query") or _right_side_of_in(node)
                )
            case exp.Is() if isinstance(node.expression, exp.Null):
                return Call("is_null", (self(node.this),))
            case exp.Is():
                return Call("same", (self(node.this), self(node.expression)))
            case exp.NullSafeNEQ():
                return Call("not", (Call("same", (self(node.this), self(node.expression))),))
            case exp.Like() | exp.ILike():
                return Call(node.key, (self(node.this), self(node.expression)))
            case exp.Escape() if isinstance(test := node.this, exp.Like | exp.ILike):
                like = Call(
                    test.key, (self(test.this), self(test.expression), self(node.expression))
                )
                return _negated_if_marked(test, like)
            case exp.Exists():
                return self.subquery("exists", node.this)
        return None

    def _comparison(self, op: str, left: exp.Expr, right: exp.Expr) -> Expr:
        """Bind a comparison, also with ANY or ALL, or of rows as in `(a, b) = (1, 2)`."""
        if isinstance(right, exp.Anonymous) and right.name.lower() == "all" and right.expressions:
            right = exp.All(this=right.expressions[0])
        if isinstance(right, exp.Any | exp.All):
            if (op, type(right)) == ("=", exp.Any):
                return self._membership(left, right.this)
            if (op, type(right)) == ("<>", exp.All):
                return Call("not", (self._membership(left, right.this),))
            return Call(f"{op} {right.key}", (self(left), self(right.this)))
        if op == "=" and isinstance(left, exp.Tuple):
            if isinstance(right, exp.Subquery):
                return self._membership(left, right)
            if isinstance(right, exp.Tuple) and len(left.expressions) == len(right.expressions):
                pairs = zip(left.expressions, right.expressions, strict=True)
                return call(
                    "and", *(self._typed_comparison(op, self(a), self(b)) for a, b in pairs)
                )
        return self._typed_comparison(op, self(left), self(right))

    def _typed_comparison(self, op: str, left: Expr, right: Expr) -> Expr:
        """Build `left op right`. A quoted literal takes the type of a table column opposite it."""
        return call(op, self._with_type_of(left, right), self._with_type_of(right, left))

    def _with_type_of(self, value: Expr, column: Expr) -> Expr:
        """Convert a quoted literal to the type of the table column that it is compared with.

        So '2024-01-31' becomes a date beside a date column. `value` comes back unchanged if it is
        no quoted literal, if `column` is no column of a stored table, or if the text is not of that
        type.
        """
        context = self.scope.context
        if not (isinstance(value, Literal) and isinstance(value.value, str)):
            return value
        if not (isinstance(column, Ref) and column.source in context.tables):
            return value
        kind = context.schema.tables[context.tables[column.source]].by_name[column.name].type.kind
        typed = read_as(value.value, Kind.DECIMAL if kind is Kind.FLOAT else kind)
        return value if typed is None else Literal(typed)

    def _membership(self, left: exp.Expr, right: exp.Expr) -> Expr:
        """Bind `left IN right` or `left = ANY(right)`, for a subquery, a list or an array."""
        while isinstance(right, exp.Paren | exp.Cast):
            right = right.this
        if isinstance(right, exp.Query | exp.Values):
            operands = left.expressions if isinstance(left, exp.Tuple) else [left]
            return self.subquery("in", right, *map(self, operands))
        if not isinstance(right, exp.Tuple | exp.Array):
            return Call("in_array", (self(left), self(right)))
        if not right.expressions:
            return Literal(False)
        if isinstance(left, exp.Tuple):
            return call("or", *(self._comparison("=", left, row) for row in right.expressions))
        value = self(left)
        choices = [self._with_type_of(self(choice), value) for choice in right.expressions]
        return Call("in", (value, *choices))

    def _operation(self, node: exp.Expr) -> Expr | None:
        """Bind arithmetic, a cast, CASE or a function of special syntax; None for other nodes."""
        if op := _BINARY.get(type(node)):
            return call(op, self(node.this), self(node.expression))
        match node:
            case exp.Add() | exp.Sub():
                return self._add_or_subtract(node)
            case exp.Div():
                op = "//" if node.args.get("typed") else "/"
                return call(op, self(node.this), self(node.expression))
            case exp.Neg():
                return call("negate", self(node.this))
            case exp.Cast() if not isinstance(node, exp.TryCast):
                return call("cast", self(node.this), Literal(node.to.sql().lower()))
            case exp.Case():
                return self._case(node)
            case exp.If():
                otherwise = node.args.get("false") or exp.Null()
                return Call("case", (self(node.this), self(node.args["true"]), self(otherwise)))
            case exp.Extract():
                return Call("extract", (Literal(node.this.name.lower()), self(node.expression)))
            case exp.Year() | exp.Month() | exp.Day() | exp.Quarter():
                return Call("extract", (Literal(node.key), self(node.this)))
            case exp.TimestampTrunc() | exp.DateTrunc():
                return Call("date_trunc", (Literal(node.text("unit").lower()), self(node.this)))
            case exp.Substring():
                start, length = node.args.get("start"), node.args.get("length")
                span = [self(start) if start else Literal(1)]
                if length:
                    span.append(self(length))
                return Call("substring", (self(node.this), *span))
            case exp.Trim() if node.args.get("position"):
                return Call(f"trim {node.text('position').lower()}", self._arguments(node))
        return None

    def _add_or_subtract(self, node: exp.Add | exp.Sub) -> Expr:
        """Bind `+` or `-`.

        With an interval of whole months, days or the like, it becomes add_months, add_days or
        add_seconds.
        """
        left, right = node.this, node.expression
        if isinstance(node, exp.Add) and isinstance(left, exp.Interval):
            left, right = right, left
        sign = 1 if isinstance(node, exp.Add) else -1
        if isinstance(right, exp.Interval):
            unit = _INTERVAL_UNITS.get(right.text("unit").lower().removesuffix("s"))
            amount = self(right.this)
            if isinstance(amount, Literal):
                amount = Literal(read_as(str(amount.value), Kind.INTEGER))
            if unit and amount != Literal(None):
                op, factor = unit
                return call(op, self(left), call("*", amount, Literal(sign * factor)))
        return call("+" if isinstance(node, exp.Add) else "-", self(left), self(right))

    def _case(self, node: exp.Case) -> Expr:
        """Bind either form of CASE to a call whose arguments are test, value, ..., default."""
        subject = self(node.this) if node.this else None
        args: list[Expr] = []
        for branch in node.args["ifs"]:
            test = self(branch.this)
            args += [
                self._typed_comparison("=", subject, test) if subject else test,
                self(branch.args["true"]),
            ]
        return Call("case", (*args, self(node.args.get("default") or exp.Null())))

    def _function(self, node: exp.Expr) -> Expr:
        """Bind a scalar subquery, a window or aggregate function, or any other node as a call."""
        match node:
            case exp.Query():
                return self.subquery("scalar", node)
            case exp.Window():
                function = self(node.this) if node.this else Literal(None)
                inputs = function.args if isinstance(function, AggregateCall) else (function,)
                return Call(WINDOW, (*inputs, *self._arguments(node, skip=node.this)))
            case exp.Filter() if isinstance(inner := self(node.this), AggregateCall):
                # Aggregates skip NULLs, so FILTER makes the arguments NULL where its test fails.
                test = self(node.expression)
                values = inner.args or [Literal(1)]
                args = [Call("case", (test, value, Literal(None))) for value in values]
                return AggregateCall(inner.op, tuple(args), inner.distinct)
            case exp.WithinGroup():
                return AggregateCall("within group", self._arguments(node.expression))
            # With several arguments, SQLite's MIN and MAX are scalar functions.
            case exp.AggFunc() if not (isinstance(node, exp.Min | exp.Max) and node.expressions):
                if isinstance(node.this, exp.Distinct):
                    inputs = (*self._arguments(node.this), *self._arguments(node, skip=node.this))
                    return AggregateCall(node.sql_name().lower(), inputs, distinct=True)
                return AggregateCall(node.sql_name().lower(), self._arguments(node))
            case exp.Dot() if isinstance(node.expression, exp.Func):  # schema.function(...)
                return self(node.expression)
            case exp.Anonymous():
                return Call(node.name.lower(), self._arguments(node))
            case exp.Func():
                return Call(node.sql_name().lower(), self._arguments(node))
        return Call(node.key, self._arguments(node))

    def _arguments(self, node: exp.Expr, skip: exp.Expr | None = None) -> tuple[Expr, ...]:
        """Bind the node's children that are values, except for the child `skip`.

        A `*` stands for all columns, except in `count(*)`, where it stands for none.
        """
        inputs: list[Expr] = []
        for child in node.iter_expressions():
            if isinstance(child, exp.Star) and not isinstance(node, exp.Count):
                inputs += [expr for _, expr in self.scope.star]
            elif child is not skip and not isinstance(child, _NOT_VALUES):
                inputs.append(self(child))
        return tuple(inputs)


def _negated_if_marked(node: exp.Expr, bound: Expr) -> Expr:
    """Put a NOT around `bound`, the expression for `node`, if the node is flagged as negated.

    sqlglot keeps the NOT of some tests, such as NOT LIKE, as a flag and not as a node.
    """
    return Call("not", (bound,)) if node.args.get("negate") else bound


def _right_side_of_in(node: exp.In) -> exp.Expr:
    """What follows an IN that has no subquery: an array, or the list as a tuple."""
    single: exp.Expr | None = node.args.get("field") or node.args.get("unnest")
    return single or exp.Tuple(expressions=list(node.expressions))


def _number(text: str) -> Value:
    """A numeric literal's value: a float with an exponent, a Decimal with a point, else an int."""
    if "e" in text.lower():
        return float(text)
    return Decimal(text) if "." in text or len(text) > _MAX_INTEGER_DIGITS else int(text)
