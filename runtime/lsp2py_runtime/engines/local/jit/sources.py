"""Which libraries of kernels there are, and which source each is compiled from.

The general search's library is the package `kernels`. Any other is named after its folder,
and is the module or the package `kernels` in it.
"""

from __future__ import annotations

import hashlib
import importlib
import os
import re
from functools import cache
from pathlib import Path

CORE = "kernels"
SMOOTH = "smooth"
SCHEDULING = "scheduling"
LOCAL = Path(__file__).parent.parent
# With this environment variable set, an index out of bounds ends the process.
CHECK_BOUNDS = "LSP2PY_CHECK_BOUNDS"

_PACKAGE = __name__.rsplit(".", 2)[0]
_IMPORT = re.compile(rf"^from {re.escape(_PACKAGE)}([\w.]*) import (\([^)]*\)|.*)", re.MULTILINE)
_CONSTANT = re.compile(r"\btuning\.([A-Z_]+)")


def all_libraries() -> list[str]:
    folders = sorted(path.name for path in (LOCAL / "specialists").iterdir())
    return [CORE, SMOOTH, SCHEDULING, *filter(_files_of, folders)]


def _files_of(library: str) -> list[Path]:
    folder = {CORE: LOCAL, SMOOTH: LOCAL / SMOOTH, SCHEDULING: LOCAL / SCHEDULING}.get(
        library, LOCAL / "specialists" / library
    )
    files = [*folder.glob("kernels.py"), *folder.glob("kernels/**/*.py")]
    return sorted(path for path in files if path.stem != "__init__")


@cache
def _module_of(path: Path) -> str:
    return ".".join([_PACKAGE, *path.relative_to(LOCAL).with_suffix("").parts])


def modules_of(library: str) -> list[str]:
    return list(map(_module_of, _files_of(library)))


@cache
def _names_in(folder: Path) -> frozenset[str]:
    return frozenset(os.listdir(folder) if folder.is_dir() else ())


def _imported_files(text: str) -> list[Path]:
    paths = []
    for module, names in _IMPORT.findall(text):
        place = LOCAL.joinpath(*module.split("."))
        files = [(place.parent, place.name), *((place, x) for x in re.findall(r"\w+", names))]
        paths += [folder / f"{x}.py" for folder, x in files if f"{x}.py" in _names_in(folder)]
    return paths


def digest_of(library: str) -> str:
    """A hash of the library's files, of those that they import, and of the constants they read."""
    pending = [*_files_of(library), LOCAL / "jit" / "build.py"]
    parts: dict[str, str] = {}
    while pending:
        path = pending.pop()
        if (module := _module_of(path)) in parts:
            continue
        parts[module] = text = path.read_text(encoding="utf-8")
        for imported in _imported_files(text):
            if imported.stem != "tuning":
                pending.append(imported)
                continue
            constants = vars(importlib.import_module(_module_of(imported)))
            parts[module] += repr([constants.get(name) for name in _CONSTANT.findall(text)])
    return hashlib.sha256(repr(sorted(parts.items())).encode()).hexdigest()
