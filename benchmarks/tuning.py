"""The kernels against bare loops, and each tuned path against the same code without it."""

import re
import time
from dataclasses import replace

import numba
import numpy as np
from process import least_seconds

from hyrise_advisor.catalog import Column, Table, as_columns, as_rows, untyped
from hyrise_advisor.engine import Batch
from hyrise_advisor.engine.native import copy
from hyrise_advisor.engine.operators.join import matches
from hyrise_advisor.engine.storage import kernels
from hyrise_advisor.engine.storage.containers import Containers
from hyrise_advisor.engine.storage.index import SortedRun
from hyrise_advisor.engine.storage.meter import UNMETERED
from hyrise_advisor.engine.tuning import DEFAULT_TUNING
from hyrise_advisor.engine.vector import integers
from hyrise_advisor.measure.host import CacheSweeper

random, sweep = np.random.default_rng(0), CacheSweeper()


def stored(rows, columns, layout=as_rows):
    """Containers for a table of so many rows and 4-byte columns, with their pages touched."""
    table = Table("t", rows, tuple(Column(f"c{n}", untyped(4), 4) for n in range(columns)))
    containers = Containers(table, layout(table), rows, 64)
    for name in table.column_names if layout is as_columns else ["c0"]:
        containers.place(name).buffer[:] = 1
    return containers


def cold(*functions):
    """The median seconds of each function from empty caches. The functions take turns."""
    times = [[] for _ in functions]
    for _ in range(9):
        for function, own in zip(functions, times, strict=True):
            sweep()
            start = time.perf_counter()
            function()
            own.append(time.perf_counter() - start)
    return [np.median(own[1:]) for own in times]


def switched(containers, switch, action):
    """How many times longer `action` takes with one switch of the containers' tuning off."""

    def run(on):
        containers.tuning = replace(DEFAULT_TUNING, **{switch: on})
        action()

    off, on = cold(lambda: run(False), lambda: run(True))
    containers.tuning = DEFAULT_TUNING
    return off / on


@numba.njit
def read_all(words):
    total = 0
    for index in range(len(words)):
        total += words[index]
    return total


@numba.njit
def copy_rows(source, positions, target, width):
    for index in range(len(positions)):
        copy(
            target.ctypes.data + index * width, source.ctypes.data + positions[index] * width, width
        )


column, wide = stored(2**26, 1), stored(2**20, 214)
everything, some = range(column.capacity), random.integers(wide.capacity, size=2000)


def scan():
    column.select("c0", 5, 5, everything, UNMETERED)


ours, bare = cold(scan, lambda: read_all(column.place("c0").buffer.view(np.int64)))
print(f"predicate scan: {bare / ours:.0%} of a read bandwidth of {2**28 / bare / 1e9:.1f} GB/s")
staging = wide.stage(wide.table.column_names, len(some))


def fetch():
    wide.read(staging, some, UNMETERED)


ours, bare = cold(
    fetch, lambda: copy_rows(wide.place("c0").buffer, some, staging.buffer, wide.row_bytes)
)
print(
    f"fetch of 214-column rows: {ours / bare:.2f} times a bare copy "
    f"loop, {ours / len(some) * 1e9:.0f} ns a row"
)
fresh = numba.njit(kernels.select_range.py_func)  # a cached kernel keeps no assembly
fresh((0, 4, 0, 0), 4, None, None, (True, True), some, some.copy(), 0, 0, None)
assembly = fresh.inspect_asm(fresh.signatures[0])
print(
    "SIMD comparisons in the scan:",
    *sorted(set(re.findall(r"\b(v?pcmp\w+|cm(?:hs|hi))\s", assembly))),
)

print("time without / time with:")
tenth = np.flatnonzero(random.random(wide.capacity) < 0.1)
few = wide.stage(["c3", "c90"], len(tenth))
print(f"  SIMD predicates: {switched(column, 'simd', scan):.2f}")
filtering = switched(wide, "prefetch_filter", lambda: wide.select("c0", 5, 5, tenth, UNMETERED))
print(f"  prefetch in filters: {filtering:.2f}")
print(
    f"  prefetch in fetches: "
    f"{switched(wide, 'prefetch_fetch', lambda: wide.read(few, tenth, UNMETERED)):.2f}"
)
one = wide.stage(wide.table.column_names, 1)
singly = least_seconds(
    lambda: [wide.read(one, some[n : n + 1], UNMETERED) for n in range(len(some))]
)
print(f"  batched lookups: {singly / least_seconds(fetch):.0f}")
bulk = column.stage(["c0"], 2**25)
bulk.buffer[:] = 1
streaming = switched(
    column, "streaming_stores", lambda: column.write(bulk, range(2**25), UNMETERED, bulk=True)
)
print(f"  non-temporal stores: {streaming:.2f}")
index = SortedRun.build(range(2**23), [integers(np.arange(2**23))])
keys = random.integers(2**23, size=(1, 10**5))
off, on = cold(lambda: index.ranges(keys, keys, by_address=False), lambda: index.ranges(keys, keys))
print(f"  index directory: {off / on:.2f}")
for rows in (2**19, 2**21, 2**23):
    build = random.integers(2**50, size=rows)
    sides = [integers(build)], [integers(random.permutation(build))], (rows, rows)
    plain = replace(DEFAULT_TUNING, radix_rows=2**31)
    variants = (plain, replace(plain, prefetch_probe=True), replace(plain, radix_rows=0))
    usual, prefetched, radix = (
        least_seconds(matches, *sides, Batch(tuning=each), repeats=3) for each in variants
    )
    print(
        f"  {rows:,} build rows: prefetch in probes {usual / prefetched:.2f}, "
        f"radix join {usual / radix:.2f}"
    )
