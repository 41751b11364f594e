"""The cost of one use of frozen rows, in parts: each container, each column in blocks, the file.

`TablePricer` adds the parts up for one design. The budget search caches them, since most stay the
same from one design to the next.
"""

from __future__ import annotations

from collections.abc import Collection, Iterable, Sequence
from dataclasses import replace
from functools import cache
from math import ceil
from typing import NamedTuple

from hyrise_advisor.catalog import Access, Cost
from hyrise_advisor.catalog.chunks import CHUNK_ROWS
from hyrise_advisor.catalog.storage import NARROW, Filter
from hyrise_advisor.model.cost_model import CostModel
from hyrise_advisor.model.frozen_reads import Blocks, blocks_cost, file_cost
from hyrise_advisor.model.lines.spans import Spans, join_adjacent
from hyrise_advisor.model.sizes import TableSizes
from hyrise_advisor.model.timing import SPAN_COLUMNS
from hyrise_advisor.model.uses import Pruning, Use

_FALSE_POSITIVES = 0.9 / 256  # how often a quotient filter claims a value that a chunk lacks


class Piece(NamedTuple):
    """Neighbouring columns in a frozen container, of which each access wants all or none."""

    column: str  # the first, which stands for them all
    columns: int  # how many there are
    width: int  # their bytes together, as they are stored
    narrowed: int  # how many of them are stored as codes


def piece_of(sizes: TableSizes, columns: Iterable[tuple[str, str | None]]) -> Piece | None:
    """The piece that some columns take up in a frozen container; None if none stays there.

    Each column is given as its name and its encoding, which is None for a plain one.
    """
    names, width, narrowed = [], 0, 0
    for name, encoding in columns:
        if encoding is None or encoding in NARROW:
            names.append(name)
            width += sizes.width_in_container(name, encoding)
            narrowed += encoding is not None
    return Piece(names[0], len(names), width, narrowed) if names else None


class FrozenUse:
    """The parts of one use's cost, if all the table's rows were frozen.

    `in_container`, `in_blocks` and `in_file` price the reads before pruning, so the caller
    multiplies them by `unpruned`. To that it adds `overhead` and the cost of `hot_write`.
    """

    def __init__(self, model: CostModel, sizes: TableSizes, use: Use) -> None:
        self._model, self._sizes, self._pruning = model, sizes, use.pruning
        access, table = use.access, sizes.table
        self.hot_write: Access | None = None  # what the use appends to the hot rows, if any
        if access.write == "append":
            self.hot_write, access = access, replace(access, columns=())
        elif access.write:  # a frozen row cannot change, so it is read whole and appended anew
            whole, rows = table.column_names, access.rows
            self.hot_write = Access(table.name, whole, rows, max(1.0, rows), write="append")
            access = replace(access, columns=whole, write=None)
        self.access, self.columns = access, frozenset(access.columns)
        self._earlier = frozenset(access.earlier)
        self._access_model = model.for_access(table, access)
        self.in_blocks, self.in_file = cache(self._blocks_cost), cache(self._file_cost)
        self._cached_cost_of_spans = cache(self._cost_of_spans)
        self._cached_unpruned_share = cache(self._unpruned_share)

    def in_container(self, pieces: Sequence[Piece], padding: int) -> Cost:
        """The cost of reading one container, whose row is these pieces and then the padding."""
        own, earlier, offset, narrowed = [], [], 0, 0
        for piece in pieces:
            span = offset, offset + piece.width, piece.columns
            if piece.column in self.columns:
                own.append(span)
                narrowed += piece.narrowed
            if piece.column in self._earlier:
                earlier.append(span)
            offset += piece.width
        if not own:
            return Cost()
        both = join_adjacent(sorted({*own, *earlier})) if earlier else ()
        return self._cached_cost_of_spans(
            offset + padding, narrowed, join_adjacent(own), join_adjacent(earlier), both
        )

    def unpruned(self, filters: Iterable[Filter]) -> float:
        """The share of the rows that is left to read once chunks have been skipped."""
        return (
            self._cached_unpruned_share(self._pruning, self._relevant(filters))
            if self._pruning
            else 1.0
        )

    def overhead(self, filters: Iterable[Filter]) -> Cost:
        """The cost that pruning does not shrink: asking chunks' summaries, and listing matches."""
        asked = len(self._pruning.columns) + len(self._relevant(filters)) if self._pruning else 0
        chunks = ceil(self._sizes.table.rows / CHUNK_ROWS)
        asking = asked * chunks * self._model.machine.budget_work.located
        return self._model.fixed_cost(self.access) + Cost(0.0, asking)

    def _relevant(self, filters: Iterable[Filter]) -> frozenset[Filter]:
        """The filters on a column that this use compares with a constant."""
        columns = self._pruning.columns if self._pruning else ()
        return frozenset(f for f in filters if any(name in columns for name in f.columns))

    def _unpruned_share(self, pruning: Pruning, filters: Collection[Filter]) -> float:
        """The share of rows left after pruning: counted in the data if there is any."""
        data, table = self._sizes.data, self._sizes.table
        if data:
            return data.unpruned(table, pruning.predicates, filters)
        # Without data, values are taken to lie anywhere. Only a quotient filter then skips a
        # chunk, when the value is rare enough to be missing from it. One chunk is always read.
        left = 1.0
        for column, share in pruning.equalities:
            if Filter("quotient", (column,)) in filters and table.rows > CHUNK_ROWS:
                left *= 1 - (1 - share) ** CHUNK_ROWS * (1 - _FALSE_POSITIVES)
        return max(left, min(1.0, CHUNK_ROWS / max(table.rows, 1)))

    def _cost_of_spans(
        self, stride: int, narrowed: int, own: Spans, earlier: Spans, both: Spans
    ) -> Cost:
        """The cost of reading one container, and of decoding the wanted columns that are narrowed.

        `narrowed` is the number of those columns. `own` are the spans that this use wants,
        `earlier` those that the query has read before, and `both` their union.
        """
        access, model = self.access, self._model
        cost = self._access_model.cost(stride, own)
        if earlier:
            cost += model.earlier_discount(self._sizes.table, access, stride, (own, earlier, both))
        work = model.machine.budget_work
        # Codes that were copied out in one piece lie among others, and take longer to decode.
        interleaved = any(columns >= SPAN_COLUMNS for _, _, columns in own)
        decoded = 0.0 if access.tested else access.rows * narrowed  # a test runs on the codes
        return cost + Cost(0.0, decoded * (work.decoded + interleaved * work.unpacked))

    def _blocks_cost(self, blocks: Blocks) -> Cost:
        """The cost of reading one column that lies in Data Blocks."""
        return blocks_cost(self._model.machine, self._sizes.table, self.access, blocks)

    def _file_cost(self, stride: int, wanted: int) -> Cost:
        """The cost of reading `wanted` bytes a row from a file whose rows have `stride` bytes."""
        machine, table = self._model.machine, self._sizes.table
        return file_cost(machine, table, self.access, stride, wanted) if wanted else Cost()
