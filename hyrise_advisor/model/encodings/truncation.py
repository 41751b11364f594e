"""Truncation: each row holds its distance from the chunk's least value, in whole bytes."""

from hyrise_advisor.catalog.chunks import ChunkFacts, whole_byte_bits
from hyrise_advisor.model.encodings.segment import Encoding, Segment


def segment(chunk: ChunkFacts) -> Segment:
    return Segment.of_codes(chunk.rows, whole_byte_bits(chunk.span))


ENCODING = Encoding("truncation", segment, is_fast=True)
