"""SQL types: what kind of value each holds, and in how many bytes."""

from __future__ import annotations

import datetime
import re
from dataclasses import dataclass
from decimal import Decimal
from enum import Enum
from functools import lru_cache

Value = bool | int | float | Decimal | str | datetime.date | datetime.datetime | datetime.time

DICTIONARY_CODE_WIDTH = 4


class Kind(Enum):
    BOOLEAN = "boolean"
    INTEGER = "integer"
    DECIMAL = "decimal"
    FLOAT = "float"
    DATE = "date"
    TIME = "time"
    TIMESTAMP = "timestamp"
    TEXT = "text"  # anything stored as a dictionary code


@dataclass(frozen=True)
class DataType:
    name: str  # as written, such as "varchar(10)"; empty for a column given by its width alone
    kind: Kind
    width: int
    scale: int = 0  # digits after the point of a decimal
    precision: int | None = None  # digits of a decimal in all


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
        return _decimal(name, base, width, numbers)
    if base == "float" and len(numbers) == 1 and numbers[0] <= 24:
        return DataType(name, kind, 4)
    if base == "bit" and numbers and numbers[0] > 1:
        return DataType(name, Kind.INTEGER, (numbers[0] + 7) // 8)
    return DataType(name, kind, width)


def _decimal(name: str, base: str, width: int, numbers: list[int]) -> DataType:
    """A decimal type. `numbers` are its precision and scale, as far as they are written."""
    if not numbers:
        return DataType(name, Kind.DECIMAL, width, scale=4 if "money" in base else 3)
    precision, scale = numbers[0], numbers[1] if len(numbers) > 1 else 0
    width = 2 if precision <= 4 else 4 if precision <= 9 else 8 if precision <= 18 else 16
    return DataType(name, Kind.DECIMAL, width, scale, precision)


def untyped(width: int) -> DataType:
    """The type of a column that is given by its width alone."""
    return DataType("", Kind.INTEGER, width)
