"""The errors by which the engine refuses a query, so that it never gives a wrong answer."""

from __future__ import annotations

from hyrise_advisor.catalog import InputError


class CannotRun(InputError):
    """The query may be valid SQL, but the engine cannot give its answer."""


def unsupported(feature: str) -> CannotRun:
    """The error to raise for a feature of SQL that the engine lacks."""
    return CannotRun(f"the engine does not run {feature}")


def overflow(where: str) -> CannotRun:
    """The error to raise if a number exceeds 64 bits. `where` is the operation, like "SUM"."""
    return CannotRun(f"integer overflow in {where}", "Cast an operand to double.")
