"""Truncation: each row holds its distance from the chunk's least value, in whole bytes."""

from hyrise_advisor.catalog.chunks import whole_byte_bits
from hyrise_advisor.engine.frozen.chunks import Chunk
from hyrise_advisor.engine.frozen.encodings.segment import (
    Encoding,
    Segment,
    as_distances,
    stored_size,
)


def _code_bits(chunk: Chunk) -> int:
    return whole_byte_bits(chunk.facts.span)


def size(chunk: Chunk) -> int:
    return stored_size(len(chunk.values), _code_bits(chunk))


def encode(chunk: Chunk) -> Segment:
    return as_distances(chunk, _code_bits(chunk))


ENCODING = Encoding("truncation", size, encode, is_fast=True)
