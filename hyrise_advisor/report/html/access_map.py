"""The map of a table: which query touches which column, with the columns in stored order."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from itertools import groupby
from xml.etree.ElementTree import Element

from hyrise_advisor.report.html.markup import drawing, folded, left_out, legend, note, tag
from hyrise_advisor.report.wording import plural, some
from hyrise_advisor.results.advice import Advice

Uses = Mapping[str, Mapping[str, str]]  # query, then column, to a key of _USES
# A container's number to its columns in the map, each with its label.
Groups = Mapping[int, Mapping[str, str]]

# Where a query uses a column in several ways, the last of these shows.
_USES = {"pick": "reads some rows", "scan": "reads all rows", "write": "writes"}
_WIDTH, _HEIGHT = 780, 520  # pixels that the cells may fill
_CELL, _LEAST_NAMED_CELL = 22, 12
_MOST_NAMED_COLUMNS = _WIDTH // _LEAST_NAMED_CELL
_MOST_NAMED_QUERIES = _HEIGHT // _LEAST_NAMED_CELL
_LEAST_MERGED = 4
_MOST_QUERIES = 2000
_MOST_MARKS = 20_000
_MOST_LETTERS, _LETTER_WIDTH = 24, 6.5


def access_map(advice: Advice, table: str) -> list[Element]:
    uses = _uses(advice, table)
    containers = advice.tables[table].containers
    groups: Groups = {n: {name: name for name in each.columns} for n, each in enumerate(containers)}
    shown = _affordable(uses)
    merged = _merged(groups, shown)
    if _size(groups) * _CELL <= _WIDTH or _size(merged) > _MOST_NAMED_COLUMNS:
        merged = groups
    parts = [_draw(table, merged, shown), legend(_USES.items())]
    parts += left_out(len(uses), len(shown), "queries, the cheapest")
    if len(shown) <= _MOST_NAMED_QUERIES and _size(merged) <= _MOST_NAMED_COLUMNS:
        return parts
    return [*parts, _close_up(table, groups, uses)]


def _uses(advice: Advice, table: str) -> Uses:
    """Of the queries that touch the table, the costliest first."""
    rows, rank = advice.schema.tables[table].rows, list(_USES).index
    uses: dict[str, dict[str, str]] = {}
    costs = {}
    for name, query in advice.queries.items():
        for access in query.accesses:
            if access.table != table:
                continue
            costs[name] = query.weight * query.cost.recommended.of(advice.objective)
            use = "write" if access.write else "scan" if access.rows >= rows else "pick"
            columns = uses.setdefault(name, {})
            for column in access.columns:
                columns[column] = max(use, columns.get(column, use), key=rank)
    return {name: uses[name] for name in sorted(uses, key=lambda name: -costs[name])}


def _affordable(uses: Uses) -> Uses:
    shown, marks = {}, 0
    for name, columns in list(uses.items())[:_MOST_QUERIES]:
        if marks >= _MOST_MARKS:
            break
        shown[name] = columns
        marks += len(columns)
    return shown


def _size(groups: Groups) -> int:
    return sum(map(len, groups.values()))


def _merged(groups: Groups, uses: Uses) -> Groups:
    """Where every query treats some neighbours alike, the first stands for them all."""
    merged: dict[int, dict[str, str]] = {number: {} for number in groups}
    for number, columns in groups.items():
        for _, run in groupby(columns, lambda name: [used.get(name) for used in uses.values()]):
            names = list(run)
            if len(names) < _LEAST_MERGED:
                merged[number] |= {name: name for name in names}
            else:
                merged[number][names[0]] = some(names, 1)
    return merged


def _close_up(table: str, groups: Groups, uses: Uses) -> Element:
    """A part of a large map, small enough for every name to fit."""
    queries = dict(list(uses.items())[: _MOST_NAMED_QUERIES // 2])
    narrow_first = sorted(queries.values(), key=len)  # or one SELECT * would take all the room
    touched = list(dict.fromkeys(column for columns in narrow_first for column in columns))
    kept = set(touched[:_MOST_NAMED_COLUMNS])
    parts = {n: {name: name for name in columns if name in kept} for n, columns in groups.items()}
    return folded(
        f"Too large for every name to fit: see the costliest {len(queries)} of "
        f"{len(uses):,} queries close up",
        _draw(table, {n: columns for n, columns in parts.items() if columns}, queries),
        note(f"Shown: {len(kept)} of the {plural(len(touched), 'column')} that they touch."),
    )


def _draw(table: str, groups: Groups, uses: Uses) -> Element:
    columns = {name: label for group in groups.values() for name, label in group.items()}
    place = {column: x for x, column in enumerate(columns)}
    marks = {
        query: sorted((place[column], use) for column, use in used.items() if column in place)
        for query, used in uses.items()
    }
    across = min(_CELL, _WIDTH / max(len(columns), 1))
    down = min(_CELL - 4, _HEIGHT / max(len(uses), 1))
    name_columns, name_queries = across >= _LEAST_NAMED_CELL, down >= _LEAST_NAMED_CELL
    # Without names, an order that puts like queries together shows more than one by cost.
    queries = list(uses) if name_queries else sorted(uses, key=marks.__getitem__)
    left = max(_room(queries), 64) if name_queries else 90
    top = _room(list(columns.values())) * 0.87 + 8 if name_columns else 20
    width, height = across * len(columns), down * len(queries)

    shapes = _bands(groups, across, height)
    if name_queries:
        rules = "".join(f"M0 {y * down:.1f}h{width:.1f}" for y in range(len(queries) + 1))
        shapes.append(tag("path", d=rules, class_="rule"))
        for y, query in enumerate(queries):
            shapes.append(_label(query, x=-6, y=(y + 0.5) * down + 4, class_="end"))
    else:
        shapes.append(tag("text", f"{len(queries):,} queries", x=-6, y=12, class_="end"))
    if name_columns:
        for x, label in enumerate(columns.values()):
            turned = f"translate({(x + 0.5) * across + 2:.1f} -5)rotate(-60)"
            shapes.append(_label(label, transform=turned))
    else:
        shapes.append(tag("text", f"{len(columns):,} columns, in stored order", y=-6))
    shapes += _marks([marks[query] for query in queries], across, down)
    if name_columns:
        shapes.append(tag("text", "container", x=-6, y=height + 14, class_="end"))
    whole = tag("g", *shapes, transform=f"translate({left:.0f} {top:.0f})")
    description = f"The columns of {table} against the queries that touch them"
    return drawing(left + max(width + top * 0.6, 200), top + height + 26, description, whole)


def _bands(groups: Groups, across: float, height: float) -> list[Element]:
    """A stripe behind every other container, and its number where that fits."""
    shapes, x = [], 0.0
    for index, (number, columns) in enumerate(groups.items()):
        width = across * len(columns)
        hint = tag("title", f"#{number}: {some(list(columns.values()), 8)}")
        paint = {"fill": "transparent"} if index % 2 else {"class_": "band"}
        shapes.append(tag("rect", hint, x=x, width=width, height=height + 26, **paint))
        if width >= len(str(number)) * _LETTER_WIDTH + 4:
            shapes.append(tag("text", str(number), x=x + width / 2, y=height + 14, class_="middle"))
        elif across >= _LEAST_NAMED_CELL:
            turned = f"translate({x + width / 2 + 4:.1f} {height + 3:.1f})rotate(-90)"
            shapes.append(tag("text", str(number), transform=turned, class_="end"))
        x += width
    return shapes


def _marks(rows: Sequence[Sequence[tuple[int, str]]], across: float, down: float) -> list[Element]:
    """One path for each use, since an element for each cell would take megabytes."""
    gap = 2 if min(across, down) >= _LEAST_NAMED_CELL else 0
    paths: dict[str, list[str]] = {use: [] for use in _USES}
    for y, row in enumerate(rows):
        # Neighbours merge into one stroke, except where cells are large enough to stand apart.
        runs = groupby(enumerate(row), lambda m: (m[1][0] - (0 if gap else m[0]), m[1][1]))
        for (_, use), run in runs:
            places = [x for _, (x, _) in run]
            width, height = max(len(places) * across - 2 * gap, 1.5), max(down - 2 * gap, 1.5)
            corner = f"{places[0] * across + gap:.1f} {y * down + gap:.1f}"
            paths[use].append(f"M{corner}h{width:.1f}v{height:.1f}h-{width:.1f}z")
    return [tag("path", d="".join(path), class_=use) for use, path in paths.items() if path]


def _room(names: Sequence[str]) -> float:
    return min(max(map(len, names), default=0), _MOST_LETTERS) * _LETTER_WIDTH + 12


def _label(name: str, **attributes: str | float) -> Element:
    if len(name) <= _MOST_LETTERS:
        return tag("text", name, **attributes)
    half = _MOST_LETTERS // 2  # long names often differ only at one end
    return tag("text", f"{name[: half - 1]}…{name[-half:]}", tag("title", name), **attributes)
