"""What a query gave."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from hyrise_advisor.catalog import Value


@dataclass(frozen=True)
class Answer:
    columns: tuple[str, ...]  # their names
    rows: Sequence[tuple[Value | None, ...]]  # None stands for NULL
    seconds: float  # of planning and running, without loading
