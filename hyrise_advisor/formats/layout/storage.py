"""The keys that a table of layout.yml gets under a memory budget, beside its containers.

A form is the way in which a column or its dictionary is stored: an encoding, packed or evicted.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from hyrise_advisor.catalog import Kind, Storage, Table
from hyrise_advisor.catalog.storage import (
    EVICTED,
    FILTER_KINDS,
    NARROW,
    PACKED,
    WIDEST_ENCODED,
    Filter,
)
from hyrise_advisor.formats.document import Node
from hyrise_advisor.formats.names import read_columns
from hyrise_advisor.model.encodings import CHOICES

STORAGE_KEYS = ("frozen", "encodings", "evicted", "dictionaries", "filters", "indexes")


def read_storage(fields: Mapping[str, Node], table: Table) -> Storage:
    """The storage that a table's keys describe.

    Without the key `frozen`, all rows are frozen if a column is encoded, evicted or filtered, and
    otherwise none.
    """
    encodings: dict[str, str] = {}
    listed = list(_by_form(fields.get("encodings"), (*NARROW, *CHOICES)))
    listed += [(EVICTED, fields["evicted"])] if "evicted" in fields else []
    for form, node in listed:
        read = read_columns if form == EVICTED else _read_encodable
        _assign(encodings, read(node, table), form, node)
    dictionaries: dict[str, str] = {}
    for form, node in _by_form(fields.get("dictionaries"), (PACKED, EVICTED)):
        names = read_columns(node, table)
        if other := [name for name in names if table.by_name[name].type.kind is not Kind.TEXT]:
            raise node.error(
                f"column '{other[0]}' is no text, so it has no dictionary", "Remove it."
            )
        _assign(dictionaries, names, form, node)
    filters = {_read_filter(node, table) for node in _items(fields.get("filters"), "a filter")}
    indexes = (read_columns(node, table) for node in _items(fields.get("indexes"), "an index"))
    frozen = fields["frozen"].share() if "frozen" in fields else float(bool(encodings or filters))
    if not frozen and (encodings or filters):
        cause = "only frozen rows are encoded, evicted or filtered, but 'frozen' is 0"
        raise fields["frozen"].error(cause, "Raise it, or remove it to freeze all rows.")
    return Storage(
        frozen,
        {name: encodings[name] for name in table.column_names if name in encodings},
        {name: dictionaries[name] for name in table.column_names if name in dictionaries},
        tuple(sorted(filters)),
        tuple(dict.fromkeys(indexes)) if "indexes" in fields else None,
    )


def without_lost_columns(storage: Storage, table: Table) -> Storage:
    """The storage without whatever names a column that the table no longer has."""

    def has(columns: Sequence[str]) -> bool:
        return all(name in table.by_name for name in columns)

    return replace(
        storage,
        encodings={name: form for name, form in storage.encodings.items() if has([name])},
        dictionaries={name: form for name, form in storage.dictionaries.items() if has([name])},
        filters=tuple(each for each in storage.filters if has(each.columns)),
        indexes=storage.indexes and tuple(filter(has, storage.indexes)),
    )


def _by_form(node: Node | None, forms: Sequence[str]) -> Iterator[tuple[str, Node]]:
    """Each of the `forms` that the mapping `node` has as a key, with its list of columns."""
    yield from node.fields((), forms).items() if node else ()


def _items(node: Node | None, each: str) -> list[Node]:
    """The elements of a list that may be empty or missing. Messages call one of them `each`."""
    return node.items(each, may_be_empty=True) if node else []


def _assign(forms: dict[str, str], names: Sequence[str], form: str, node: Node) -> None:
    """Record `form` in `forms` for each named column. One that is there already is an error."""
    for name in names:
        if name in forms:
            raise node.error(
                f"column '{name}' is both {forms[name]} and {form}", "Keep one of them."
            )
        forms[name] = form


def _read_encodable(node: Node, table: Table) -> tuple[str, ...]:
    """The columns that a list names. One too wide to be encoded or filtered is an error."""
    names = read_columns(node, table)
    if wide := [name for name in names if table.by_name[name].width > WIDEST_ENCODED]:
        cause = f"column '{wide[0]}' is too wide to encode or filter: over {WIDEST_ENCODED} bytes"
        raise node.error(cause, "Remove it here; it can be evicted.")
    return names


def _read_filter(node: Node, table: Table) -> Filter:
    fields = node.fields(["kind", "columns"])
    kind, columns = fields["kind"].choice(FILTER_KINDS), _read_encodable(fields["columns"], table)
    if len(columns) > (2 if kind == "histogram" else 1):
        raise node.error(
            f"a {kind} filter cannot cover {len(columns)} columns",
            "List one, or two for a histogram.",
        )
    return Filter(kind, columns)
