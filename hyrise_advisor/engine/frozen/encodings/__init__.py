"""The encodings of Data Blocks, as the engine builds them.

Each has one file here, and one of the same name in `model/encodings` that predicts its size.
Listing it below lets the engine build it, and makes it a choice for `small`. `segment.py` has the
interface. `truncation.py` is the simplest example, and `run_length.py` brings its own decoder.
"""

from importlib import import_module

from hyrise_advisor.catalog.storage import FAST, SMALL
from hyrise_advisor.engine.frozen.chunks import Chunk
from hyrise_advisor.engine.frozen.encodings.segment import Encoding, Segment, as_single_value

# Of two that give a chunk the same size, the earlier is chosen.
_MODULES = ("truncation", "dictionary", "run_length", "bit_packing", "packed_dictionary")

ENCODINGS: tuple[Encoding, ...] = tuple(
    import_module(f"{__name__}.{module}").ENCODING for module in _MODULES
)


def encoding_for(choice: str, chunk: Chunk) -> Encoding:
    """The encoding that makes a chunk smallest, among those that `choice` allows.

    `choice` is a word of the layout file: an encoding's name, "fast" or "small". Nothing is encoded
    to find the sizes.

    >>> import numpy as np
    >>> chunk = Chunk.of(np.arange(1000) % 20 * 3500, null=-1)
    >>> [encoding_for(choice, chunk).name for choice in ("fast", "small", "run-length")]
    ['dictionary', 'packed-dictionary', 'run-length']
    """
    allowed = (
        each
        for each in ENCODINGS
        if choice in (each.name, SMALL) or (choice == FAST and each.is_fast)
    )
    return min(allowed, key=lambda each: each.size(chunk))


def encode(choice: str, chunk: Chunk) -> Segment:
    """Encode a chunk as `encoding_for` chooses. If all its values are equal, it needs no codes."""
    if len(chunk.distinct) == 1:
        return as_single_value(chunk)
    return encoding_for(choice, chunk).encode(chunk)
