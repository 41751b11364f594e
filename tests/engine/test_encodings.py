"""Every listed encoding against its input, and against the size that the model predicts."""

import numpy as np
import pytest

from hyrise_advisor.catalog.chunks import CHUNK_ROWS, padded_segment
from hyrise_advisor.engine.frozen import encodings, kernels
from hyrise_advisor.engine.frozen.blocks import BlockColumn
from hyrise_advisor.engine.frozen.chunks import Chunk, chunks_of
from hyrise_advisor.engine.native import address_of
from hyrise_advisor.engine.vector import LARGEST, SMALLEST
from hyrise_advisor.model import encodings as predicted

NULL = SMALLEST
EACH_ENCODING = pytest.mark.parametrize("encoding", encodings.ENCODINGS, ids=lambda each: each.name)


def random_values(random, rows):
    """Stored integers with a random span, spacing, number of values, order and share of NULLs."""
    span = 2 ** int(random.choice([0, 1, 7, 8, 9, 16, 17, 31, 32, 33, 56, 57, 62]))
    low = int(random.choice([0, -span // 2, SMALLEST + 1, LARGEST - span + 1]))
    spacing = int(random.choice([1, 1, 1000]))
    distances = random.integers(span, size=random.choice([2, 200, 256, 257, 3000]))
    distances[:2] = 0, span - 1
    values = low + random.choice(distances // spacing * spacing, rows)
    values[random.random(rows) < random.choice([0, 0, 0.1, 0.1, 1])] = NULL
    return np.sort(values) if random.random() < 0.4 else values


def random_chunks():
    random = np.random.default_rng(0)
    for _ in range(150):
        yield Chunk.of(random_values(random, random.choice([1, 2, 63, 1000, 9000])), NULL)


def read(column, rows, trace=None):
    """The values of `rows`, which is a range or an array of positions."""
    out = np.empty(len(rows), np.int64)
    first, positions = (rows.start, None) if isinstance(rows, range) else (0, rows)
    target = np.array([(column.address, address_of(out), out.itemsize)])
    kernels.unpack(target, positions, first, 0, len(rows), trace)
    return out


def test_the_engine_and_the_model_list_the_same_encodings_in_the_same_order():
    ours, theirs = (
        [(each.name, each.is_fast) for each in side.ENCODINGS] for side in (encodings, predicted)
    )
    assert ours == theirs


@pytest.mark.parametrize("choice", predicted.CHOICES)
def test_a_chunk_takes_the_predicted_bytes_and_reads_as_it_was_written(choice):
    for chunk in random_chunks():
        size = predicted.segment_of(choice, chunk.facts).size
        assert encodings.encode(choice, chunk).size == size
        column = BlockColumn([chunk], choice, 64, 0)
        assert column.buffer.nbytes == padded_segment(size)
        assert np.array_equal(read(column, range(len(chunk.values))), chunk.values)


@EACH_ENCODING
def test_the_size_that_an_encoding_is_chosen_by_is_the_size_that_it_builds(encoding):
    for chunk in random_chunks():
        if len(chunk.distinct) > 1:
            assert encoding.size(chunk) == encoding.encode(chunk).size


@EACH_ENCODING
def test_rows_of_several_chunks_are_read_in_any_order_and_traced(encoding):
    random = np.random.default_rng(1)
    values = np.concatenate([random_values(random, CHUNK_ROWS) for _ in range(6)])
    column = BlockColumn(chunks_of(values, NULL), encoding.name, 64, 0)
    scattered = random.integers(len(values), size=2000)
    for rows in (range(CHUNK_ROWS - 9, 3 * CHUNK_ROWS), np.arange(5, len(values), 3), scattered):
        trace = np.zeros(2 * len(rows) + 1, np.int64)
        assert np.array_equal(read(column, rows, trace), values[np.asarray(rows)])
        assert trace[0] == 2 * len(rows)
        offsets = trace[1::2] - address_of(column.buffer)
        assert offsets.min() >= 0
        assert offsets.max() < column.buffer.nbytes


@pytest.mark.parametrize(
    ("values", "name", "bits"),
    [
        (10**12 + np.arange(CHUNK_ROWS) % 256, "truncation", 8),  # bit-packing is as small
        (np.arange(CHUNK_ROWS) % 2 * 10**15, "packed-dictionary", 1),
        (np.arange(CHUNK_ROWS) // 1000, "run-length", 32),
        (np.arange(CHUNK_ROWS) * 2 - np.arange(CHUNK_ROWS) % 2, "bit-packing", 17),
    ],
)
def test_small_gives_a_chunk_the_encoding_that_suits_it(values, name, bits):
    chunk = Chunk.of(values, NULL)
    assert encodings.encoding_for("small", chunk).name == name
    assert encodings.encode("small", chunk).bits == bits


def test_a_chunk_of_one_value_takes_no_bytes():
    assert encodings.encode("dictionary", Chunk.of(np.full(CHUNK_ROWS, 7), NULL)).size == 0
