"""Advice under a memory budget, in words and rows that every format shares."""

from __future__ import annotations

from hyrise_advisor.catalog import Storage, Table
from hyrise_advisor.catalog.storage import EVICTED, NARROW, columns_by_form
from hyrise_advisor.report.check_wording import amount
from hyrise_advisor.report.containers import abbreviate, listing
from hyrise_advisor.report.page import Page
from hyrise_advisor.report.wording import plural, ratio, size, some, times
from hyrise_advisor.results.advice import Advice
from hyrise_advisor.results.memory import Choice, CurvePoint, Memory

CURVE_TITLE = "The best design at each size. 100% is the layout advised without a budget"
CHOICES_TITLE = "What was chosen, each against the same design without it"
MOST_CHOICES = 40
_NO_GAIN = 1.005


def budget_verdict(advice: Advice, memory: Memory, whole: CurvePoint) -> str:
    gain = ratio(whole.cost, advice.cost.recommended.of(advice.objective))
    better, worse = ("faster", "slower") if advice.objective == "time" else ("cheaper", "dearer")
    against = "as fast as" if advice.objective == "time" else "as cheap as"
    if not 1 / _NO_GAIN < gain < _NO_GAIN:
        against = (
            f"{times(gain)} {better} than" if gain > 1 else f"{times(ratio(1, gain))} {worse} than"
        )
    return (
        f"Verdict: the design below takes {size(memory.used)} of a budget of "
        f"{size(memory.budget or 0)}. It is predicted to be {against} the layout advised without "
        f"a budget, which takes {size(whole.memory)}."
    )


def memory_line(memory: Memory) -> str:
    line = f"The tables, dictionaries and indexes take {size(memory.used)} of memory"
    if memory.budget is not None:
        side = "over" if memory.over_budget else "within"
        line += f", {side} the budget of {size(memory.budget)}"
    return line + (f", and {size(memory.on_disk)} on disk." if memory.on_disk else ".")


def next_gigabyte(advice: Advice, memory: Memory) -> str:
    assert memory.next_gigabyte is not None
    now, then = advice.cost.recommended.of(advice.objective), memory.next_gigabyte.cost
    if ratio(now, then) >= _NO_GAIN:
        return f"The next GiB would save {1 - then / now:.1%} of the {advice.objective}."
    better = (point for point in memory.curve if ratio(now, point.cost) >= _NO_GAIN)
    if (point := next(better, None)) is None:
        return "The next GiB would buy nothing, and nor would any more."
    saved = 1 - point.cost / now
    return f"The next GiB would buy next to nothing; {size(point.memory)} would save {saved:.1%}."


def curve_rows(advice: Advice, memory: Memory) -> tuple[tuple[str, ...], list[tuple[str, ...]]]:
    assert memory.unconstrained is not None
    whole = memory.unconstrained
    chosen = [point for point in memory.curve if point.memory <= (memory.budget or 0)][-1]
    rows: list[tuple[str, ...]] = [
        (
            size(point.memory),
            f"{ratio(point.memory, whole.memory):.0%}",
            amount(point.cost, advice.objective),
            times(ratio(point.cost, whole.cost)),
            "chosen" if point is chosen else "smallest" if point is memory.curve[0] else "",
        )
        for point in memory.curve
    ]
    return ("memory", "share", advice.objective, "against 100%", ""), rows


def choice_rows(advice: Advice, memory: Memory) -> tuple[tuple[str, ...], list[tuple[str, ...]]]:
    """Those that change most first."""
    cost = advice.cost.recommended.of(advice.objective)

    def weight(choice: Choice) -> float:
        return abs(choice.memory) / max(memory.used, 1) + min(1.0, abs(ratio(choice.cost, cost)))

    def signed(number: float, text: str) -> str:
        return f"{'+' if number > 0 else '-'}{text}" if number else "none"

    rows: list[tuple[str, ...]] = [
        (
            f"{each.table}: {_what(each)}"
            + (f"; matters most to {each.query}" if each.query else ""),
            signed(each.memory, size(abs(each.memory))),
            signed(each.cost, amount(abs(each.cost), advice.objective)),
        )
        for each in sorted(memory.choices, key=weight, reverse=True)
        if each.table in advice.tables
    ]
    return ("choice", "memory", advice.objective), rows


def memory_sections(page: Page, advice: Advice, memory: Memory) -> None:
    page.section(memory_line(memory))
    page.section(f"{CURVE_TITLE}:")
    page.table(*curve_rows(advice, memory))
    page.section(next_gigabyte(advice, memory))
    header, rows = choice_rows(advice, memory)
    if rows:
        page.section(f"{CHOICES_TITLE}:")
        page.table(header, rows[:MOST_CHOICES])
    if len(rows) > MOST_CHOICES:
        page.paragraph(f"  and {len(rows) - MOST_CHOICES:,} more; --format json lists them all")


def storage_lines(table: Table, storage: Storage) -> list[str]:
    lines = []
    if storage.frozen:
        which = "all" if storage.frozen == 1 else "the first"
        rows = plural(storage.frozen_rows(table.rows), "row")
        lines.append(f"Frozen: {which} {rows}. Later ones are in the containers above.")
    for name, columns in columns_by_form(storage.encodings).items():
        lines.append(f"{_encoding(name)}: {listing(columns)}")
    for name, columns in columns_by_form(storage.dictionaries).items():
        lines.append(f"Dictionaries {name}: {listing(columns)}")
    if storage.filters:
        lines.append(
            "Filters: " + ", ".join(f"{kind} ({', '.join(of)})" for kind, of in storage.filters)
        )
    if storage.indexes is not None:
        paths = ", ".join(f"({', '.join(path)})" for path in storage.indexes)
        lines.append(f"Secondary indexes: {paths or 'none'}")
    return lines


def _encoding(name: str) -> str:
    if name == EVICTED:
        return "Evicted to a file"
    return f"Narrowed to {name} codes" if name in NARROW else f"In Data Blocks, {name}"


def _what(choice: Choice) -> str:
    short = abbreviate(choice.columns)
    names = some(short, 3) if len(short) <= 3 else plural(len(choice.columns), "column")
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
