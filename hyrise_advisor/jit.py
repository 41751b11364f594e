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
    """The function, compiled at its first call or loaded from the cache.

    numba notices a change only to the function's own file, so `uses` names the other files whose
    code goes into it.
    """
    import numba

    _listen()
    configured, numba.config.CACHE_DIR = numba.config.CACHE_DIR, _folder(uses)
    try:
        return numba.njit(cache=True, nogil=True, error_model="numpy", **options)(function)
    except RuntimeError:  # nowhere to write
        return numba.njit(nogil=True, error_model="numpy", **options)(function)
    finally:
        numba.config.CACHE_DIR = configured


@cache
def _folder(uses: tuple[str, ...]) -> str:
    """The cache folder for this content of the files, or "" if there is nowhere to write."""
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
    """Have numba tell the `listeners` when it starts to compile."""
    from numba.core import event

    class Listener(event.Listener):  # type: ignore[misc]
        def on_start(self, _: object) -> None:
            for listener in listeners:
                listener()

        def on_end(self, _: object) -> None:
            pass

    event.register("numba:compile", Listener())
