"""A constraint in the user's terms: `rota.lsp:4 [day = "tuesday"]: 2 >= 3`."""

from __future__ import annotations

import json
import reprlib
from collections import defaultdict
from collections.abc import Hashable, Iterable, Mapping
from numbers import Number
from typing import Any

from lsp2py_runtime.base.positions import describe
from lsp2py_runtime.model.evaluator import Evaluator
from lsp2py_runtime.model.expr import Expr
from lsp2py_runtime.model.formulation import Constraint, Objective
from lsp2py_runtime.model.graph import Graph
from lsp2py_runtime.model.ops import Op
from lsp2py_runtime.model.types import Interval, Value
from lsp2py_runtime.model.variables import named_values
from lsp2py_runtime.solving.names import Names, path_text
from lsp2py_runtime.values import Map, to_text
from lsp2py_runtime.values.writing import Cell

# An objective is a requirement too: it must be defined.
Statement = Constraint | Objective

SYMBOLS = {Op.EQ: "==", Op.NEQ: "!=", Op.LEQ: "<=", Op.GEQ: ">=", Op.LT: "<", Op.GT: ">"}
_RELATIONS = SYMBOLS | {Op.PRECEDES: "<"}
_FAMILIES = {Op.PARTITION: "partition", Op.DISJOINT: "disjoint", Op.COVER: "cover"}
_MOST_LISTED = 4
_DEEPEST = 4
_LONGEST_VALUE = 60


def heading(place: str, variables: Mapping[str, str], name: str | None) -> str:
    loops = ", ".join(f"{variable} = {value}" for variable, value in variables.items())
    return place + (f" [{loops}]" if loops else "") + (f" ({name})" if name else "")


def heading_of(statement: Statement, names: Names) -> str:
    name = names.model.names.get(statement.node)
    return heading(describe(*statement.site), loop_variables(statement, names), name)


def loop_variables(statement: Statement, names: Names) -> dict[str, str]:
    """The variables of the loops around a constraint, each with its value as text."""
    found = {}
    for name, held in named_values(getattr(statement, "loops", ())).items():
        value = held.value if isinstance(held, Cell) else held
        if (text := _plain_text(value)) is not None:
            found[name] = text
        elif (title := _title(value)) is not None:
            found[f"{name}.name"] = title
        elif (path := names.of_value(value)) and path != (name,):
            found[name] = path_text(path)
        elif not isinstance(value, Expr):
            found[name] = _short(" ".join(_container_text(value).split()))
    return found


def _container_text(value: Any) -> str:
    if type(value).__module__.startswith("pandas") and hasattr(value, "to_dict"):
        value = value.to_dict()
    return to_text(value) if isinstance(value, Map) else reprlib.repr(value)


def repeats(statements: Iterable[Statement], all_stated: Iterable[Constraint]) -> dict[int, str]:
    """By identity, "2 of 3" for each statement that its line and its `for` loops do not single out.

    Such a line is in a `while` loop, or in a function that is called from several places.
    """
    sites = {(id(each.site[0]), each.site[1]) for each in statements}
    alike = defaultdict(list)
    for each in all_stated if sites else ():
        if (site := (id(each.site[0]), each.site[1])) in sites:
            alike[site, *map(pass_key, each.loops)].append(each)
    return {
        id(each): f"{number} of {len(group)}"
        for group in alike.values()
        if len(group) > 1
        for number, each in enumerate(group, 1)
    }


def pass_key(value: Any) -> Hashable:
    """A loop variable's value for comparing, since `==` on an expression makes another."""
    return value if isinstance(value, int | str) else id(value)


def _plain_text(value: Any) -> str | None:
    if isinstance(value, str):
        return json.dumps(_short(str(value)), ensure_ascii=False)
    if isinstance(value, tuple):
        parts = list(map(_plain_text, value))
        return None if None in parts else f"({', '.join(map(str, parts))})"
    if type(value) in (bool, float, range, type(None)):
        return to_text(value)
    return str(value) if isinstance(value, Number) or hasattr(type(value), "isoformat") else None


def _title(record: Any) -> str | None:
    members = record if isinstance(record, dict) else getattr(record, "__dict__", {})
    name = dict.get(members, "name") if isinstance(members, dict) else None
    return _plain_text(name) if isinstance(name, str) else None


def _short(text: str) -> str:
    return text if len(text) <= _LONGEST_VALUE else f"{text[:_LONGEST_VALUE]}..."


def reason(statement: Statement, graph: Graph, solution: Evaluator) -> str:
    """What is wrong with a statement that this solution breaks."""
    if isinstance(statement, Objective):
        return "the objective is undefined"
    return _condition_text(statement.node, graph, solution, _DEEPEST)


def _condition_text(node: int, graph: Graph, solution: Evaluator, depth: int) -> str:
    op, operands, value = graph.ops[node], graph.operands(node), solution.value

    def inner(operand: int) -> str:
        return _condition_text(operand, graph, solution, depth - 1)

    if op in _RELATIONS:
        return f" {_RELATIONS[op]} ".join(_value_text(value(side)) for side in operands)
    if depth and op is Op.AND and value(node) != 1:
        return inner(next(each for each in operands if value(each) != 1))
    if depth and op is Op.OR and 0 < len(operands) <= _MOST_LISTED:
        return " || ".join(map(inner, operands))
    if depth and op is Op.NOT and graph.ops[operands[0]] in _RELATIONS:
        return f"!({inner(operands[0])})"
    if depth and op is Op.IIF and value(operands[0]) is not None:
        return inner(operands[1 if value(operands[0]) else 2])
    if value(node) is None:
        return "undefined"
    if op is Op.AND_OF and not value(node):
        failing = [index for index, holds in enumerate(value(operands[0])) if not holds]
        return f"false at position {_listed(failing)} of the 'and'"
    if op in _FAMILIES and not value(node):
        return _family_text(op, *map(value, operands))
    return "true" if value(node) else "false"


def _family_text(op: Op, members: Any, size: int) -> str:
    counts = [0] * size
    for element in (element for member in members for element in member if 0 <= element < size):
        counts[element] += 1
    missing = [element for element, count in enumerate(counts) if not count]
    if missing and op is not Op.DISJOINT:
        return f"the {_FAMILIES[op]} misses {_listed(missing)}"
    repeated = [element for element, count in enumerate(counts) if count > 1]
    return f"several collections hold {_listed(repeated)}" if repeated else "false"


def _listed(numbers: list[int]) -> str:
    more = len(numbers) - _MOST_LISTED
    return ", ".join(map(str, numbers[:_MOST_LISTED])) + (f" and {more} more" if more > 0 else "")


def _value_text(value: Value) -> str:
    if isinstance(value, Interval):
        return f"{value.start}...{value.end}" if value.present else "void"
    if isinstance(value, float):
        return f"{value:.12g}"
    return "undefined" if value is None else str(value)
