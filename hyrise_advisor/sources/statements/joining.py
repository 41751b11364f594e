"""Makes one workload of those that the readers found."""

from __future__ import annotations

import os
from collections.abc import Sequence
from typing import TYPE_CHECKING

from hyrise_advisor.catalog import InputError, Location, Schema, Workload
from hyrise_advisor.catalog.options import Reading
from hyrise_advisor.formats import FilePath
from hyrise_advisor.sources.statements.folding import folded
from hyrise_advisor.sources.statements.naming import uniquely_named
from hyrise_advisor.sources.statements.sifting import sifted

if TYPE_CHECKING:
    from hyrise_advisor.sources.data.table_data import TableData


def joined_workload(
    schema: Schema,
    parts: Sequence[Workload],
    data: TableData | None,
    reading: Reading,
    origin: FilePath = "",
) -> Workload:
    """The usable queries of all `parts`, with the selectivities that `data` shows.

    It is an error if no query with a weight is left. `origin` is the file to blame for that.
    """
    prepared = [_prepared(schema, part, data, reading) for part in parts]
    workload = Workload(
        uniquely_named(query for part in prepared for query in part.queries),
        tuple(warning for part in prepared for warning in part.warnings),
        skipped=tuple(skipped for part in prepared for skipped in part.skipped),
        ignored=sum(part.ignored for part in prepared),
    )
    if not any(query.weight for query in workload.queries):
        raise _no_query_error(workload, origin)
    return workload


def _prepared(schema: Schema, part: Workload, data: TableData | None, reading: Reading) -> Workload:
    """One source's workload, ready to use.

    If there is `data`, selectivities are measured on it. Raw statements, unlike queries from YAML,
    are also sifted before that and folded after it.
    """
    workload = sifted(schema, part, reading) if part.imported else part
    if data:  # before folding, since the data may show that two literals differ in their effect
        workload = data.with_selectivities(schema, workload)
    return folded(schema, workload) if part.imported else workload


def _no_query_error(workload: Workload, origin: FilePath) -> InputError:
    """The error for a workload without a usable query. It names the first that was skipped."""
    if workload.skipped:
        first = workload.skipped[0]
        cause = (
            f"no query can be used; the first of {len(workload.skipped)} "
            f"is '{first.query}': {first.reason}"
        )
        mend = "Check that schema and workload belong together."
        return InputError(cause.rstrip("."), mend, first.location)
    mend = (
        "Give a SELECT, INSERT, UPDATE or DELETE on a table of the schema, with a weight above 0."
    )
    return InputError("there is no query to advise on", mend, Location(os.fspath(origin)))
