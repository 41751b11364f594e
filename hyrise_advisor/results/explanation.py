"""Why each query costs what it does on a layout."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

from hyrise_advisor.catalog import Access, Cost
from hyrise_advisor.results.advice import Advice


@dataclass(frozen=True)
class Touch:
    """What one access does to one container."""

    container: int | str  # its index in the table's layout; or "blocks" or "file"
    cost: Cost
    wanted_bytes: float
    wasted_bytes: float  # in the lines touched, but not wanted


@dataclass(frozen=True)
class Step:
    """One line of a plan, with the access that it makes, if any."""

    depth: int  # its indentation, which grows for a second input or a subquery
    text: str
    rows: float  # that it yields
    access: Access | None = None
    touches: tuple[Touch, ...] = ()


@dataclass(frozen=True)
class WeightRange:
    """The weights of a query between which no materially better layout was found."""

    low: float
    high: float | None  # None if there is no upper limit


@dataclass(frozen=True)
class QueryExplanation:
    sql: str | None
    steps: tuple[Step, ...]
    stable: WeightRange | None  # None where it was not worked out, or the layout is a bad fit now


@dataclass(frozen=True)
class Explanation:
    advice: Advice  # with the explained layout as the recommended one
    given: bool  # the user chose the layout
    regret: float  # how much more it costs than the best layout found; 0.1 is 10%
    queries: Mapping[str, QueryExplanation]
    # For each table and container: the weighted cost that each query saves because the container's
    # columns are stored together and not apart. It is negative for a query that loses by that.
    container_gains: Mapping[str, tuple[Mapping[str, float], ...]]
