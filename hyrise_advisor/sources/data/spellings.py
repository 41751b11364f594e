"""How a text file may spell a value, as DuckDB expressions that give NULL for any other text."""

from __future__ import annotations

from hyrise_advisor.catalog import DataType, Kind

_PLAIN_NUMBER = r"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?"
_DAYS = (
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
_CLOCKS = ("", " %H:%M:%S", " %H:%M", " %I:%M:%S %p", " %I:%M %p")
_NULLS = "('', 'NULL', 'null', '\\N', 'NA', 'N/A', 'n/a', '#N/A')"
_MINUS = "\N{MINUS SIGN}"


def duckdb_type(data_type: DataType) -> str:
    if data_type.kind is Kind.DECIMAL:
        return f"decimal(18, {min(data_type.scale, 18)})"
    names = {Kind.INTEGER: "bigint", Kind.FLOAT: "double", Kind.TEXT: "varchar"}
    return names.get(data_type.kind, data_type.kind.value)


def present(field: str, kind: Kind) -> str:
    """The field's text, or NULL where it is a way to write none."""
    if kind is Kind.TEXT:
        return f"nullif({field}, '\\N')"
    trimmed = f"trim({field}, ' \t\xa0')"
    return f"case when {trimmed} not in {_NULLS} then {trimmed} end"


def spellings(text: str, data_type: DataType) -> list[str]:
    """The standard spelling first. Of the others, those that read a whole column must agree."""
    kind, target = data_type.kind, duckdb_type(data_type)
    if kind is Kind.TEXT:
        return [text]
    if kind in (Kind.DATE, Kind.TIMESTAMP):
        formats = ([day + clock for clock in _CLOCKS] for day in _DAYS)
        # %Y also takes two digits, and would read 24 as the year 24.
        iso = (
            f"case when regexp_matches({text}, '^\\d{{4}}-|infinity') "
            f"then try_cast({text} as {target}) end"
        )
        return [
            iso,
            *(
                f"case when regexp_matches({text}, '\\d{{4}}') then "
                f"try_strptime({text}, {f})::{target} end"
                for f in formats
            ),
        ]
    if kind is Kind.TIME:
        return [
            f"try_cast({text} as time)",
            f"try_strptime({text}, ['%I:%M:%S %p', '%I:%M %p'])::time",
        ]
    if kind is Kind.BOOLEAN:
        return [f"try_cast({text} as boolean)"]
    bare = f"regexp_replace(replace({text}, '{_MINUS}', '-'), '[%$€£ \xa0\u202f'']', '', 'g')"
    grouped = {
        r"[-+]?\d+(\.\d+)?|[-+]?[1-9]\d{0,2}(,\d{3})+(\.\d+)?": f"replace({bare}, ',', '')",
        (
            r"[-+]?\d+(,\d+)?|" r"[-+]?[1-9]\d{0,2}(\.\d{3})+(,\d+)?"
        ): f"replace(replace({bare}, '.', ''), ',', '.')",
    }
    numbers = [f"case when regexp_full_match({text}, '{_PLAIN_NUMBER}') then {text} end"]
    for pattern, number in grouped.items():
        numbers.append(
            f"case when regexp_full_match({bare}, '{pattern}') "
            f"then {number} || case when ends_with({text}, '%') then 'e-2' else '' end end"
        )
    if kind is Kind.FLOAT:
        return [f"try_cast({number} as double)" for number in (text, *numbers[1:])]
    # DuckDB rounds when it casts; a value that would change is not of this type.
    return [
        f"case when try_cast({n} as {target})::double = try_cast({n} as "
        f"double) then try_cast({n} as {target}) end"
        for n in numbers
    ]
