"""Compiles kernels with numba, once, into a cache that the user can write to."""

from __future__ import annotations

import contextlib
import hashlib
import os
import tempfile
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any

listeners: list[Callable[[], None]] = []  # each is called when a compilation starts


def compile_cached(function: Callable[..., Any], uses: tuple[str, ...], **options: Any) -> Any:
    """Wrap a function so that numba compiles it at its first call, or loads it from the cache.

    numba notices a change only to the function's own file, so `uses` has the paths of the other
    files whose code goes into it. `options` are passed on to `numba.njit`.
    """
    import numba

    _listen()
    configured, numba.config.CACHE_DIR = numba.config.CACHE_DIR, _make_cache_folder(uses)
    try:
        return numba.njit(cache=True, nogil=True, error_model="numpy", **options)(function)
    except RuntimeError:  # nowhere to write
        return numba.njit(nogil=True, error_model="numpy", **options)(function)
    finally:
        numba.config.CACHE_DIR = configured


@cache
def _make_cache_folder(uses: tuple[str, ...]) -> str:
    """Make and give the cache folder that belongs to the present content of the files `uses`.

    Gives "" if no folder can be made, which leaves the choice to numba.
    """
    version = hashlib.sha256(b"".join(Path(file).read_bytes() for file in uses)).hexdigest()[:12]
    homes = (
        os.environ.get("NUMBA_CACHE_DIR"),
        os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache"),
        os.path.join(tempfile.gettempdir(), f"cache-{os.getuid()}")
        if hasattr(os, "getuid")
        else "",
    )
    for home in filter(None, homes):
        with contextlib.suppress(OSError):
            Path(home).mkdir(0o700, parents=True, exist_ok=True)
            # The cache holds code, so another user's folder will not do.
            if not hasattr(os, "getuid") or Path(home).stat().st_uid == os.getuid():
                folder = Path(home, "hyrise-advisor", version)
                folder.mkdir(parents=True, exist_ok=True)
                return str(folder)
    return ""


@cache
def _listen() -> None:
    """Have numba call the `listeners` when it starts to compile. Only the first call acts."""
    from numba.core import event

    class Listener(event.Listener):  # type: ignore[misc]
        def on_start(self, _: object) -> None:
            for listener in listeners:
                listener()

        def on_end(self, _: object) -> None:
            pass

    event.register("numba:compile", Listener())
