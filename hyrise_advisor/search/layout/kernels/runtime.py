"""The kernels, interpreted or compiled."""

from __future__ import annotations

import inspect
import threading
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache
from typing import Any

from hyrise_advisor.jit import compile_cached
from hyrise_advisor.model import timing
from hyrise_advisor.search.layout.kernels import annealing, chains, pricing, subsets

_MODULES = (timing, pricing, chains, annealing, subsets)
_ENTRIES = (pricing.arranged_cost, chains.merge_greedily, annealing.anneal, subsets.solve_subsets)
_loading = threading.Lock()


@dataclass(frozen=True)
class Runtime:
    ints: Callable[[Sequence[int]], Any]
    floats: Callable[[Sequence[float]], Any]
    arranged_cost: Callable[..., float]
    merge_greedily: Callable[..., None]
    anneal: Callable[..., None]
    solve_subsets: Callable[..., bool]


INTERPRETED = Runtime(list, list, *_ENTRIES)


def compiled() -> Runtime:
    with _loading:
        return _compiled()


@cache
def _compiled() -> Runtime:
    import numpy as np
    from numba.extending import register_jitable

    # The kernels allocate nothing, and counting references would cost more than their work.
    for module in _MODULES:
        for _, function in inspect.getmembers(module, inspect.isfunction):
            if function.__module__ == module.__name__:
                register_jitable(_nrt=False, error_model="numpy")(function)
    files = tuple(inspect.getfile(module) for module in _MODULES)
    return Runtime(
        lambda numbers: np.array(numbers, np.int64),
        lambda numbers: np.array(numbers, np.float64),
        *(compile_cached(entry, files, _nrt=False) for entry in _ENTRIES),
    )
