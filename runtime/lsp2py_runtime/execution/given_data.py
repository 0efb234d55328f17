"""The data that a caller gives: overriding what `input()` sets, and noticing the reverse."""

from __future__ import annotations

import operator
from collections.abc import Callable, Collection, Mapping
from difflib import get_close_matches
from types import FunctionType
from typing import Any

from lsp2py_runtime.base.errors import warn
from lsp2py_runtime.base.names import SOLVER_PARAMETERS
from lsp2py_runtime.execution.program import Program
from lsp2py_runtime.values import Map

_PLAIN = (int, float, str, range)
# The solver reads these globals, which the program need not mention.
_OF_SOLVER = [prefix + name for prefix in ("ls", "hx") for name in SOLVER_PARAMETERS]


def warn_if_unused(
    program: Program, name: str, used: Collection[str], always: bool = False
) -> None:
    """Callers often give many programs the same data, so mostly only a near name is suspect."""
    if name in used or name in _OF_SOLVER:
        return
    known = {each.lower(): each for each in (*_OF_SOLVER, *used)}
    near = get_close_matches(name.lower(), known, 1, 0.8)
    if near or always:
        hint = f"; did you mean '{known[near[0]]}'?" if near else ""
        warn(f"{program.name} never uses '{name}'{hint}")


class GivenData:
    def __init__(self, program: Program) -> None:
        self._program = program
        # By name: the value, and a copy of each map in it.
        self._given: dict[str, tuple[Any, list[tuple[Map, dict[Any, Any]]]]] = {}
        self._overrides: Mapping[str, Any] = {}

    def set(self, name: str, value: Any) -> None:
        self._program.set(name, value)
        if value is not None:
            self._given[name] = self._program.get(name), _copies(value)

    def override(self, values: Mapping[str, Any], *, has_main: bool) -> None:
        """`main()` may never call `input()`, so it has the values from its start too."""
        self._overrides = values
        read = self._program.get("input")
        if has_main or not isinstance(read, FunctionType):
            self._set_overrides()
        if isinstance(read, FunctionType) and (values or self._given):
            self._program.set("input", self._followed_by_overrides(read))

    def _set_overrides(self) -> None:
        for name, value in self._overrides.items():
            self.set(name, value)

    def _followed_by_overrides(self, read: Callable[..., Any]) -> Callable[..., Any]:
        def input(*arguments: Any) -> Any:
            outcome = read(*arguments)
            self._set_overrides()
            self.warn_of_changes("input()")
            return outcome

        return input

    def warn_of_changes(self, step: str) -> None:
        """Only `input()` is blamed for writing into a map. Other steps may well work in one."""
        for name, (value, copies) in list(self._given.items()):
            present = self._program.get(name)
            if _is_kept(value, present) and (step != "input()" or all(map(_is_intact, copies))):
                continue
            del self._given[name]
            advice = "; from Python, override= sets it after input()" * (step == "input()")
            warn(f"{step} of {self._program.name} overwrote the given value of '{name}'{advice}")


def _copies(value: Any) -> list[tuple[Map, dict[Any, Any]]]:
    found, pending = [], [value]
    while pending:
        if isinstance(held := pending.pop(), Map):
            found.append((held, entries := dict(dict.items(held))))
            if Map in set(map(type, entries.values())):
                pending += entries.values()
    return found


def _is_kept(given: Any, present: Any) -> bool:
    if given is present:
        return True
    if isinstance(given, Map) and isinstance(present, Map):
        entries = dict.items(given)
        return all(_is_kept(value, dict.get(present, key)) for key, value in entries)
    return isinstance(given, _PLAIN) and isinstance(present, _PLAIN) and given == present


def _is_intact(copy: tuple[Map, dict[Any, Any]]) -> bool:
    held, entries = copy
    if len(entries) <= dict.__len__(held) and all(
        map(operator.is_, entries.values(), dict.values(held))
    ):
        return True
    return all(_is_kept(value, dict.get(held, key)) for key, value in entries.items())
