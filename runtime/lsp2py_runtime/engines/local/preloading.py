"""Loading the local engine before a time limit has begun."""

from __future__ import annotations

from contextlib import suppress
from functools import cache
from importlib import import_module


@cache
def preload() -> None:
    """Import what every search needs, and read its kernels. A solve reports any fault."""
    with suppress(Exception):
        from lsp2py_runtime.engines.local.jit.library import cached_kernels
        from lsp2py_runtime.engines.local.specialists import PACKAGES

        for name in ("control.methods", "control.worker", *(f"specialists.{x}" for x in PACKAGES)):
            import_module(f"{__package__}.{name}")
        cached_kernels()
