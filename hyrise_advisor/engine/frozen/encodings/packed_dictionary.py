"""A packed dictionary: each row holds its value's rank in the chunk, in the fewest bits."""

from hyrise_advisor.catalog.chunks import packed_bits
from hyrise_advisor.engine.frozen.chunks import Chunk
from hyrise_advisor.engine.frozen.encodings.segment import Encoding, Segment, as_ranks, stored_size


def _code_bits(chunk: Chunk) -> int:
    return packed_bits(len(chunk.distinct) - 1)


def size(chunk: Chunk) -> int:
    return stored_size(len(chunk.values), _code_bits(chunk), len(chunk.distinct))


def encode(chunk: Chunk) -> Segment:
    return as_ranks(chunk, _code_bits(chunk))


ENCODING = Encoding("packed-dictionary", size, encode)
