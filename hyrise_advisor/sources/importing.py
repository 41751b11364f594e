"""The job behind `import`: sources in any order, each taken for what it holds."""

from __future__ import annotations

from collections.abc import Sequence

from hyrise_advisor.catalog import InputError, Schema, Workload
from hyrise_advisor.catalog.options import Reading
from hyrise_advisor.formats.text import assumptions
from hyrise_advisor.sources.gathering import Gathering
from hyrise_advisor.sources.interface import Role, Source
from hyrise_advisor.sources.readers import ddl, reader_of
from hyrise_advisor.sources.statements.joining import joined_workload

_ByRole = dict[Role, list[Source]]


def import_sources(names: Sequence[str], reading: Reading) -> tuple[Schema, Workload | None]:
    """The schema that the named sources give, and their workload, or None if they hold none.

    If queries came only along with the schema, as from a dump or a server, and none can be used,
    the workload is None too and the schema warns of it. If `reading` is strict, that is an error.
    """
    with assumptions() as notes:
        sources = _by_role(names, reading)
        _check_combination(sources)
        gathering = Gathering(reading, notes)
        schemas = sources[Role.SCHEMA]
        if len(schemas) > 1:  # several files make one schema only as the parts of a script
            schemas = [source.taken_by(ddl.READER) for source in schemas]
        if schemas:
            gathering.read(schemas)
        gathering.read_sizes(sources[Role.DATA], sources[Role.ROW_COUNTS])
        gathering.read_queries(sources[Role.QUERIES])
    named_for_queries = {s.name for s in sources[Role.QUERIES]} - {s.name for s in schemas}
    del sources, schemas  # they hold the files' whole texts
    workload = None
    if gathering.workloads:
        try:
            workload = joined_workload(
                gathering.schema, gathering.workloads, gathering.data, reading
            )
        except InputError as error:
            if named_for_queries or reading.strict:
                raise
            notes.append(f"no workload is written: {error.cause}")
    return gathering.noted_schema(), workload


def _by_role(names: Sequence[str], reading: Reading) -> _ByRole:
    """The sources for each role, with those of `--rows` and `--data` first.

    Each named source gets the role of the reader that can read it. A SQL file that holds both
    tables and queries is listed under both roles.
    """
    sources: _ByRole = {role: [] for role in Role}
    for role, option in ((Role.ROW_COUNTS, reading.rows), (Role.DATA, reading.data)):
        if option:
            sources[role].append(Source(option, role))
    for source in map(Source, names):
        reader = reader_of(source)
        sources[reader.role].append(source.taken_by(reader))
        if (second := reader.shares_with) and second.can_read(source):
            sources[second.role].append(source.taken_by(second))
    return sources


def _check_combination(sources: _ByRole) -> None:
    """Refuse sources that compete with each other, or that give no schema."""
    schemas, counts = sources[Role.SCHEMA], sources[Role.ROW_COUNTS]
    if len(counts) > 1:
        raise InputError(f"both {counts[0].name} and {counts[1].name} give row counts", "Name one.")
    if len(schemas) > 1 and any(source.is_address for source in schemas):
        raise InputError("two sources give a schema", "Name one server, or the schema's files.")
    if not schemas and not sources[Role.DATA]:
        mend = "Add a dump with CREATE TABLE statements, a server's URL or a folder of data."
        raise InputError("no source gives a schema", mend)
