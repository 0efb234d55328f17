"""The translator as Python functions."""

from __future__ import annotations

import os
from pathlib import Path
from types import ModuleType

from lsp2py.compiler import on_deep_stack, program_of, python_text
from lsp2py.project import Project
from lsp2py.source import UNNAMED, Source
from lsp2py_runtime import faults
from lsp2py_runtime.errors import LspError
from lsp2py_runtime.program import Program


def translate(source: str, *, name: str = UNNAMED, dialect: str | float | None = None) -> str:
    """The Python text for the LSP text `source`. `name` is the file that it stands for."""

    def work() -> str:
        project = Project(Source(source, name), None, _version(dialect))
        return python_text(project, project.main).text

    return on_deep_stack(name, work)


def load(path: str | os.PathLike[str], *, dialect: str | float | None = None) -> ModuleType:
    """An LSP file as a module, the same as importing its translation. Nothing is written."""
    file = Path(path)
    module = ModuleType(file.stem)
    module.__file__ = str(file)

    def work() -> Program:
        return program_of(Project.read(file, _version(dialect)), vars(module))

    program = on_deep_stack(file, work)
    try:
        program.load()
    except (LspError, TypeError, AttributeError, ArithmeticError, RecursionError) as error:
        raise faults.diagnose(error, program) from error
    return module


def _version(dialect: str | float | None) -> str | None:
    return None if dialect is None else str(dialect)
