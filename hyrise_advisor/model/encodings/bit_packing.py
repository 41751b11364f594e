"""Bit-packing: each row holds its distance from the chunk's least value, in the fewest bits."""

from hyrise_advisor.catalog.chunks import ChunkFacts, packed_bits
from hyrise_advisor.model.encodings.segment import Encoding, Segment


def segment(chunk: ChunkFacts) -> Segment:
    return Segment.of_codes(chunk.rows, packed_bits(chunk.span))


ENCODING = Encoding("bit-packing", segment)
