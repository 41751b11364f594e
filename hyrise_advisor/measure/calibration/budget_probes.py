"""Microbenchmarks for the prices that only advice under a memory budget needs."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from hyrise_advisor.catalog import Access, Column, Machine, Table, untyped
from hyrise_advisor.catalog.chunks import FILE_PAGE
from hyrise_advisor.catalog.machine import BudgetWork
from hyrise_advisor.engine.frozen import kernels
from hyrise_advisor.engine.frozen.blocks import BlockColumn
from hyrise_advisor.engine.frozen.chunks import chunks_of
from hyrise_advisor.engine.frozen.paged_file import PagedFile
from hyrise_advisor.engine.native import Ints, address_of
from hyrise_advisor.engine.operators.hash_table import HashTable
from hyrise_advisor.engine.storage.index import SortedRun, expand
from hyrise_advisor.engine.vector import SMALLEST, integers
from hyrise_advisor.measure.calibration.timing import median_ns, rounded
from hyrise_advisor.measure.host import PAGE_TABLE_STEP
from hyrise_advisor.model.frozen_reads import Blocks, blocks_cost

_ROWS = 2**22  # of the encoded column, and of the index
_ROWS_PER_CALL = 2**16  # that a scan decodes at once
_PACKED_BITS = 13  # of each value; without bit-packing it takes two bytes
_LONE_ROWS = 4000  # that are decoded one by one, at random positions
_LOOKUPS, _NEW_INDEX_ENTRIES = 50_000, 100_000
_FILE_BYTES, _LONG_READ_BYTES, _PAGE_READS = 2**25, 2**22, 200
_LOWEST_PRICE = 0.01  # nanoseconds


class _Decoding(NamedTuple):
    """A timed read of the encoded column, from which one price is worked out."""

    price: str  # the name of the field of `BudgetWork`
    rows: int  # how many were decoded
    blocks: Blocks  # the column as the model sees it
    ns: float  # the measured time for all those rows


class BudgetProbes:
    """Times decoding, indexes, joins and file reads, all in its constructor.

    `sweep` empties the caches, and `line` is the bytes of a cache line. Call `prices` later, once
    the prices of memory are fitted, because those of decoding depend on them.
    """

    def __init__(self, sweep: Callable[[], None], line: int, random: np.random.Generator) -> None:
        self._sweep, self._random = sweep, random
        values = random.integers(2**_PACKED_BITS, size=_ROWS)
        aligned, packed = (
            BlockColumn(chunks_of(values, SMALLEST), scheme, line, 0)
            for scheme in ("truncation", "bit-packing")
        )
        lone_rows = random.integers(_ROWS, size=_LONE_ROWS)
        aligned_blocks = Blocks(code_bytes=2, dictionary_bytes=0, packed_share=0)
        packed_blocks = Blocks(code_bytes=_PACKED_BITS / 8, dictionary_bytes=0, packed_share=1)
        # The time of each depends on its own price and on the prices listed before it.
        self._decodings = [
            _Decoding("decoded", _ROWS, aligned_blocks, self._decoding_ns(aligned)),
            _Decoding("unpacked", _ROWS, packed_blocks, self._decoding_ns(packed)),
            _Decoding("located", _LONE_ROWS, packed_blocks, self._decoding_ns(packed, lone_rows)),
        ]
        self._direct_prices = self._file_prices() | self._index_prices()

    def prices(self, machine: Machine) -> BudgetWork:
        """All budget prices, for a machine whose other prices are already fitted.

        The prices of decoding are found one after another. Each is set so that the model, with the
        earlier ones, predicts the time of its probe. The prediction is linear in the price, so two
        points suffice.
        """
        width = machine.reach // _ROWS + 1  # so that no cache holds the table
        table = Table("probe", _ROWS, (Column("c", untyped(width), width),))
        found = {decoding.price: 0.0 for decoding in self._decodings}

        def predicted_ns(decoding: _Decoding, price: float) -> float:
            priced = replace(machine, budget_work=BudgetWork(**found | {decoding.price: price}))
            access = Access(table.name, table.column_names, decoding.rows)
            return blocks_cost(priced, table, access, decoding.blocks).ns

        for decoding in self._decodings:
            at_zero, at_one = predicted_ns(decoding, 0.0), predicted_ns(decoding, 1.0)
            found[decoding.price] = max(0.0, (decoding.ns - at_zero) / (at_one - at_zero))
        found |= self._direct_prices
        return BudgetWork(**{name: max(_LOWEST_PRICE, rounded(ns)) for name, ns in found.items()})

    def _decoding_ns(self, column: BlockColumn, positions: Ints | None = None) -> float:
        """The total time to decode the rows at `positions` (None for all), from cold caches."""
        out = np.zeros(_ROWS_PER_CALL, np.int32)
        target = np.array([(column.address, address_of(out), out.itemsize)])

        def decode() -> None:
            if positions is None:
                for first in range(0, _ROWS, _ROWS_PER_CALL):
                    kernels.unpack(target, None, first, 0, _ROWS_PER_CALL, None)
            else:
                kernels.unpack(target, positions, 0, 0, len(positions), None)

        def cool() -> None:
            """Empty the caches, then warm the page table and the decoder again."""
            self._sweep()
            column.buffer[::PAGE_TABLE_STEP].sum()  # reads a byte here and there
            kernels.unpack(target, positions, 0, 0, 1, None)  # decodes a single row

        return median_ns(decode, before=cool)

    def _file_prices(self) -> dict[str, float]:
        """The nanoseconds for each byte read from a file, and for each read besides its bytes.

        The first is timed on long reads, and the second on reads of single pages.
        """
        file = PagedFile(_FILE_BYTES)
        file.mapped()[:] = self._random.integers(256, size=_FILE_BYTES, dtype=np.uint8)
        file.seal()
        # Only every other page is chosen from, since neighbours would be read together.
        pages = 2 * self._random.choice(_FILE_BYTES // FILE_PAGE // 2, _PAGE_READS, replace=False)
        page_starts = pages * FILE_PAGE
        long_starts = np.arange(0, _FILE_BYTES, _LONG_READ_BYTES)[:, None]

        def read_all() -> object:
            return [file.read(start, start + _LONG_READ_BYTES) for start in long_starts]

        byte_ns = median_ns(read_all, before=file.forget) / _FILE_BYTES
        pages_ns = median_ns(lambda: file.read(page_starts, page_starts + 1), before=file.forget)
        file.close()
        return {"file_byte": byte_ns, "file_read": pages_ns / _PAGE_READS - FILE_PAGE * byte_ns}

    def _index_prices(self) -> dict[str, float]:
        """The nanoseconds for an index lookup, a row in a hash join, and a new index entry."""
        keys = self._random.permutation(_ROWS)
        index = SortedRun.build(range(_ROWS), [integers(keys)])
        wanted = keys[None, :_LOOKUPS].copy()
        new_keys = integers(keys[:_NEW_INDEX_ENTRIES])
        build_side, probe_side = keys[: _ROWS // 8], keys[::-4].copy()

        def look_up() -> None:
            _, slots = expand(*index.ranges(wanted, wanted))
            index.rows_at(slots)

        def join() -> None:
            HashTable(build_side, _ROWS).probe(probe_side, 0, lambda rows: None)

        def add_entries() -> None:
            SortedRun.build(range(_NEW_INDEX_ENTRIES), [new_keys])

        return {
            "probe": median_ns(look_up, self._sweep) / _LOOKUPS,
            "joined_row": median_ns(join, self._sweep) / (len(build_side) + len(probe_side)),
            "index_entry": median_ns(add_entries, self._sweep) / _NEW_INDEX_ENTRIES,
        }
