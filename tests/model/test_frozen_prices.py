"""What it costs to read narrowed columns, Data Blocks and the evicted file."""

import random
from collections import Counter
from dataclasses import replace

import pytest

from hyrise_advisor.catalog import (
    DEFAULT_MACHINE,
    Access,
    Container,
    Cost,
    Storage,
    as_columns,
    as_rows,
)
from hyrise_advisor.catalog.chunks import CHUNK_ROWS
from hyrise_advisor.catalog.storage import EVICTED, Filter
from hyrise_advisor.model import CostModel
from hyrise_advisor.model.sizes import sizes_of
from hyrise_advisor.model.table_pricing import TablePricer
from hyrise_advisor.model.uses import Pruning, Use
from tests import sample
from tests.model.cases import machine_with, random_access, random_columns, random_layout

CHUNKS = 16
ROWS = CHUNKS * CHUNK_ROWS
SCHEMA = sample.load(f"""
tables:
  t:
    rows: {ROWS}
    columns:
      byte: {{type: bigint, min: 0, max: 255, repeat: 4}}
      nibble: {{type: bigint, min: 0, max: 15}}
      few: {{type: bigint, min: 0, max: 900_000_000, distinct: 200}}
      one: {{type: bigint, min: 7, max: 7}}
      cold: {{width: 64, repeat: 2}}
""")
TABLE = SCHEMA.tables["t"]
BYTES = TABLE.column_names[:4]
COLD = dict.fromkeys(("cold_1", "cold_2"), EVICTED)


def pricer(encodings, layout=as_columns, frozen=1, filters=(), **prices):
    storage = Storage(frozen, encodings, filters=filters)
    model = CostModel(machine_with(**prices))
    return TablePricer(model, sizes_of(SCHEMA, "t"), layout(TABLE), storage)


def read(*columns, rows=ROWS, pruning=None, **access):
    return Use(Access("t", columns, rows, **access), pruning)


def about(figure, rel=1e-3):
    return pytest.approx(figure, rel=rel, abs=1e-4)


@pytest.mark.parametrize(
    ("column", "encoding", "bytes_a_row"),
    [
        ("byte_1", None, 8),
        ("byte_1", "1-byte", 1),
        ("byte_1", "4-byte", 4),
        ("byte_1", "fast", 1),
        ("nibble", "small", 1 / 2),
        ("few", "fast", 1 + 200 * 8 / CHUNK_ROWS),
        ("one", "fast", 1 / 8),  # priced as the narrowest codes, though it has none
        ("cold_1", EVICTED, 64),
    ],
)
def test_a_scan_touches_the_lines_of_what_is_stored(column, encoding, bytes_a_row):
    cost = pricer({column: encoding} if encoding else {}, sequential=2).cost(read(column))
    assert cost.lines == about(ROWS * bytes_a_row / 64)
    assert cost.ns == about(0 if encoding == EVICTED else 2 * cost.lines)


def test_a_lookup_in_a_dictionary_touches_its_code_and_its_entry():
    cost = pricer({"few": "dictionary"}, scattered=5).cost(read("few", rows=1e-6))
    assert cost.lines == pytest.approx(2e-6, rel=1e-3)
    assert pricer({"few": "dictionary"}, sequential=5).cost(read("few", rows=1)).ns == about(
        10, rel=0.01
    )


@pytest.mark.parametrize(
    ("encoding", "use", "decoded", "unpacked", "located"),
    [
        pytest.param("fast", read("nibble"), 1, 0, 0, id="scan"),
        pytest.param("small", read("nibble"), 1, 1, 0, id="scan of packed bits"),
        pytest.param("fast", read("nibble", tested=True), 0, 0, 0, id="test on the codes"),
        pytest.param("small", read("nibble", tested=True), 1, 1, 0, id="test of packed bits"),
        pytest.param("fast", read("nibble", rows=9), 1, 0, 1, id="lookups"),
        pytest.param("fast", read("nibble", rows=9, tested=True), 1, 0, 1, id="sparse test"),
        pytest.param("fast", read("nibble", rows=ROWS / 8), 1, 0, 1 / 2, id="one row in 8"),
        pytest.param("fast", read("nibble", rows=ROWS / 4), 1, 0, 1 / 17, id="one row in 4"),
        pytest.param("1-byte", read("nibble", rows=9), 1, 0, 0, id="narrowed"),
        pytest.param("1-byte", read("nibble", tested=True), 0, 0, 0, id="narrowed and tested"),
    ],
)
def test_the_work_for_each_encoded_value(encoding, use, decoded, unpacked, located):
    for price, share in {"decoded": decoded, "unpacked": unpacked, "located": located}.items():
        paid = pricer({"nibble": encoding}, **{price: 3}).cost(use).ns
        assert paid / use.access.rows == pytest.approx(3 * share, abs=1e-3), price


