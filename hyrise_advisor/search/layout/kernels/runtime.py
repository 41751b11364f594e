"""The two ways to run the kernels: interpreted on lists, or compiled by numba on arrays."""

from __future__ import annotations

import inspect
import threading
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache

from hyrise_advisor.jit import compile_cached
from hyrise_advisor.model import timing
from hyrise_advisor.search.layout.kernels import (
    annealing,
    flat_problem,
    linked_layout,
    merging,
    moves,
    pricing,
    subsets,
)
from hyrise_advisor.search.layout.kernels.flat_problem import Floats, Ints

# All whose code goes into the compiled kernels. A change to one of them compiles the kernels anew.
_MODULES = (timing, flat_problem, pricing, linked_layout, merging, moves, annealing, subsets)
_loading = threading.Lock()


@dataclass(frozen=True)
class Runtime:
    """The kernels that are called from outside, and the makers of the sequences that they take."""

    ints: Callable[[Sequence[int]], Ints]
    floats: Callable[[Sequence[float]], Floats]
    price_container: Callable[..., tuple[float, int]]
    merge_greedily: Callable[..., None]
    anneal: Callable[..., None]
    solve_subsets: Callable[..., bool]


INTERPRETED = Runtime(
    ints=list,
    floats=list,
    price_container=pricing.price_container,
    merge_greedily=merging.merge_greedily,
    anneal=annealing.anneal,
    solve_subsets=subsets.solve_subsets,
)


def compiled() -> Runtime:
    """The compiled kernels. The first call loads numba, and other threads wait for it."""
    with _loading:
        return _load_compiled()


@cache
def _load_compiled() -> Runtime:
    """Import numba and wrap the kernels, once for the process."""
    import numpy as np
    from numba.extending import register_jitable

    # Compiled code may call every function of the modules. `_nrt=False` turns off the counting of
    # references, which would cost more than the kernels' work; they allocate nothing.
    for module in _MODULES:
        for _, function in inspect.getmembers(module, inspect.isfunction):
            if function.__module__ == module.__name__:
                register_jitable(_nrt=False, error_model="numpy")(function)
    files = tuple(inspect.getfile(module) for module in _MODULES)
    return Runtime(
        ints=lambda numbers: np.array(numbers, np.int64),
        floats=lambda numbers: np.array(numbers, np.float64),
        price_container=compile_cached(pricing.price_container, files, _nrt=False),
        merge_greedily=compile_cached(merging.merge_greedily, files, _nrt=False),
        anneal=compile_cached(annealing.anneal, files, _nrt=False),
        solve_subsets=compile_cached(subsets.solve_subsets, files, _nrt=False),
    )
