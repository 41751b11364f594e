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

from hyrise_advisor.catalog import Column, DataType, InputError, Kind, Location, Table, parse_type
from hyrise_advisor.formats.names import find_name
from hyrise_advisor.formats.text import FilePath
from hyrise_advisor.sources.data.spellings import duckdb_type, present, spellings
from hyrise_advisor.sources.data.text_layout import text_layout

SUFFIXES = (".parquet", ".csv", ".tsv", ".tbl")
_INFERRED = ("bigint", "decimal(18, 2)", "double", "date", "timestamp", "time", "boolean")
_SETTINGS: dict[str, str | bool] = {
    "autoinstall_known_extensions": False,
    "autoload_known_extensions": False,
    "disabled_optimizers": "in_clause",  # it makes a join of IN, which loses the order of rows
}


def literal(text: str) -> str:
    return "'" + text.replace("'", "''") + "'"


def _data_type(name: str) -> DataType:
    found = parse_type(name) or parse_type("text")
    assert found is not None
    return found


class DataFolder:
    """A table's relation has the columns c0, c1 and so on, in the table's order."""

    def __init__(self, paths: Sequence[FilePath]) -> None:
        found = []
        for root in map(Path, paths):
            try:
                found += [root] if root.is_file() else sorted(root.iterdir())
            except OSError as error:
                cause = f"cannot read the data: {error.strerror}"
                raise InputError(cause, "Check the path.", Location(str(root))) from error
        self.files: dict[str, list[Path]] = {}
        for file in found:
            if file.suffix.lower() in SUFFIXES and not file.name.startswith("."):
                self.files.setdefault(file.stem, []).append(file)
        if not self.files:
            mend = f"Put one file a table there, ending in {', '.join(SUFFIXES)}."
            raise InputError("the folder has no data file", mend, Location(str(root)))
        self._scratch = tempfile.TemporaryDirectory(prefix="hyrise-advise-")
        self._connection = duckdb.connect(
            config={**_SETTINGS, "temp_directory": self._scratch.name}
        )
        self._connection.execute("set enable_progress_bar = false")
        self._relations: dict[str, str] = {}

    def close(self) -> None:
        self._connection.close()
        self._scratch.cleanup()

    def file_of(self, table: str) -> Path | None:
        name = find_name(table, self.files) or find_name(table.rpartition(".")[2], self.files)
        if name and len(files := self.files[name]) > 1:
            cause = f"table '{table}' has two data files: {files[0].name} and {files[1].name}"
            raise InputError(cause, "Remove one.", Location(str(files[0].parent)))
        return self.files[name][0] if name else None

    @contextmanager
    def reading(self, table: str) -> Iterator[Any]:
        """The connection, with DuckDB's errors told as those of the table's file."""
        try:
            yield self._connection
        except duckdb.Error as error:
            lines = [line for line in str(error).split("\n\n")[0].splitlines() if line]
            place = re.search(r"Line: (\d+)", str(error))
            where = Location(str(self.file_of(table)), int(place[1]) if place else None)
            cause = "; ".join(line[:160] for line in lines[:3]).partition("Error: ")[2].rstrip(".")
            raise InputError(f"cannot read the data: {cause}", "Correct the file.", where) from None

    def relation(self, table: Table) -> str:
        if table.name not in self._relations:
            self._open(table.name, table)
        return self._relations[table.name]

    def inferred_table(self, name: str) -> Table:
        """The table that a file holds, without statistics."""
        return Table(name, 0, self._open(name, None))

    def _open(self, name: str, table: Table | None) -> tuple[Column, ...]:
        file, relation = self.file_of(name), f"t{len(self._relations)}"
        assert file is not None
        with self.reading(name):
            opener = self._parquet if file.suffix.lower() == ".parquet" else self._text
            columns = opener(file, table, relation)
        self._relations[name] = relation
        return columns

    def _parquet(self, file: Path, table: Table | None, relation: str) -> tuple[Column, ...]:
        source = (
            f"read_parquet({literal(glob.escape(str(file.resolve())))}, hive_partitioning = false)"
        )
        stored = {
            row[0]: row[1] for row in self._connection.execute(f"describe from {source}").fetchall()
        }
        inferred = (
            (name, _data_type(spelled.lower().replace("float", "real")))
            for name, spelled in stored.items()
        )
        columns = table.columns if table else tuple(Column(n, t, t.width) for n, t in inferred)
        values = []
        for number, column in enumerate(columns):
            if (name := find_name(column.name, stored)) is None:
                mend = "Add it, or remove it from the schema."
                raise InputError(
                    f"the file lacks column '{column.name}'", mend, Location(str(file))
                )
            values.append(
                f"#{list(stored).index(name) + 1}::{duckdb_type(column.type)} as c{number}"
            )
        self._connection.execute(
            f"create view {relation} as select {', '.join(values)} from {source}"
        )
        return columns

    def _text(self, file: Path, table: Table | None, relation: str) -> tuple[Column, ...]:
        layout = text_layout(file, table, Path(self._scratch.name, "plain.txt"))
        fields = {name: f"f{number}" for number, name in enumerate(layout.names) if name}
        types = {f"f{number}": "varchar" for number in range(len(layout.names))}
        quote = "" if file.suffix.lower() == ".tbl" else '"'
        blank = " and ".join(f"coalesce(trim({field}), '') = ''" for field in fields.values())
        self._connection.execute(
            f"create or replace temp table raw as from "
            f"read_csv({literal(glob.escape(str(layout.file.resolve())))}, "
            f"auto_detect = false, header = false, skip = {layout.skip}, columns = {types}, "
            f"delim = {literal(layout.delimiter)}, quote = '{quote}', escape = '{quote}', "
            f"allow_quoted_nulls = false, hive_partitioning = false) where not ({blank})"
        )
        columns = table.columns if table else tuple(self._inferred(n, f) for n, f in fields.items())
        values = (self._reading(fields[column.name], column, file) for column in columns)
        listed = ", ".join(f"{value} as c{number}" for number, value in enumerate(values))
        self._connection.execute(
            f"create table {relation} as select {listed} from raw; drop table raw"
        )
        return columns

    def _first(self, value: str, condition: str) -> Any:
        return self._connection.execute(
            f"select {value} from raw where {condition} limit 1"
        ).fetchone()

    def _complete(self, text: str, data_type: DataType) -> list[str]:
        """The spellings that read every value: the standard one alone, if it does."""
        complete = []
        for number, spelling in enumerate(spellings(text, data_type)):
            if not self._first("1", f"({text}) is not null and ({spelling}) is null"):
                complete.append(spelling)
                if number == 0:
                    break
        return complete

    def _reading(self, field: str, column: Column, file: Path) -> str:
        text = present(field, column.type.kind)
        complete = self._complete(text, column.type)
        what = f"of column '{column.name}'"
        if not complete:
            unread = " and ".join(f"({each}) is null" for each in spellings(text, column.type))
            standard = f"({spellings(text, column.type)[0]}) is null"
            row, value = self._first(
                f"rowid + 1, {field}", f"({text}) is not null and {unread}"
            ) or self._first(f"rowid + 1, {field}", f"({text}) is not null and {standard}")
            cause = f"'{value[:40]}' in row {row} {what} is no {column.type.name or 'integer'}"
            raise InputError(cause, "Correct the value, or the column's type.", Location(str(file)))
        for other in complete[1:]:
            if found := self._first(f"rowid + 1, {field}", f"({complete[0]}) <> ({other})"):
                cause = f"'{found[1]}' in row {found[0]} {what} can be read in two ways"
                mend = "Write dates like 2026-12-31 and numbers like 1234.5."
                raise InputError(cause, mend, Location(str(file)))
        return complete[0]

    def _inferred(self, name: str, field: str) -> Column:
        text, chosen = present(field, Kind.INTEGER), "text"
        is_code = self._first("1", f"regexp_full_match({text}, '0\\d+')")  # such as a postcode
        if not is_code and self._first("1", f"({text}) is not null"):
            chosen = next((t for t in _INFERRED if self._holds(text, _data_type(t))), "text")
        if chosen == "bigint":
            value = self._complete(text, _data_type(chosen))[0]
            chosen = chosen if self._first("1", f"abs(({value})::double) >= {2**31}") else "int"
        return Column(name, _data_type(chosen), _data_type(chosen).width)

    def _holds(self, text: str, data_type: DataType) -> bool:
        if data_type.kind is Kind.DATE and self._first("1", f"contains({text}, ':')"):
            return False
        if (
            data_type.kind in (Kind.INTEGER, Kind.DECIMAL)
            and self._complete(text, _data_type("double"))[:1]
            == spellings(text, _data_type("double"))[:1]
        ):
            # 1.234 is a plain fraction, and not a thousand with a dot in it.
            return self._complete(text, data_type)[:1] == spellings(text, data_type)[:1]
        return bool(self._complete(text, data_type))
