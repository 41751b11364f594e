"""The sentences and tables about a memory budget that text, Markdown and HTML share.

The *curve* is the best design at each of several sizes. The *unconstrained* design is the layout
that is advised without a budget. A *choice* is one index, encoding, filter or eviction.
"""

from __future__ import annotations

from typing import NamedTuple

from hyrise_advisor.catalog import Storage, Table
from hyrise_advisor.catalog.storage import EVICTED, NARROW, columns_by_form
from hyrise_advisor.report.containers import abbreviate, listing
from hyrise_advisor.report.wording import amount, plural, ratio, size, times
from hyrise_advisor.results.advice import Advice
from hyrise_advisor.results.memory import Choice, CurvePoint, Memory

CURVE_TITLE = "The best design at each size. 100% is the layout advised without a budget"
CHOICES_TITLE = "What was chosen, each against the same design without it"
_LEAST_GAIN = 1.005  # a smaller factor between two costs is reported as none
_MOST_CHOICE_COLUMNS = 3  # that are named; more are only counted


class TextTable(NamedTuple):
    """The cells of a table, ready for any format."""

    header: tuple[str, ...]
    rows: list[tuple[str, ...]]


def budget_verdict(advice: Advice, memory: Memory, unconstrained: CurvePoint) -> str:
    """The report's first sentences under a budget: the design against the one without a budget."""
    gain = ratio(unconstrained.cost, advice.objective_cost)
    if advice.objective == "time":
        equal, better, worse = "as fast as", "faster", "slower"
    else:
        equal, better, worse = "as cheap as", "cheaper", "dearer"
    if 1 / _LEAST_GAIN < gain < _LEAST_GAIN:
        against = equal
    elif gain > 1:
        against = f"{times(gain)} {better} than"
    else:
        against = f"{times(ratio(1, gain))} {worse} than"
    return (
        f"Verdict: the design below takes {size(memory.used)} of a budget of "
        f"{size(memory.budget or 0)}. It is predicted to be {against} the layout advised without "
        f"a budget, which takes {size(unconstrained.memory)}."
    )


def memory_line(memory: Memory) -> str:
    """A sentence on the memory and the disk that the design takes, against its budget if any."""
    line = f"The tables, dictionaries and indexes take {size(memory.used)} of memory"
    if memory.budget is not None:
        side = "over" if memory.over_budget else "within"
        line += f", {side} the budget of {size(memory.budget)}"
    return line + (f", and {size(memory.on_disk)} on disk." if memory.on_disk else ".")


def next_gigabyte_line(advice: Advice, memory: Memory) -> str:
    """A sentence on what one more GiB would save, or else on the least memory that would help.

    `memory` must come from a search under a budget, as only that sets `next_gigabyte`.
    """
    assert memory.next_gigabyte is not None
    now, then = advice.objective_cost, memory.next_gigabyte.cost
    if ratio(now, then) >= _LEAST_GAIN:
        return f"The next GiB would save {1 - then / now:.1%} of the {advice.objective}."
    better = (point for point in memory.curve if ratio(now, point.cost) >= _LEAST_GAIN)
    if (point := next(better, None)) is None:
        return "The next GiB would buy nothing, and nor would any more."
    saved = 1 - point.cost / now
    return f"The next GiB would buy next to nothing; {size(point.memory)} would save {saved:.1%}."


def curve_table(advice: Advice, memory: Memory) -> TextTable:
    """A row for each design on the curve: its memory and its cost.

    Each is given by itself and relative to the unconstrained design. The largest design within the
    budget is marked as chosen. `memory` must come from a search under a budget.
    """
    unconstrained = memory.unconstrained
    assert unconstrained is not None
    chosen = [point for point in memory.curve if point.memory <= (memory.budget or 0)][-1]

    def remark(point: CurvePoint) -> str:
        if point is chosen:
            return "chosen"
        return "smallest" if point is memory.curve[0] else ""

    rows: list[tuple[str, ...]] = [
        (
            size(point.memory),
            f"{ratio(point.memory, unconstrained.memory):.0%}",
            amount(point.cost, advice.objective),
            times(ratio(point.cost, unconstrained.cost)),
            remark(point),
        )
        for point in memory.curve
    ]
    return TextTable(("memory", "share", advice.objective, "against 100%", ""), rows)


def choice_table(advice: Advice, memory: Memory) -> TextTable:
    """A row for each choice, with the memory and the cost that it adds, by falling `impact`."""

    def impact(choice: Choice) -> float:
        """The share of the memory that it changes, plus that of the cost (capped at 1)."""
        of_memory = abs(choice.memory) / max(memory.used, 1)
        return of_memory + min(1.0, abs(ratio(choice.cost, advice.objective_cost)))

    def signed(change: float, magnitude: str) -> str:
        """`magnitude`, the formatted size of `change`, with its sign; "none" for no change."""
        return f"{'+' if change > 0 else '-'}{magnitude}" if change else "none"

    rows: list[tuple[str, ...]] = []
    for choice in sorted(memory.choices, key=impact, reverse=True):
        if choice.table not in advice.tables:  # hidden by --table
            continue
        text = f"{choice.table}: {_choice_in_words(choice)}"
        if choice.query:
            text += f"; matters most to {choice.query}"
        added_memory = signed(choice.memory, size(abs(choice.memory)))
        added_cost = signed(choice.cost, amount(abs(choice.cost), advice.objective))
        rows.append((text, added_memory, added_cost))
    return TextTable(("choice", "memory", advice.objective), rows)


def storage_lines(table: Table, storage: Storage) -> list[str]:
    """Lines on a table's frozen rows, encodings, filters and indexes; none for a plain table."""
    lines = []
    if storage.frozen:
        which = "all" if storage.frozen == 1 else "the first"
        rows = plural(storage.frozen_rows(table.rows), "row")
        lines.append(f"Frozen: {which} {rows}. Later ones are in the containers above.")
    for name, columns in columns_by_form(storage.encodings).items():
        lines.append(f"{_encoding_title(name)}: {listing(columns)}")
    for name, columns in columns_by_form(storage.dictionaries).items():
        lines.append(f"Dictionaries {name}: {listing(columns)}")
    if storage.filters:
        filters = (f"{kind} ({', '.join(columns)})" for kind, columns in storage.filters)
        lines.append(f"Filters: {', '.join(filters)}")
    if storage.indexes is not None:
        indexes = ", ".join(f"({', '.join(columns)})" for columns in storage.indexes)
        lines.append(f"Secondary indexes: {indexes or 'none'}")
    return lines


def _encoding_title(name: str) -> str:
    """The words before the list of the columns that have this encoding."""
    if name == EVICTED:
        return "Evicted to a file"
    return f"Narrowed to {name} codes" if name in NARROW else f"In Data Blocks, {name}"


def _choice_in_words(choice: Choice) -> str:
    """A choice as an instruction, such as "add an index on (a, b)" or "evict note"."""
    short = abbreviate(choice.columns)
    names = ", ".join(short)
    if len(short) > _MOST_CHOICE_COLUMNS:
        names = plural(len(choice.columns), "column")
    match choice.kind:
        case "index":
            return f"add an index on ({', '.join(choice.columns)})"
        case "dropped-index":
            return f"drop the index on ({', '.join(choice.columns)})"
        case "filter":
            return f"add a {choice.name} filter on {names}"
        case "evicted":
            return f"evict {names}"
        case "dictionary":
            return f"{'evict' if choice.name == EVICTED else 'pack'} the strings of {names}"
    if choice.name in NARROW:
        return f"narrow {names} to {choice.name} codes"
    return f"put {names} into {choice.name} Data Blocks"
