"""Broken and conflicting constraints, as the log, `explain` and a result list them."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import cache
from pathlib import Path
from types import MappingProxyType
from typing import TYPE_CHECKING, Any, NamedTuple

from lsp2py_runtime.base.errors import Site
from lsp2py_runtime.base.positions import Position, locate
from lsp2py_runtime.model.evaluator import Evaluator
from lsp2py_runtime.model.formulation import Objective
from lsp2py_runtime.solving.names import Names
from lsp2py_runtime.solving.statement_text import (
    Statement,
    heading,
    loop_variables,
    reason,
    repeats,
)

if TYPE_CHECKING:
    from lsp2py_runtime.solving.conflicts import Conflict

Locate = Callable[[Site], Position]


class _Fields(NamedTuple):
    path: str
    line: int
    text: str
    name: str | None
    is_undefined: bool


class Violation(_Fields):
    """A constraint that a solution breaks. `name` is what the program set as its `.name`."""

    # These are no fields of the tuple, which programs unpack into five names.
    # The variables of the loops around it, with their values as text.
    variables: Mapping[str, str] = MappingProxyType({})
    # Its two sides in that solution, such as "2 >= 3", or what else is wrong.
    reason: str = ""

    @classmethod
    def of(cls, variables: Mapping[str, str], reason: str, **fields: Any) -> Violation:
        made = cls(**fields)
        made.variables, made.reason = dict(variables), reason
        return made

    def to_dict(self) -> dict[str, Any]:
        """The arguments of `of`."""
        return self._asdict() | {"variables": dict(self.variables), "reason": self.reason}

    def __str__(self) -> str:
        label = heading(f"{Path(self.path).name}:{self.line}", self.variables, self.name)
        return f"{label}: {self.reason}" if self.reason else label


def position_of(site: Site) -> Position:
    return locate(*site)


def faults_of_solution(
    statements: Sequence[Statement], solution: Evaluator, names: Names, find: Locate = position_of
) -> list[Violation]:
    reasons = (reason(each, names.model.graph, solution) for each in statements)
    undefined = (solution.value(each.node) is None for each in statements)
    return _violations(list(zip(statements, reasons, undefined, strict=True)), names, find)


def faults_of_conflict(
    conflict: Conflict, names: Names, find: Locate = position_of
) -> list[Violation]:
    entries = [
        (each, "the objective must be defined" if isinstance(each, Objective) else why, False)
        for each, why in zip(conflict.statements, conflict.reasons, strict=True)
    ]
    return _violations(entries, names, find)


def _violations(
    entries: Sequence[tuple[Statement, str, bool]], names: Names, find: Locate
) -> list[Violation]:
    position = cache(find)
    nameless = (each for each, _, _ in entries if each.node not in names.model.names)
    places = repeats(nameless, names.model.constraints)
    return [
        Violation.of(
            path=(at := position(statement.site)).path,
            line=at.line,
            text=(at.text or "").strip(),
            name=names.model.names.get(statement.node),
            is_undefined=is_undefined,
            variables=loop_variables(statement, names)
            | ({"repeat": places[id(statement)]} if id(statement) in places else {}),
            reason=why,
        )
        for statement, why, is_undefined in entries
    ]


def listed(faults: Sequence[Violation], most_of_a_line: int, with_source: bool) -> Iterator[str]:
    """The faults of each source line together, so that no line crowds the others out."""
    by_line = defaultdict(list)
    for fault in faults:
        by_line[fault.path, fault.line].append(fault)
    for same in by_line.values():
        yield from (f"  {fault}" for fault in same[:most_of_a_line])
        if len(same) > most_of_a_line:
            place = f"{Path(same[0].path).name}:{same[0].line}"
            yield f"  {place}: and {len(same) - most_of_a_line:,} more"
        if with_source and same[0].text:
            yield f"      | {same[0].text}"


def conflict_lines(
    faults: Sequence[Violation],
    is_minimal: bool,
    most_of_a_line: int = 2**62,
    with_source: bool = False,
) -> list[str]:
    if not faults:
        return ["No inconsistency was proved."]
    title = "This cannot hold" if len(faults) == 1 else "These cannot all hold"
    remark = "" if is_minimal else " (time ran out, so fewer may do)"
    return [f"{title}{remark}:", *listed(faults, most_of_a_line, with_source)]
