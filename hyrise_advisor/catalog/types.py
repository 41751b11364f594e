"""SQL types: what kind of value each holds, and in how many bytes."""

from __future__ import annotations

import datetime
import re
from dataclasses import dataclass
from decimal import Decimal
from enum import Enum
from functools import lru_cache

Value = bool | int | float | Decimal | str | datetime.date | datetime.datetime | datetime.time

DICTIONARY_CODE_WIDTH = 4  # bytes; a row holds a string's code in a dictionary, not the string
_MOST_SINGLE_FLOAT_BITS = 24  # SQL's float(n) has 4 bytes up to this n, its bits of mantissa
# Digits after the point, for a type that is written without any.
_MONEY_SCALE, _ASSUMED_DECIMAL_SCALE = 4, 3


class Kind(Enum):
    BOOLEAN = "boolean"
    INTEGER = "integer"
    DECIMAL = "decimal"
    FLOAT = "float"
    DATE = "date"
    TIME = "time"
    TIMESTAMP = "timestamp"
    TEXT = "text"  # strings, and all that is neither a number nor a time, such as uuids and arrays


@dataclass(frozen=True)
class DataType:
    name: str  # as written, such as "varchar(10)"; empty for a column given by its width alone
    kind: Kind
    width: int  # stored bytes
    scale: int = 0  # digits after the point of a decimal
    precision: int | None = None  # digits of a decimal in all, if they are written


# Each entry is a kind, the stored bytes, and the names of the types that have both.
_FAMILIES: tuple[tuple[Kind, int, str], ...] = (
    (Kind.BOOLEAN, 1, "boolean, bool, bit"),
    (Kind.INTEGER, 1, "tinyint, int1, utinyint"),
    (Kind.INTEGER, 2, "smallint, int2, smallserial, serial2, usmallint, year"),
    (Kind.INTEGER, 3, "mediumint"),
    (Kind.INTEGER, 4, "int, integer, int4, serial, serial4, uinteger, oid"),
    (Kind.INTEGER, 8, "bigint, int8, bigserial, serial8, ubigint, big int, rowversion"),
    (Kind.INTEGER, 16, "hugeint"),
    (Kind.DECIMAL, 8, "decimal, numeric, number, dec, money"),
    (Kind.DECIMAL, 4, "smallmoney"),
    (Kind.FLOAT, 4, "real, float4"),
    (Kind.FLOAT, 8, "double, double precision, float, float8"),
    (Kind.DATE, 4, "date"),
    (Kind.TIME, 8, "time, timetz, time with time zone, time without time zone"),
    (Kind.TIMESTAMP, 8, "timestamp, timestamptz, datetime, datetime2, datetimeoffset"),
    (Kind.TIMESTAMP, 8, "timestamp with time zone, timestamp without time zone, smalldatetime"),
    # These have a fixed size, and are as wide as their values and not as a dictionary code.
    (Kind.TEXT, 16, "uuid, uniqueidentifier, interval, point"),
    (
        Kind.TEXT,
        DICTIONARY_CODE_WIDTH,
        "text, string, varchar, char, character, character varying, char varying, bpchar, name, "
        "nchar, nvarchar, ntext, varchar2, nvarchar2, national character varying, sysname, "
        "tinytext, mediumtext, longtext, citext, clob, enum, set, json, jsonb, xml, tsvector, "
        "inet, cidr, bytea, blob, tinyblob, mediumblob, longblob, binary, varbinary, image, "
        "varbit, bit varying, hstore, geometry, geography, macaddr, raw, character large object, "
        "national character, varying character, native character, hierarchyid",
    ),
)
_BY_NAME = {name: (kind, width) for kind, width, names in _FAMILIES for name in names.split(", ")}
TYPE_NAMES = tuple(_BY_NAME)

_ARGUMENTS = re.compile(r"\((.*)\)", re.DOTALL)
_MODIFIERS = {"unsigned", "signed", "zerofill"}


@lru_cache(maxsize=4096)
def parse_type(text: str) -> DataType | None:
    """The type that SQL writes as `text`, or None for an unknown one.

    An array of anything is stored like a string, as a dictionary code.

    >>> parse_type("DECIMAL(15, 2)").width, parse_type("varchar(80)").width
    (8, 4)
    """
    name = " ".join(text.split())
    if name.endswith("]") or name.lower().endswith(" array"):
        return DataType(name, Kind.TEXT, DICTIONARY_CODE_WIDTH)
    words = _ARGUMENTS.sub(" ", name).lower().split()
    base = " ".join(word for word in words if word not in _MODIFIERS)
    if base not in _BY_NAME:
        return None
    kind, width = _BY_NAME[base]
    arguments = _ARGUMENTS.search(name)
    numbers = [int(n) for n in re.findall(r"\d{1,9}", arguments.group(1))] if arguments else []
    if kind is Kind.DECIMAL:
        return _decimal_type(name, base, width, numbers)
    if base == "float" and len(numbers) == 1 and numbers[0] <= _MOST_SINGLE_FLOAT_BITS:
        return DataType(name, kind, 4)
    if base == "bit" and numbers and numbers[0] > 1:
        return DataType(name, Kind.INTEGER, (numbers[0] + 7) // 8)
    return DataType(name, kind, width)


def _decimal_type(name: str, base: str, width: int, numbers: list[int]) -> DataType:
    """The decimal type written as `name`, which is `base` without its brackets and modifiers.

    `numbers` are its precision and scale, as far as they are written. The precision decides the
    bytes; `width` holds only if there is none.
    """
    if not numbers:
        scale = _MONEY_SCALE if "money" in base else _ASSUMED_DECIMAL_SCALE
        return DataType(name, Kind.DECIMAL, width, scale)
    precision, scale = numbers[0], numbers[1] if len(numbers) > 1 else 0
    width = 2 if precision <= 4 else 4 if precision <= 9 else 8 if precision <= 18 else 16
    return DataType(name, Kind.DECIMAL, width, scale, precision)


def untyped(width: int) -> DataType:
    """The type of a column that is given by its width alone."""
    return DataType("", Kind.INTEGER, width)
