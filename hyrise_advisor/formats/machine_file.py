"""A machine profile: its caches, the time for a line from each, and the time for other work."""

from __future__ import annotations

import os
from dataclasses import asdict, fields
from pathlib import Path

from hyrise_advisor.catalog import (
    DEFAULT_MACHINE,
    CacheLevel,
    InputError,
    LinePrices,
    Location,
    Machine,
    Work,
    did_you_mean,
)
from hyrise_advisor.catalog.machine import BudgetWork
from hyrise_advisor.formats.document import FORMAT_VERSION, Node, dump_document, read_document
from hyrise_advisor.formats.text import FilePath

SHIPPED = Path(__file__).parent / "machines"

_LEAST_NS = 0.001  # a free line would make every layout equal
_OPTIONAL = ("origin", "processor", "page", "reach", "streams", "ns_of_work", "ns_under_budget")


def load_machine(path: FilePath) -> Machine:
    """Read a machine profile. `path` is a file, or the name of a profile that is built in."""
    file, shipped = os.fspath(path), {each.stem: each for each in sorted(SHIPPED.glob("*.yml"))}
    if not os.path.exists(file) and not Path(file).suffix:
        if file == DEFAULT_MACHINE.name:
            return DEFAULT_MACHINE
        if file not in shipped:
            raise InputError(
                "there is no such file or profile", did_you_mean(file, shipped), Location(file)
            )
        path = shipped[file]
    found = read_document(path, "machine", ["name", "line", "caches", "memory"], _OPTIONAL)
    line = found["line"].size(16, 1024)
    if line.bit_count() != 1:
        raise found["line"].mismatch("a power of two", "Most processors have 64 B.")
    caches: list[CacheLevel] = []
    for node in found["caches"].items("a cache"):
        cache = _read_cache(node, line)
        if caches and cache.size <= caches[-1].size:
            cause = f"cache '{cache.name}' is no larger than '{caches[-1].name}' before it"
            raise node.error(cause, "List the caches from the nearest to the farthest.")
        caches.append(cache)
    return Machine(
        name=found["name"].text(),
        line=line,
        caches=tuple(caches),
        memory=_read_prices(found["memory"].fields(["ns_per_line"])["ns_per_line"]),
        work=Work(**_read_work(found.get("ns_of_work"), Work)),
        budget_work=BudgetWork(**_read_work(found.get("ns_under_budget"), BudgetWork)),
        page=found["page"].size(line) if "page" in found else DEFAULT_MACHINE.page,
        reach=found["reach"].size() if "reach" in found else DEFAULT_MACHINE.reach,
        streams=found["streams"].integer(1) if "streams" in found else DEFAULT_MACHINE.streams,
        origin=found["origin"].choice(("measured", "derived")) if "origin" in found else "derived",
        processor=found["processor"].text() if "processor" in found else "",
    )


def dump_machine(machine: Machine) -> str:
    caches = [
        {
            "name": c.name,
            "size": _size_text(c.size),
            "ways": c.ways,
            "ns_per_line": asdict(c.prices),
        }
        for c in machine.caches
    ]
    return dump_document(
        {
            "version": FORMAT_VERSION,
            "name": machine.name,
            "origin": machine.origin,
            **({"processor": machine.processor} if machine.processor else {}),
            "line": _size_text(machine.line),
            "page": _size_text(machine.page),
            "reach": _size_text(machine.reach),
            "streams": machine.streams,
            "caches": caches,
            "memory": {"ns_per_line": asdict(machine.memory)},
            "ns_of_work": asdict(machine.work),
            "ns_under_budget": asdict(machine.budget_work),
        }
    )


def _size_text(size: int) -> str:
    """A number of bytes as text, in the largest of MiB, KiB and B that divides it."""
    units = (("MiB", 2**20), ("KiB", 2**10), ("B", 1))
    return next(f"{size // unit} {name}" for name, unit in units if size % unit == 0)


def _read_cache(node: Node, line: int) -> CacheLevel:
    """One level of cache. `line` is the bytes of a cache line."""
    found = node.fields(["name", "size", "ways", "ns_per_line"])
    size, ways = found["size"].size(), found["ways"].integer(1, 1024)
    if size < ways * line:
        expected = f"at least {ways} lines of {line} bytes"
        raise found["size"].mismatch(expected, "Give its unit, as in 32 KiB.")
    return CacheLevel(found["name"].text(), size, ways, _read_prices(found["ns_per_line"]))


def _read_work(node: Node | None, kind: type[Work | BudgetWork]) -> dict[str, float]:
    """The prices that `node` gives for the fields of the dataclass `kind`, by field.

    Fields that it does not give are left out; all are if `node` is None.
    """
    found = node.fields((), [each.name for each in fields(kind)]) if node else {}
    return {name: price.number() for name, price in found.items()}


def _read_prices(node: Node) -> LinePrices:
    found = node.fields([each.name for each in fields(LinePrices)])
    return LinePrices(**{pattern: price.number(_LEAST_NS) for pattern, price in found.items()})
