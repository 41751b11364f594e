"""The one signature of all layouters."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

from hyrise_advisor.catalog import TableLayout
from hyrise_advisor.search.layout.problem import Problem


class Found(NamedTuple):
    containers: TableLayout
    proved: bool = False  # nothing that the layouter considers is cheaper


Layouter = Callable[[Problem], Found]
