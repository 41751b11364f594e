"""The ways in which a text file may spell a value.

A spelling is a DuckDB expression that converts text written in one way, such as 31.12.2026, and
gives NULL for any other text.
"""

from __future__ import annotations

from hyrise_advisor.catalog import Column, DataType, Kind, parse_type

_PLAIN_NUMBER = r"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?"
_WITH_DECIMAL_POINT = r"[-+]?\d+(\.\d+)?|[-+]?[1-9]\d{0,2}(,\d{3})+(\.\d+)?"  # 1,200.5
_WITH_DECIMAL_COMMA = r"[-+]?\d+(,\d+)?|[-+]?[1-9]\d{0,2}(\.\d{3})+(,\d+)?"  # 1.200,5
_DAY_FORMATS = (
    "%Y/%m/%d",
    "%d.%m.%Y",
    "%d/%m/%Y",
    "%m/%d/%Y",
    "%d-%m-%Y",
    "%d-%b-%Y",
    "%Y%m%d",
    "%b %d, %Y",
    "%d %b %Y",
    "%B %d, %Y",
    "%d %B %Y",
)
_CLOCK_FORMATS = ("", " %H:%M:%S", " %H:%M", " %I:%M:%S %p", " %I:%M %p")
_NULL_WORDS = "('', 'NULL', 'null', '\\N', 'NA', 'N/A', 'n/a', '#N/A')"  # as a SQL list
_MINUS = "\N{MINUS SIGN}"


def column_of_type(name: str, type_name: str) -> Column:
    """A column without statistics. A type that the catalog does not know becomes text."""
    data_type = parse_type(type_name) or parse_type("text")
    assert data_type is not None
    return Column(name, data_type, data_type.width)


def duckdb_type(data_type: DataType) -> str:
    """The type in which DuckDB holds such values. Every number gets eight bytes."""
    if data_type.kind is Kind.DECIMAL:
        return f"decimal(18, {min(data_type.scale, 18)})"
    names = {Kind.INTEGER: "bigint", Kind.FLOAT: "double", Kind.TEXT: "varchar"}
    return names.get(data_type.kind, data_type.kind.value)


def text_or_null(field: str, kind: Kind) -> str:
    """SQL for the text in the column `field`, or NULL where that text stands for a missing value.

    `kind` is what the field will be read as. Unless that is text, spaces are trimmed, and an empty
    field and words like N/A count as missing.
    """
    if kind is Kind.TEXT:
        return f"nullif({field}, '\\N')"
    trimmed = f"trim({field}, ' \t\xa0')"
    return f"case when {trimmed} not in {_NULL_WORDS} then {trimmed} end"


def spellings(text: str, data_type: DataType) -> list[str]:
    """The spellings that convert the SQL expression `text` into the type, the standard first."""
    target = duckdb_type(data_type)
    match data_type.kind:
        case Kind.TEXT:
            return [text]
        case Kind.BOOLEAN:
            return [f"try_cast({text} as boolean)"]
        case Kind.DATE | Kind.TIMESTAMP:
            return _date_spellings(text, target)
        case Kind.TIME:
            return [
                f"try_cast({text} as time)",
                f"try_strptime({text}, ['%I:%M:%S %p', '%I:%M %p'])::time",
            ]
        case Kind.FLOAT:
            return [f"try_cast({number} as double)" for number in (text, *_local_numbers(text))]
    plain = f"case when regexp_full_match({text}, '{_PLAIN_NUMBER}') then {text} end"
    # DuckDB rounds when it casts; a value that would change is not of this type.
    return [
        f"case when try_cast({number} as {target})::double = try_cast({number} as double) "
        f"then try_cast({number} as {target}) end"
        for number in (plain, *_local_numbers(text))
    ]


def _date_spellings(text: str, target: str) -> list[str]:
    """The spellings of a date or a timestamp, which convert `text` into the DuckDB type `target`.

    ISO 8601 comes first, then one for each format of a day, with or without a time after it.
    """
    # Each asks for four digits in a row, or the year 2024 written as 24 would become the year 24.
    found = [
        f"case when regexp_matches({text}, '^\\d{{4}}-|infinity') "
        f"then try_cast({text} as {target}) end"
    ]
    for day in _DAY_FORMATS:
        formats = [day + clock for clock in _CLOCK_FORMATS]
        found.append(
            f"case when regexp_matches({text}, '\\d{{4}}') "
            f"then try_strptime({text}, {formats})::{target} end"
        )
    return found


def _local_numbers(text: str) -> list[str]:
    """Two SQL expressions that rewrite `text` as a plain number's text, or give NULL.

    The first reads a decimal point, as in $1,200.50, and the second a comma, as in 1.200,50 %.
    Currency signs are dropped, and a percentage becomes a fraction.
    """
    bare = f"regexp_replace(replace({text}, '{_MINUS}', '-'), '[%$€£ \xa0\u202f'']', '', 'g')"
    rewritten = {
        _WITH_DECIMAL_POINT: f"replace({bare}, ',', '')",
        _WITH_DECIMAL_COMMA: f"replace(replace({bare}, '.', ''), ',', '.')",
    }
    return [
        f"case when regexp_full_match({bare}, '{pattern}') "
        f"then {number} || case when ends_with({text}, '%') then 'e-2' else '' end end"
        for pattern, number in rewritten.items()
    ]
