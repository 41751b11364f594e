"""A machine profile: cache sizes, and what a line costs from each level."""

from __future__ import annotations

from hyrise_advisor.catalog import CacheLevel, LinePrices, Machine
from hyrise_advisor.formats.document import Node, read_document
from hyrise_advisor.formats.text import FilePath

_PATTERNS = ("sequential", "strided", "scattered")
_LEAST_NS = 0.001  # a free line would make every layout equal


def load_machine(path: FilePath) -> Machine:
    fields = read_document(path, "machine", ["name", "line", "caches", "memory", "ns_per_value"])
    line = fields["line"].size(16, 1024)
    if line.bit_count() != 1:
        raise fields["line"].mismatch("a power of two", "Most processors have 64 B.")
    caches: list[CacheLevel] = []
    for node in fields["caches"].items("a cache"):
        cache = _read_cache(node, line)
        if caches and cache.size <= caches[-1].size:
            cause = f"cache '{cache.name}' is no larger than '{caches[-1].name}' before it"
            raise node.error(cause, "List the caches from the nearest to the farthest.")
        caches.append(cache)
    return Machine(
        name=fields["name"].text(),
        line=line,
        caches=tuple(caches),
        memory=_read_prices(fields["memory"].fields(["ns_per_line"])["ns_per_line"]),
        value_ns=fields["ns_per_value"].number(),
    )


def _read_cache(node: Node, line: int) -> CacheLevel:
    fields = node.fields(["name", "size", "ways", "ns_per_line"])
    size, ways = fields["size"].size(), fields["ways"].integer(1, 1024)
    if size < ways * line:
        expected = f"at least {ways} lines of {line} bytes"
        raise fields["size"].mismatch(expected, "Give its unit, as in 32 KiB.")
    return CacheLevel(fields["name"].text(), size, ways, _read_prices(fields["ns_per_line"]))


def _read_prices(node: Node) -> LinePrices:
    fields = node.fields(_PATTERNS)
    return LinePrices(**{pattern: fields[pattern].number(_LEAST_NS) for pattern in _PATTERNS})
