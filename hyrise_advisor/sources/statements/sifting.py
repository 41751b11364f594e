"""Sorts raw statements into usable, skipped and ignored ones.

A statement is usable if it plans and touches a table of the schema. It is ignored, and only
counted, if it is no query, reads the server's catalog or touches no table. Any other is skipped,
and the user is told why.
"""

from __future__ import annotations

from dataclasses import replace

from hyrise_advisor.catalog import InputError, Query, Schema, Skipped, Workload
from hyrise_advisor.catalog.errors import Guess
from hyrise_advisor.catalog.options import Reading
from hyrise_advisor.planner.workload import PlannedQuery, Planner
from hyrise_advisor.sources.statements.kinds import is_utility, reads_catalog
from hyrise_advisor.sources.statements.returned_rows import fitted_to_returned_rows
from hyrise_advisor.sources.statements.views import standalone, without_views

_WITHHELD = "<insufficient"  # PostgreSQL shows "<insufficient privilege>" for another user's SQL


def sifted(schema: Schema, statements: Workload, reading: Reading) -> Workload:
    """The usable statements as a workload, which also lists the skipped and counts the ignored.

    Selectivities are fitted to the rows that a server saw returned. If `reading` is strict, a
    statement that would be skipped is an error.
    """
    planner = Planner(schema)
    queries: list[Query] = []
    skipped: list[Skipped] = []
    ignored = 0
    for query in standalone(statements.queries):
        try:
            planned = _planned(query, planner)
        except InputError as error:
            if reads_catalog(query.sql or ""):
                ignored += 1
                continue
            where = error.location or query.location
            if reading.strict:
                cause = f"query '{query.name}': {error.cause}"
                raise InputError(cause, error.mend, where) from None
            hint = f". {error.mend}" if isinstance(error.mend, Guess) else ""
            skipped.append(Skipped(query.name, error.cause + hint, query.weight, where))
            continue
        if planned and any(plan.tables for plan in planned.plans):
            queries.append(fitted_to_returned_rows(planned, schema))
        else:
            ignored += 1
    return Workload(tuple(queries), statements.warnings, skipped=tuple(skipped), ignored=ignored)


def _planned(query: Query, planner: Planner) -> PlannedQuery | None:
    """Plan the query in its dialect, or failing that in any. A utility statement gives None.

    If neither works, the InputError of the first attempt is raised.
    """
    sql = query.sql or ""
    if not sql or sql.startswith(_WITHHELD):
        mend = "Read the statistics as a member of pg_read_all_stats."
        raise InputError("the server withheld the query's text", mend)
    if is_utility(without_views(sql)):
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
