"""Microbenchmarks for the prices that only advice under a memory budget needs."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from statistics import median
from time import perf_counter_ns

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
from hyrise_advisor.measure.host import PAGE_TABLE_STEP
from hyrise_advisor.model.frozen_reads import Blocks, blocks_cost

_ROWS, _MORSEL = 2**22, 2**16
_PACKED_BITS = 13
_LONE_ROWS, _PROBES, _NEW_ROWS = 4000, 50_000, 100_000
_FILE, _FILE_CALLS, _FILE_STEP = 2**25, 200, 2**22
_REPEATS = 5
_LEAST_NS = 0.01


class BudgetProbes:
    """Measures when it is made. `sweep` empties the caches."""

    def __init__(self, sweep: Callable[[], None], line: int, random: np.random.Generator) -> None:
        self._sweep, self._random = sweep, random
        values = random.integers(2**_PACKED_BITS, size=_ROWS)
        aligned, packed = (
            BlockColumn(chunks_of(values, SMALLEST), scheme, line, 0)
            for scheme in ("truncation", "bit-packing")
        )
        lone = random.integers(_ROWS, size=_LONE_ROWS)
        self._unpacking = [
            self._unpack(*each) for each in ((aligned, None), (packed, None), (packed, lone))
        ]
        self._direct = {**self._file(), **self._indexes()}

    def prices(self, machine: Machine) -> BudgetWork:
        """Each price of decoding is what is left of its probe after the prices before it."""
        width = machine.reach // _ROWS + 1  # so that no cache holds the table
        table = Table("probe", _ROWS, (Column("c", untyped(width), width),))
        scan, lone = (Access(table.name, ("c",), rows) for rows in (_ROWS, _LONE_ROWS))
        found = {"decoded": 0.0, "unpacked": 0.0, "located": 0.0}
        probes = (
            (scan, Blocks(2, 0, 0)),
            (scan, Blocks(_PACKED_BITS / 8, 0, 1)),
            (lone, Blocks(_PACKED_BITS / 8, 0, 1)),
        )
        for name, probe, ns in zip(list(found), probes, self._unpacking, strict=True):
            free, at_one = (
                blocks_cost(
                    replace(machine, budget_work=BudgetWork(**found | {name: price})), table, *probe
                ).ns
                for price in (0.0, 1.0)
            )
            found[name] = max(0.0, (ns - free) / (at_one - free))
        return BudgetWork(
            **{n: max(_LEAST_NS, float(f"{ns:.3g}")) for n, ns in (found | self._direct).items()}
        )

    def _time(
        self, work: Callable[[], object], before: Callable[[], object] | None = None
    ) -> float:
        times = []
        for _ in range(_REPEATS + 1):
            (before or self._sweep)()
            start = perf_counter_ns()
            work()
            times.append(perf_counter_ns() - start)
        return median(times[1:])  # the first compiles

    def _unpack(self, column: BlockColumn, positions: Ints | None) -> float:
        out = np.zeros(_MORSEL, np.int32)
        target = np.array([(column.address, address_of(out), out.itemsize)])

        def read() -> None:
            if positions is not None:
                kernels.unpack(target, positions, 0, 0, len(positions), None)
            for first in range(0, _ROWS if positions is None else 0, len(out)):
                kernels.unpack(target, None, first, 0, len(out), None)

        def cold() -> None:
            self._sweep()
            column.buffer[::PAGE_TABLE_STEP].sum()
            kernels.unpack(target, positions, 0, 0, 1, None)

        return self._time(read, cold)

    def _file(self) -> dict[str, float]:
        file = PagedFile(_FILE)
        file.mapped()[:] = self._random.integers(256, size=_FILE, dtype=np.uint8)
        file.seal()
        places = (
            2 * FILE_PAGE * self._random.choice(_FILE // FILE_PAGE // 2, _FILE_CALLS, replace=False)
        )
        steps = np.arange(0, _FILE, _FILE_STEP)[:, None]
        byte = (
            self._time(lambda: [file.read(at, at + _FILE_STEP) for at in steps], file.forget)
            / _FILE
        )
        call = self._time(lambda: file.read(places, places + 1), file.forget) / _FILE_CALLS
        file.close()
        return {"file_byte": byte, "file_read": call - FILE_PAGE * byte}

    def _indexes(self) -> dict[str, float]:
        keys = self._random.permutation(_ROWS)
        index, probes = SortedRun.build(range(_ROWS), [integers(keys)]), keys[None, :_PROBES].copy()
        new, build, stream = integers(keys[:_NEW_ROWS]), keys[: _ROWS // 8], keys[::-4].copy()
        lookups = self._time(lambda: index.rows_at(expand(*index.ranges(probes, probes))[1]))
        join = self._time(lambda: HashTable(build, _ROWS).probe(stream, 0, lambda _: None))
        return {
            "probe": lookups / _PROBES,
            "index_entry": self._time(lambda: SortedRun.build(range(len(new)), [new])) / len(new),
            "joined_row": join / (len(build) + len(stream)),
        }
