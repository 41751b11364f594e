"""Run-length encoding: each stretch of equal values is stored once."""

from hyrise_advisor.catalog.chunks import ChunkFacts
from hyrise_advisor.model.encodings.segment import Encoding, Segment

_RUN_BYTES = 4 + 8  # the row at which the run ends, and its value


def segment(chunk: ChunkFacts) -> Segment:
    return Segment(_RUN_BYTES * chunk.runs, needs_unpacking=True)


ENCODING = Encoding("run-length", segment)
