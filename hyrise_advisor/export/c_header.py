"""A header for C11 and C++11 with one packed struct for each container.

Static assertions hold each struct's size and offsets to those of the layout.
"""

from __future__ import annotations

import re
import zlib
from collections.abc import Iterable, Iterator

from hyrise_advisor.catalog import Column, Container, Layout, Schema, Table
from hyrise_advisor.export.fields import Export, representation, unit_of

# Keywords of C and C++, and names that compilers or the standard headers define.
_RESERVED = re.compile(
    r"alignas|alignof|and|and_eq|asm|assert|auto|bitand|bitor|bool|break|case|catch|char|class"
    r"|compl|concept|const|consteval|constexpr|constinit|continue|co_(await|return|yield)|decltype"
    r"|default|delete|do|double|else|enum|errno|explicit|export|extern|false|float|for|friend|goto"
    r"|i386|if|inline|int|linux|long|mutable|namespace|new|noexcept|not|not_eq|nullptr|offsetof"
    r"|operator|or|or_eq|private|protected|public|register|requires|restrict|return|short|signed"
    r"|sizeof|static|static_assert|std(in|out|err)|struct|switch|template|this|thread_local|throw"
    r"|true|try|typedef|typeid|typename|typeof(_unqual)?|union|unix|unreachable|unsigned|using"
    r"|virtual|void|volatile|while|xor|xor_eq|(const|dynamic|reinterpret|static)_cast|\w+_t"
    r"|NULL|EOF|NDEBUG|(U?INT|PTRDIFF|SIG_ATOMIC|SIZE|WCHAR|WINT)\w*_(MIN|MAX|WIDTH|C)"
)


def c_header(schema: Schema, layout: Layout) -> Export:
    """The header, with the structs TABLE_0, TABLE_1 and so on for each table's containers."""
    prefixes = _identifiers(layout.tables, suffixed=True)
    structs = [
        "\n".join(_struct(f"{prefixes[name]}_{number}", schema.tables[name], container))
        for name, containers in layout.tables.items()
        for number, container in enumerate(containers)
    ]
    body = "\n\n".join(structs)
    guard = f"HYRISE_LAYOUT_{zlib.crc32(body.encode()):08X}_H"
    return Export(
        "/* Written by hyrise-advise export. A container is an array of its struct, and starts on\n"
        "   a cache line. */\n"
        f"#ifndef {guard}\n#define {guard}\n\n"
        "#include <assert.h>\n#include <stddef.h>\n#include <stdint.h>\n\n"
        f"#pragma pack(push, 1)\n\n{body}\n\n#pragma pack(pop)\n\n#endif\n"
    )


def _struct(tag: str, table: Table, container: Container) -> Iterator[str]:
    """The lines that define `struct tag` as one row of the container, and assert its shape."""
    members = _identifiers(container.columns)
    yield f"/* Table {_for_comment(table.name)} */"
    yield f"struct {tag} {{"
    for name, member in members.items():
        column = table.by_name[name]
        original_name = "" if member == name else _for_comment(name)
        notes = ", ".join(filter(None, (original_name, unit_of(column))))
        comment = f" /* {notes} */" if notes else ""
        yield f"    {_declaration(column, member)};{comment}"
    if container.padding:
        yield f"    uint8_t _padding[{container.padding}];"
    yield "};"
    yield f'static_assert(sizeof(struct {tag}) == {container.stride(table)}, "size of {tag}");'
    for name, offset in container.offsets(table).items():
        member = members[name]
        yield f'static_assert(offsetof(struct {tag}, {member}) == {offset}, "offset of {member}");'


def _declaration(column: Column, member: str) -> str:
    """The C declaration of the column as `member`, such as `int32_t id`."""
    match representation(column):
        case "integer":
            return f"int{8 * column.width}_t {member}"
        case "float":
            return f"{'float' if column.width == 4 else 'double'} {member}"
    return f"uint8_t {member}[{column.width}]"


def _identifiers(names: Iterable[str], *, suffixed: bool = False) -> dict[str, str]:
    """Map each name to a distinct C identifier. A name that is a valid identifier stays as it is.

    Pass `suffixed` if the caller will append a suffix: a reserved word then needs no change.

    >>> _identifiers(["a b", "a_b", "int", "1"])
    {'a b': 'a_b_', 'a_b': 'a_b', 'int': 'int_', '1': 'c_1'}
    """

    def cleaned(name: str) -> str:
        word = re.sub(r"[^A-Za-z0-9_]", "_", name)
        word = word if word[:1].isalpha() else f"c_{word.lstrip('_')}"
        return f"{word}_" if not suffixed and _RESERVED.fullmatch(word) else word

    found = {name: cleaned(name) for name in names}
    taken = {word for name, word in found.items() if word == name}
    for name, word in found.items():
        if word != name:
            while word in taken:
                word += "_"
            taken.add(word)
            found[name] = word
    return found


def _for_comment(name: str) -> str:
    """The name in quotes, escaped so that it can neither end a C comment nor form a trigraph."""
    return ascii(name).replace("*/", r"*\/").replace("/*", r"/\*").replace("??", r"?\?")
