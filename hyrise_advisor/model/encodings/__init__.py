"""The encodings of Data Blocks, as the model sees them: the size that each gives a chunk.

Each has one file here, and one of the same name in `engine/frozen/encodings` that builds it.
Listing it below makes it a word of the layout file and a choice for `small`. `segment.py` has
the interface.
"""

from importlib import import_module

from hyrise_advisor.catalog.chunks import ChunkFacts
from hyrise_advisor.catalog.storage import FAST, SMALL
from hyrise_advisor.model.encodings.segment import Encoding, Segment

# Of two that give a chunk the same size, the earlier is chosen.
_MODULES = ("truncation", "dictionary", "run_length", "bit_packing", "packed_dictionary")

ENCODINGS: tuple[Encoding, ...] = tuple(
    import_module(f"{__name__}.{module}").ENCODING for module in _MODULES
)
# For each word of the layout file, the encodings among which a chunk takes the smallest.
CHOICES = {
    FAST: tuple(each for each in ENCODINGS if each.is_fast),
    SMALL: ENCODINGS,
    **{each.name: (each,) for each in ENCODINGS},
}


def segment_of(choice: str, chunk: ChunkFacts) -> Segment:
    """The smallest segment of a chunk among the encodings in `CHOICES[choice]`.

    A chunk of a single value needs no codes, and takes no bytes.

    >>> chunk = ChunkFacts(rows=1000, span=70_000, distinct=20, runs=900)
    >>> [segment_of(each, chunk).size for each in ("truncation", "bit-packing", "fast")]
    [4000, 2125, 1160]
    """
    if chunk.distinct <= 1:
        return Segment(0)
    return min((each.segment(chunk) for each in CHOICES[choice]), key=lambda found: found.size)