def test_a_test_on_the_codes_looks_nothing_up_in_the_dictionary():
    scan, test = (pricer({"few": "fast"}).cost(read("few", tested=each)) for each in (False, True))
    # One row in 8**4 is still taken to be read alone, and hits one of 400 lines of entries.
    assert (scan.lines, test.lines) == about((ROWS / 64 + 400, ROWS / 64 + 189), rel=1e-4)


def test_a_value_in_blocks_is_copied_like_any_other():
    assert pricer({"nibble": "fast"}, value=3).cost(read("nibble", rows=9)).ns == about(27)


@pytest.mark.parametrize(("wanted", "each"), [(3, 2), (4, 2 + 5)])
def test_narrowed_neighbours_that_are_copied_in_one_piece_take_longer_to_decode(wanted, each):
    priced = pricer(dict.fromkeys(BYTES, "1-byte"), as_rows, decoded=2, unpacked=5)
    assert priced.cost(read(*BYTES[:wanted], rows=10)).ns == about(10 * wanted * each)


def test_a_frozen_container_keeps_its_padding_and_loses_what_has_left():
    def padded(table):
        return (Container(table.column_names, 4),)

    gone = {**dict.fromkeys(("nibble", "few", "one"), "fast"), **COLD}
    priced = pricer({**dict.fromkeys(BYTES, "1-byte"), **gone}, padded)
    assert priced.cost(read("byte_2")).lines == ROWS * (4 + 4) / 64


def test_a_lookup_in_the_file_is_one_read_of_a_page():
    priced, lookup = pricer(COLD, file_read=60_000, file_byte=1, value=7), read("cold_1", rows=3)
    pages = 3 * (1 + 64 / 4096)  # now and then the value lies across two
    assert priced.cost(lookup).ns == about(3 * 60_000 + pages * 4096 + 3 * 7)
    assert pricer(COLD, value=7).cost(lookup).ns == about(3 * 7)
    assert priced.cost(read("cold_1", rows=0.5)).lines == about(0.5 * (4096 + 64) / 64)


def test_a_scan_of_the_file_is_one_read_of_all_its_columns():
    assert pricer(COLD, file_read=9).cost(read("cold_1")).ns == about(9)
    assert pricer(COLD, file_byte=2).cost(read("cold_1")).ns == about(2 * ROWS * 128)


