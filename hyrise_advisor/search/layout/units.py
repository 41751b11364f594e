"""Units: the groups of columns that a search moves as one.

The columns of a unit stay side by side and in their order. Usually a unit is a primary partition,
which leaves far fewer layouts to try than single columns do. Units also carry the user's pins:
columns that are pinned together form one unit, so no search can part them.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from hyrise_advisor.catalog import InputError
from hyrise_advisor.search.layout.problem import Problem

Unit = tuple[str, ...]  # column names

_MOST_APART_PINS = 62  # the kernels give each one a bit of a signed 64-bit number


def partition_units(problem: Problem) -> list[Unit]:
    """A unit for each primary partition, as far as the pins allow."""
    return units_of(problem, problem.partitions)


def column_units(problem: Problem) -> list[Unit]:
    """A unit for each column, as far as the pins allow."""
    return units_of(problem, ([name] for name in problem.table.column_names))


def units_of(problem: Problem, groups: Iterable[Sequence[str]]) -> list[Unit]:
    """A unit for each group of columns, except that pinned columns get units of their own."""
    pinned_sets = _pinned_sets(problem)
    pinned = set().union(*pinned_sets)
    units = [tuple(name for name in group if name not in pinned) for group in groups]
    for each in pinned_sets:
        units.append(tuple(name for name in problem.table.column_names if name in each))
    return [unit for unit in units if unit]


def _pinned_sets(problem: Problem) -> list[set[str]]:
    """The table's pinned columns, as the sets that become units.

    Groups that are pinned together and share a column make one set. A column that is only pinned
    apart is a set by itself. Pins that contradict each other are an input error.
    """
    together, apart = problem.rules.groups(problem.table)
    if not together and not apart:
        return []
    sets = _joined_where_overlapping([*together, *({n} for pin in apart for n in sorted(pin))])
    for columns in sets:
        for pin in apart:
            if len(clash := columns & pin) > 1:
                cause = (
                    f"{' and '.join(sorted(clash))} of '{problem.table.name}' "
                    f"are pinned both together and apart"
                )
                raise InputError(cause, "Remove one of the pins.")
    if len(apart) > _MOST_APART_PINS:
        raise InputError(f"a table has more than {_MOST_APART_PINS} groups apart", "Pin fewer.")
    return sets


def _joined_where_overlapping(groups: Sequence[set[str]]) -> list[set[str]]:
    """Join the groups that share a name. Each result stands where its last group stood.

    >>> [sorted(each) for each in _joined_where_overlapping([{"a", "b"}, {"x"}, {"b", "c"}])]
    [['x'], ['a', 'b', 'c']]
    """
    import networkx as nx  # slow to import

    graph: nx.Graph[str] = nx.Graph()
    for group in groups:
        nx.add_path(graph, group)
    last_group = {name: number for number, group in enumerate(groups) for name in group}
    return sorted(
        nx.connected_components(graph), key=lambda names: max(last_group[name] for name in names)
    )
