"""Decides, from all values of a text file's field, how they are spelled and of which type."""

from __future__ import annotations

from pathlib import Path
from typing import Any

from hyrise_advisor.catalog import Column, DataType, InputError, Kind, Location
from hyrise_advisor.sources.data.spellings import column_of_type, spellings, text_or_null

RAW_TABLE = "raw"  # DuckDB's table of the file that is being opened, with every field as text
# The types that a field is tried as, in order, before it is taken for text.
_INFERRED = ("bigint", "decimal(18, 2)", "double", "date", "timestamp", "time", "boolean")
_DOUBLE = column_of_type("", "double").type


class RawText:
    """Asks about the fields of `file`, which `connection` holds in `RAW_TABLE`.

    A `field` is a column of that table, and a `text` is the SQL that `text_or_null` makes of one.
    """

    def __init__(self, connection: Any, file: Path) -> None:
        self._connection = connection
        self._location = Location(str(file))

    def conversion(self, field: str, column: Column) -> str:
        """The SQL that converts a field into `column`'s type.

        It is an error if no spelling reads all values, or if two do and disagree on one.
        """
        text = text_or_null(field, column.type.kind)
        fitting = self._fitting_spellings(text, column.type)
        if not fitting:
            row, value = self._unreadable_value(field, text, column.type)
            cause = (
                f"'{value[:40]}' in row {row} of column '{column.name}' "
                f"is no {column.type.name or 'integer'}"
            )
            raise InputError(cause, "Correct the value, or the column's type.", self._location)
        for other in fitting[1:]:
            if found := self._first_row(field, f"({fitting[0]}) <> ({other})"):
                row, value = found
                cause = f"'{value}' in row {row} of column '{column.name}' can be read in two ways"
                mend = "Write dates like 2026-12-31 and numbers like 1234.5."
                raise InputError(cause, mend, self._location)
        return fitting[0]

    def inferred_column(self, name: str, field: str) -> Column:
        """A column called `name`, of the first type that holds all values of the field.

        Whole numbers are `int` if all fit that, and else `bigint`. It is text if no type holds
        them, if there are no values, or if one is all digits with a leading zero.
        """
        text = text_or_null(field, Kind.INTEGER)  # any kind but text trims, and takes N/A as NULL
        has_leading_zero = self._any_row(f"regexp_full_match({text}, '0\\d+')")  # as a postcode may
        if has_leading_zero or not self._any_row(f"({text}) is not null"):
            return column_of_type(name, "text")
        candidates = (column_of_type(name, type_name) for type_name in _INFERRED)
        column = next((each for each in candidates if self._holds(text, each.type)), None)
        if column and column.type.kind is Kind.INTEGER:
            value = self._fitting_spellings(text, column.type)[0]
            if not self._any_row(f"abs(({value})::double) >= {2**31}"):
                return column_of_type(name, "int")
        return column or column_of_type(name, "text")

    def _holds(self, text: str, data_type: DataType) -> bool:
        """Whether every value of the SQL expression `text` can be read as `data_type`.

        Integers and decimals must be exact. A float may round away digits.
        """
        if data_type.kind is Kind.DATE and self._any_row(f"contains({text}, ':')"):
            return False  # a date would cut off the time of day
        # Among plain numbers 1.234 is a fraction, and not a thousand with a dot in it.
        if data_type.kind in (Kind.INTEGER, Kind.DECIMAL) and self._is_standard(text, _DOUBLE):
            return self._is_standard(text, data_type)
        return bool(self._fitting_spellings(text, data_type))

    def _fitting_spellings(self, text: str, data_type: DataType) -> list[str]:
        """The spellings that read every value, or just the standard one if that does."""
        standard, *others = spellings(text, data_type)
        if self._reads_all(text, standard):
            return [standard]
        return [spelling for spelling in others if self._reads_all(text, spelling)]

    def _is_standard(self, text: str, data_type: DataType) -> bool:
        """Whether the type's standard spelling reads every value."""
        return self._reads_all(text, spellings(text, data_type)[0])

    def _reads_all(self, text: str, spelling: str) -> bool:
        return not self._any_row(f"({text}) is not null and ({spelling}) is null")

    def _unreadable_value(self, field: str, text: str, data_type: DataType) -> tuple[int, str]:
        """The row number and the value to show when no single spelling reads all values.

        It is the first value that no spelling reads, or else the first that the standard one fails.
        """
        failures = [f"({spelling}) is null" for spelling in spellings(text, data_type)]
        found = self._first_row(field, f"({text}) is not null and {' and '.join(failures)}")
        found = found or self._first_row(field, f"({text}) is not null and {failures[0]}")
        assert found is not None
        return found

    def _any_row(self, condition: str) -> bool:
        return self._select_first("1", condition) is not None

    def _first_row(self, field: str, condition: str) -> tuple[int, str] | None:
        """The first row that meets the SQL `condition`, or None.

        It is given as its number, from 1, and its text in `field`.
        """
        found: tuple[int, str] | None = self._select_first(f"rowid + 1, {field}", condition)
        return found

    def _select_first(self, values: str, condition: str) -> Any:
        """The SQL expressions `values` for the first row that meets `condition`, or None."""
        sql = f"select {values} from {RAW_TABLE} where {condition} limit 1"
        return self._connection.execute(sql).fetchone()
