"""A folder with one data file a table, each opened as a typed DuckDB relation."""

from __future__ import annotations

import glob
import re
import tempfile
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import duckdb

from hyrise_advisor.catalog import Column, InputError, Location, Table
from hyrise_advisor.formats.names import find_name
from hyrise_advisor.formats.text import FilePath
from hyrise_advisor.sources.data.spellings import column_of_type, duckdb_type
from hyrise_advisor.sources.data.text_layout import text_layout
from hyrise_advisor.sources.data.text_values import RAW_TABLE, RawText

_SUFFIXES = (".parquet", ".csv", ".tsv", ".tbl")
_SETTINGS: dict[str, str | bool] = {
    "autoinstall_known_extensions": False,
    "autoload_known_extensions": False,
    "disabled_optimizers": "in_clause",  # it makes a join of IN, which loses the order of rows
}


class DataFolder:
    """The data files at `paths`, which are folders or single files, and a DuckDB to read them.

    A file belongs to the table that it is named after. It is opened when it is first needed, as a
    relation with the columns c0, c1 and so on, in the table's order.
    """

    def __init__(self, paths: Sequence[FilePath]) -> None:
        self.files = _data_files(paths)
        self._scratch = tempfile.TemporaryDirectory(prefix="hyrise-advise-")
        self._connection = duckdb.connect(
            config={**_SETTINGS, "temp_directory": self._scratch.name}
        )
        self._connection.execute("set enable_progress_bar = false")
        self._relations: dict[str, str] = {}  # the name in DuckDB of each table opened so far

    def close(self) -> None:
        self._connection.close()
        self._scratch.cleanup()

    def file_of(self, table: str) -> Path | None:
        """The file named after the table, with or without its namespace, if any."""
        name = find_name(table, self.files) or find_name(table.rpartition(".")[2], self.files)
        if name and len(files := self.files[name]) > 1:
            cause = f"table '{table}' has two data files: {files[0].name} and {files[1].name}"
            raise InputError(cause, "Remove one.", Location(str(files[0].parent)))
        return self.files[name][0] if name else None

    @contextmanager
    def connection_for(self, table: str) -> Iterator[Any]:
        """Yield the connection. A DuckDB error becomes an InputError at the table's file."""
        try:
            yield self._connection
        except duckdb.Error as error:
            lines = [line for line in str(error).split("\n\n")[0].splitlines() if line]
            place = re.search(r"Line: (\d+)", str(error))
            where = Location(str(self.file_of(table)), int(place[1]) if place else None)
            cause = "; ".join(line[:160] for line in lines[:3]).partition("Error: ")[2].rstrip(".")
            raise InputError(f"cannot read the data: {cause}", "Correct the file.", where) from None

    def relation(self, table: Table) -> str:
        """The name of the table's relation in DuckDB, opened if need be. It must have a file."""
        if table.name not in self._relations:
            self._open(table.name, table)
        return self._relations[table.name]

    def inferred_table(self, name: str) -> Table:
        """Open the file of the table `name`, and give that table with inferred column types.

        It has no statistics yet, and 0 as its row count.
        """
        return Table(name, 0, self._open(name, None))

    def _open(self, name: str, table: Table | None) -> tuple[Column, ...]:
        """Create and remember the relation for the table `name`, and return its columns.

        They are those of `table`, or if that is None they are inferred from the file.
        """
        file, relation = self.file_of(name), f"t{len(self._relations)}"
        assert file is not None
        with self.connection_for(name):
            opener = self._open_parquet if file.suffix.lower() == ".parquet" else self._open_text
            columns = opener(file, table, relation)
        self._relations[name] = relation
        return columns

    def _open_parquet(self, file: Path, table: Table | None, relation: str) -> tuple[Column, ...]:
        """Create `relation` as a view that picks and casts the file's columns; no rows are copied.

        `table` and the result are as in `_open`.
        """
        source = f"read_parquet({_path_literal(file)}, hive_partitioning = false)"
        described = self._connection.execute(f"describe from {source}").fetchall()
        stored = {name: type_name for name, type_name, *_ in described}
        inferred = (  # DuckDB's FLOAT has four bytes
            column_of_type(name, type_name.lower().replace("float", "real"))
            for name, type_name in stored.items()
        )
        columns = table.columns if table else tuple(inferred)
        values = []
        for column in columns:
            if (name := find_name(column.name, stored)) is None:
                cause = f"the file lacks column '{column.name}'"
                raise InputError(
                    cause, "Add it, or remove it from the schema.", Location(str(file))
                )
            values.append(f"#{list(stored).index(name) + 1}::{duckdb_type(column.type)}")
        self._connection.execute(f"create view {relation} as {_select(values)} from {source}")
        return columns

    def _open_text(self, file: Path, table: Table | None, relation: str) -> tuple[Column, ...]:
        """Create `relation` as a table of the file's rows, converted from text, less blank rows.

        `table` and the result are as in `_open`.
        """
        layout = text_layout(file, table, Path(self._scratch.name, "plain.txt"))
        fields = {name: f"f{number}" for number, name in enumerate(layout.names) if name}
        types = {f"f{number}": "varchar" for number in range(len(layout.names))}
        quote = "" if file.suffix.lower() == ".tbl" else '"'
        blank = " and ".join(f"coalesce(trim({field}), '') = ''" for field in fields.values())
        self._connection.execute(
            f"create or replace temp table {RAW_TABLE} as from "
            f"read_csv({_path_literal(layout.file)}, "
            f"auto_detect = false, header = false, skip = {layout.skip}, columns = {types}, "
            f"delim = {_literal(layout.delimiter)}, quote = '{quote}', escape = '{quote}', "
            f"allow_quoted_nulls = false, hive_partitioning = false) where not ({blank})"
        )
        raw = RawText(self._connection, file)
        inferred = (raw.inferred_column(name, field) for name, field in fields.items())
        columns = table.columns if table else tuple(inferred)
        values = [raw.conversion(fields[column.name], column) for column in columns]
        self._connection.execute(
            f"create table {relation} as {_select(values)} from {RAW_TABLE}; drop table {RAW_TABLE}"
        )
        return columns


def _data_files(paths: Sequence[FilePath]) -> dict[str, list[Path]]:
    """The data files among `paths` and directly within them, by their names without suffix."""
    found = []
    for path in map(Path, paths):
        try:
            found += [path] if path.is_file() else sorted(path.iterdir())
        except OSError as error:
            cause = f"cannot read the data: {error.strerror}"
            raise InputError(cause, "Check the path.", Location(str(path))) from error
    files: dict[str, list[Path]] = {}
    for file in found:
        if file.suffix.lower() in _SUFFIXES and not file.name.startswith("."):
            files.setdefault(file.stem, []).append(file)
    if not files:
        mend = f"Put one file a table there, ending in {', '.join(_SUFFIXES)}."
        raise InputError("the folder has no data file", mend, Location(str(Path(paths[-1]))))
    return files


def _select(values: Sequence[str]) -> str:
    """A SELECT clause that names the values c0, c1 and so on."""
    return "select " + ", ".join(f"{value} as c{number}" for number, value in enumerate(values))


def _path_literal(file: Path) -> str:
    """The file's path as a SQL string, in which DuckDB finds no wildcards."""
    return _literal(glob.escape(str(file.resolve())))


def _literal(text: str) -> str:
    return "'" + text.replace("'", "''") + "'"
