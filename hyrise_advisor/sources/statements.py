"""Turns the statements of a log or a SQL file into a workload in which every query plans."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping
from dataclasses import replace

from sqlglot import exp

from hyrise_advisor.catalog import ColumnName, InputError, Query, Schema, Skipped, Workload
from hyrise_advisor.catalog.errors import Guess
from hyrise_advisor.planner import plan as p
from hyrise_advisor.planner.demands import demands_of
from hyrise_advisor.planner.estimation.accesses import estimated
from hyrise_advisor.planner.parsing import parse
from hyrise_advisor.planner.workload import PlannedQuery, Planner

_COMMENTS = r"(?:\s++|--[^\n]*+|/\*.*?\*/)*+"
_UTILITY = re.compile(
    rf"{_COMMENTS}(?:abort|alter|analy[sz]e|attach|begin|call|checkpoint|close|cluster|comment|commit|copy"
    r"|create|deallocate|declare|desc|describe|detach|discard|do|drop|end|exec|execute|explain|fetch"
    r"|flush|go|grant|import|listen|load|lock|move|notify|optimize|pragma|prepare|print|reassign"
    r"|refresh|reindex|release|reset|revoke|rollback|savepoint|security|set|show|start|truncate"
    r"|unlisten|unlock|use|vacuum)\b",
    re.I | re.S,
)
# Statements that wrap a query which does run.
_WRAPPED = re.compile(
    rf"{_COMMENTS}(?:(?:prepare\s+\S+\s*(?:\(.*?\))?\s*as|declare\s.*?\bcursor\b.*?\bfor"
    r"|create\s+(?:\w+\s+){0,2}?(?:table|materialized\s+view)\s[^(]*?\bas)"
    r"\s+(?P<tail>\(*\s*(?:select|with|insert|update|delete)\b.*)"
    r"|copy\s*\((?P<copied>.*)\)\s*to\b.*)",
    re.I | re.S,
)
_VIEW = re.compile(
    rf"{_COMMENTS}create\s+(?:(?:or|replace|alter|temp|temporary|recursive)\s+)*view\s+"
    r"(?:if\s+not\s+exists\s+)?(?:\S+?\.)?(?P<name>\"[^\"]+\"|`[^`]+`|\[[^\]]+\]|\w+)(?![.\w])",
    re.I | re.S,
)
_CATALOG = re.compile(
    r"\b(?:from|join|update|into)\s+\(*\s*(?:\w+\.)?[\"`\[]?"
    r"(?:pg_\w+|sqlite_\w+|(?:information_schema|performance_schema|sys|mysql)[\"`\]]?\.)",
    re.I,
)
_LITERALS = re.compile(
    r"(\"[^\"]*\"|`[^`]*`)|--[^\n]*|/\*.*?\*/|(?P<value>'(?:[^']|'')*'|(?<![\w.])(?:\$|-\s*)?\d[\d.]*(?:e[-+]?\d+)?|\?)",
    re.I | re.S,
)
_AGREEMENT = 1.25  # an estimate within this factor of the returned rows stays as it is


def usable_workload(schema: Schema, statements: Workload, strict: bool = False) -> Workload:
    """With `strict`, a query that cannot be used is an error instead of being skipped."""
    planner = Planner(schema)
    queries, skipped, ignored = [], [], 0
    for query in _with_their_views(statements.queries):
        try:
            planned = _planned(query, planner)
        except InputError as error:
            if not _CATALOG.search(query.sql or ""):
                where = error.location or query.location
                if strict:
                    raise InputError(
                        f"query '{query.name}': {error.cause}", error.mend, where
                    ) from None
                hint = f". {error.mend}" if isinstance(error.mend, Guess) else ""
                skipped.append(Skipped(query.name, error.cause + hint, query.weight, where))
                continue
            planned = None
        if planned and any(plan.tables for plan in planned.plans):
            queries.append(_informed_by_returned_rows(planned, schema))
        else:
            ignored += 1
    return Workload(tuple(queries), statements.warnings, skipped=tuple(skipped), ignored=ignored)


def folded(schema: Schema, workload: Workload) -> Workload:
    """Queries that differ only in literals become one, where their accesses agree."""
    shapes: dict[str, list[Query]] = {}
    for query in workload.queries:
        shapes.setdefault(_shape(query.sql or query.name), []).append(query)
    planner = Planner(schema)
    weights: dict[str, float] = {}
    for alike in shapes.values():
        firsts: dict[object, str] = {}
        for query in alike:
            first = firsts.setdefault(planner.plan(query).accesses if alike[1:] else (), query.name)
            weights[first] = weights.get(first, 0.0) + query.weight
    kept = (replace(q, weight=weights[q.name]) for q in workload.queries if q.name in weights)
    return replace(workload, queries=tuple(kept))


def _shape(sql: str) -> str:
    """
    >>> _shape("SELECT a1 FROM t WHERE b = 'x' -- why") == _shape("select a1 from t where b=$1")
    True
    """
    bare = _LITERALS.sub(lambda match: "?" if match["value"] else match[1] or " ", sql)
    return " ".join(re.findall(r"\w+|[^\w\s;]", bare.casefold()))


def _view_name(query: Query) -> str | None:
    match = _VIEW.match(query.sql or "")
    return match["name"].strip('"`[]').casefold() if match else None


def _with_their_views(queries: tuple[Query, ...]) -> Iterator[Query]:
    """Each query after the CREATE VIEW statements that it needs, so that it stands alone.

    The latest definition above it counts; in an unordered log, the first one below.
    """
    views = {name: q.sql or "" for q in reversed(queries) if (name := _view_name(q))}
    for query in queries:
        sql = query.sql or ""
        if name := _view_name(query):
            views[name] = sql
        elif wrapped := _WRAPPED.match(sql):
            sql = wrapped["tail"] or wrapped["copied"]
        needed: dict[str, None] = {}
        texts = [] if _UTILITY.match(sql) else [sql]
        for text in texts:
            for view in _tables_in(text, query.dialect) if views else ():
                if view in views and view not in needed:
                    needed[view] = None
                    texts.append(views[view])
        yield replace(query, sql="\n;\n".join(reversed(texts)) if needed else sql)


def _tables_in(sql: str, dialect: str | None) -> list[str]:
    try:
        trees = parse(sql, dialect, None)
    except InputError:
        return []  # reported when the query is planned
    return [table.name.casefold() for tree in trees for table in tree.find_all(exp.Table)]


def _planned(query: Query, planner: Planner) -> PlannedQuery | None:
    """None for a statement that is no query."""
    sql = query.sql or ""
    if not sql or sql.startswith("<insufficient"):
        mend = "Read the statistics as a member of pg_read_all_stats."
        raise InputError("the server withheld the query's text", mend)
    if _UTILITY.match(sql.rpartition("\n;\n")[2]):
        return None
    try:
        return planner.plan(query)
    except InputError as error:
        if query.dialect is None:
            raise
        try:  # the dialect may be the schema's, and not the query's
            return planner.plan(replace(query, dialect=None))
        except InputError:
            raise error from None


def _informed_by_returned_rows(planned: PlannedQuery, schema: Schema) -> Query:
    """Where every row that passes is returned, their number says how selective the query is."""
    query, plan = planned.query, planned.plans[-1]
    hiding = (p.Aggregate, p.SetOp, p.Apply, p.KeepUnmatched, p.Insert, p.Unsupported)
    hidden = any(isinstance(n, hiding) or getattr(n, "limit", None) for n in p.nodes(plan.root))
    if query.returned_rows is None or hidden:
        return query
    expected = estimated(plan, schema, {})(plan.root).rows
    if not expected or 1 / _AGREEMENT < query.returned_rows / expected < _AGREEMENT:
        return query
    shares = _adjustable(plan, schema)
    factor = (query.returned_rows / expected) ** (1 / max(len(shares), 1))
    overrides = {name: float(f"{min(1.0, share * factor):.3g}") for name, share in shares.items()}
    return replace(query, selectivity=overrides)


def _adjustable(plan: p.Plan, schema: Schema) -> Mapping[ColumnName, float]:
    """The guessed selectivities, if there are any, and else all."""
    demands = demands_of(plan, schema, {})
    return {d.column: d.share for d in [d for d in demands if d.guessed] or demands}
