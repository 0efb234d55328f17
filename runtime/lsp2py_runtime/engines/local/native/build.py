"""Compiles every kernel and writes the object code to standard output. `library.py` runs it."""

from __future__ import annotations

import gc
import importlib
import pkgutil
import signal
import sys

from lsp2py_runtime.engines.local import kernels
from lsp2py_runtime.engines.local.native import llvm
from lsp2py_runtime.engines.local.native.primitives import ENTRIES


def build() -> bytes:
    for module in pkgutil.walk_packages(kernels.__path__, f"{kernels.__name__}."):
        importlib.import_module(module.name)
    sources = []
    for name, function in ENTRIES.items():
        (compiled,) = function.overloads.values()
        (source,) = function.inspect_llvm().values()
        # This wrapper has C's calling convention.
        sources.append(source.replace(compiled.fndesc.llvm_cfunc_wrapper_name, name))
    return llvm.compile_to_object(sources, ENTRIES, level=3)


if __name__ == "__main__":
    # Ctrl-C reaches the parent too, which then ends this process.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    gc.disable()
    sys.stdout.buffer.write(build())
