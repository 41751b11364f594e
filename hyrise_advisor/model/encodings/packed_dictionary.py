"""A packed dictionary: each row holds its value's rank in the chunk, in the fewest bits."""

from hyrise_advisor.catalog.chunks import ChunkFacts, packed_bits
from hyrise_advisor.model.encodings.segment import Encoding, Segment


def segment(chunk: ChunkFacts) -> Segment:
    return Segment.of_codes(chunk.rows, packed_bits(chunk.distinct - 1), chunk.distinct)


ENCODING = Encoding("packed-dictionary", segment)
