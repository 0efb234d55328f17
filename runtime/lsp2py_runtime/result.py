"""What a run leaves behind."""

from __future__ import annotations

import json
import math
from dataclasses import asdict
from pathlib import Path
from typing import Any

from lsp2py_runtime.conversion import to_python
from lsp2py_runtime.names import python_name
from lsp2py_runtime.program import Program
from lsp2py_runtime.session import SolveRecord
from lsp2py_runtime.textfiles import write_whole


class Result:
    """The outcome of `run`. `result["name"]` is any global of the program, as plain Python."""

    def __init__(self, program: Program, solves: list[SolveRecord]) -> None:
        self._program = program
        self.solves = solves

    @property
    def status(self) -> str | None:
        """OPTIMAL, FEASIBLE, INFEASIBLE or INCONSISTENT for the last solve; None without one."""
        return str(self.solves[-1].status) if self.solves else None

    @property
    def objectives(self) -> list[int | float | None]:
        """The value of each objective in the last solve."""
        return list(self.solves[-1].objectives) if self.solves else []

    @property
    def bounds(self) -> list[int | float | None]:
        """The proved bound of each objective in the last solve."""
        return list(self.solves[-1].bounds) if self.solves else []

    def __contains__(self, name: str) -> bool:
        return python_name(name) in self._program.namespace

    def __getitem__(self, name: str) -> Any:
        if name not in self:
            raise KeyError(f"{self._program.name} has no global '{name}'")
        return to_python(self._program.get(name))

    def __repr__(self) -> str:
        return f"<Result of {self._program.name}: {self.status}, objectives {self.objectives}>"


def write_report(path: Path, solves: list[SolveRecord]) -> None:
    report = {"solves": [_finite(asdict(solve)) for solve in solves]}
    write_whole(path, (json.dumps(report) + "\n").encode())


def _finite(value: Any) -> Any:
    """JSON has no infinity, so a bound that is not known is null."""
    if isinstance(value, dict):
        return {key: _finite(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_finite(item) for item in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value
