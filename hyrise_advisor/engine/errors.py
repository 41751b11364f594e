"""The engine gives the right answer or none."""

from __future__ import annotations

from hyrise_advisor.catalog import InputError


class CannotRun(InputError):
    """The query is valid, or may be, but has no answer here."""


def unsupported(feature: str) -> CannotRun:
    return CannotRun(f"the engine does not run {feature}")


def overflow(where: str) -> CannotRun:
    return CannotRun(f"integer overflow in {where}", "Cast an operand to double.")
