"""A dictionary: each row holds its value's rank among the chunk's values, in whole bytes."""

from hyrise_advisor.catalog.chunks import whole_byte_bits
from hyrise_advisor.engine.frozen.chunks import Chunk
from hyrise_advisor.engine.frozen.encodings.segment import Encoding, Segment, as_ranks, stored_size


def _code_bits(chunk: Chunk) -> int:
    return whole_byte_bits(len(chunk.distinct) - 1)


def size(chunk: Chunk) -> int:
    return stored_size(len(chunk.values), _code_bits(chunk), len(chunk.distinct))


def encode(chunk: Chunk) -> Segment:
    return as_ranks(chunk, _code_bits(chunk))


ENCODING = Encoding("dictionary", size, encode, is_fast=True)