@pytest.mark.parametrize(("runs", "run", "density"), [(300, 1, 1), (100, 200, 1), (100, 200, 0.5)])
def test_the_pages_and_reads_of_the_file_are_those_counted(runs, run, density):
    draw = random.Random(runs)
    starts = draw.sample(range(ROWS - run), runs)
    rows = [row for start in starts for row in range(start, start + run) if draw.random() < density]
    pages = {row * 128 // 4096 for row in rows}
    reads = sum(page - 1 not in pages for page in pages)
    use = read("cold_1", rows=runs * run * density, run=run, density=density)
    assert pricer(COLD).cost(use).lines == about(len(pages) * 4096 / 64, rel=0.03)
    assert pricer(COLD, file_read=1).cost(use).ns == about(reads, rel=0.05)


def test_where_lookups_crowd_the_file_only_those_alone_on_a_page_take_a_read():
    rows_by_page = Counter(
        row * 128 // 4096 for row in random.Random(1).sample(range(ROWS), 30_000)
    )
    cost = pricer(COLD, file_read=1).cost(read("cold_1", rows=30_000))
    assert cost.lines == about(len(rows_by_page) * 4096 / 64, rel=0.03)
    assert cost.ns == about(list(rows_by_page.values()).count(1), rel=0.05)


def test_rows_of_a_run_that_lie_pages_apart_are_read_one_by_one():
    use = read("cold_1", rows=10, run=10_000, density=0.001)
    assert pricer(COLD, file_read=1).cost(use).ns == about(10)


def test_a_read_of_other_columns_does_not_touch_the_file():
    assert pricer(COLD, file_read=9).cost(read("nibble", rows=1)).ns == about(0)


@pytest.mark.parametrize("encodings", [COLD, {"cold_1": "fast"}])
def test_reading_no_rows_is_free(encodings):
    assert pricer(encodings, file_read=9, located=9).cost(read("cold_1", rows=0)) == Cost()


def test_a_use_falls_on_frozen_and_hot_rows_by_their_shares():
    priced, use = pricer({"byte_1": "fast"}, frozen=0.75), read("byte_1")
    frozen, hot = 0.75 * ROWS * 1, 0.25 * ROWS * 8
    assert priced.cost(use).lines == about((frozen + hot) / 64)
    places = {place: cost.lines for place, cost in priced.cost_by_place(use).items()}
    assert places == about({"blocks": frozen / 64, 0: hot / 64})
    assert priced.wanted_bytes_by_place(use.access) == {0: hot, "blocks": frozen}


@pytest.mark.parametrize(
    ("frozen", "wanted"),
    [(0, {0: 80, 4: 80, 7: 640}), (0.5, {0: 40 + 10, 4: 80, 7: 320, "file": 320})],
)
def test_the_wanted_bytes_are_those_stored(frozen, wanted):
    priced = pricer({"byte_1": "2-byte", **COLD}, frozen=frozen)
    use = read("byte_1", "nibble", "cold_1", rows=10)
    assert priced.wanted_bytes_by_place(use.access) == wanted
    assert priced.cost_by_place(use).keys() == wanted.keys()
    lines = sum(cost.lines for cost in priced.cost_by_place(use).values())
    assert lines == about(priced.cost(use).lines)


def test_a_fully_frozen_table_has_no_hot_place():
    assert list(pricer(COLD).cost_by_place(read("cold_1"))) == ["file"]


def test_an_append_goes_to_the_hot_rows_alone():
    priced = pricer(COLD, as_rows, file_read=1000, appended_container=2)
    append = read(*TABLE.column_names, rows=5, write="append")
    assert priced.cost(append).ns == about(5 * 2)
    assert list(priced.cost_by_place(append)) == [0]


def test_an_update_reads_the_whole_frozen_row_and_appends_it():
    priced = pricer(COLD, as_rows, file_read=1000, appended_container=2, written_line=50)
    assert priced.cost(read("nibble", rows=5, write="update")).ns == about(5 * 1000 + 5 * 2)


def equality(share):
    return read("few", tested=True, passing=4, pruning=Pruning((), ("few",), (("few", share),)))


QUOTIENT = Filter("quotient", ("few",))


@pytest.mark.parametrize(
    ("filters", "share", "read_share"),
    [
        pytest.param((), 1e-9, 1, id="without a filter"),
        pytest.param((Filter("histogram", ("few",)),), 1e-9, 1, id="others need data"),
        pytest.param((Filter("quotient", ("one",)),), 1e-9, 1, id="on another column"),
        pytest.param((QUOTIENT,), 0.01, 1, id="a value that every chunk has"),
        pytest.param((QUOTIENT,), 1e-9, 1 / CHUNKS, id="one chunk is always read"),
        # A chunk lacks the value with chance 1/e, and the filter errs on 0.9 of 256 of those.
        pytest.param((QUOTIENT,), 1 / CHUNK_ROWS, 1 - 0.367879 * (1 - 0.9 / 256), id="one a chunk"),
    ],
)
def test_a_quotient_filter_skips_the_chunks_without_the_value(filters, share, read_share):
    lines = pricer({}, filters=filters).cost(equality(share)).lines
    assert lines == about(read_share * ROWS * 8 / 64, rel=1e-4)


@pytest.mark.parametrize(
    ("filters", "summaries"), [((), 1), ((QUOTIENT,), 2), ((Filter("quotient", ("one",)),), 1)]
)
def test_every_chunk_is_asked_and_every_match_listed_whatever_is_skipped(filters, summaries):
    paid = pricer({}, filters=filters, located=3, match=5).cost(equality(1e-9)).ns
    assert paid == about(summaries * CHUNKS * 3 + 4 * 5)


def test_frozen_rows_that_are_not_encoded_cost_what_hot_ones_do():
    model, sizes = CostModel(DEFAULT_MACHINE), sizes_of(SCHEMA, "t")
    draw = random.Random(1)
    for _ in range(100):
        layout = random_layout(draw, TABLE)
        access = replace(random_access(draw, TABLE), write=None, earlier_rows=5)
        access = replace(access, earlier=random_columns(draw, TABLE))
        frozen = TablePricer(model, sizes, layout, Storage(1)).cost(Use(access))
        assert frozen.ns == pytest.approx(model.access_cost(TABLE, layout, access).ns)
