"""A dictionary: each row holds its value's rank among the chunk's values, in whole bytes."""

from hyrise_advisor.catalog.chunks import ChunkFacts, whole_byte_bits
from hyrise_advisor.model.encodings.segment import Encoding, Segment


def segment(chunk: ChunkFacts) -> Segment:
    return Segment.of_codes(chunk.rows, whole_byte_bits(chunk.distinct - 1), chunk.distinct)


ENCODING = Encoding("dictionary", segment, is_fast=True)
