"""What is known of the ints that keys and ranges stand for."""

from __future__ import annotations

import math
from typing import NamedTuple

from lsp2py.semantics import kinds
from lsp2py.semantics.closed.inference import ClosedInference
from lsp2py.semantics.variables import Variable
from lsp2py.syntax import nodes as lsp

_DEEPEST = 12


class Linear(NamedTuple):
    """`symbol + offset`, where the symbol is the text of an expression, or empty."""

    symbol: str
    offset: int

    def exceeds(self, other: Linear) -> bool:
        return self.symbol == other.symbol and self.offset > other.offset


class Span(NamedTuple):
    """The ints from `first` up to but not including `stop`."""

    first: Linear
    stop: Linear

    @property
    def is_from_zero(self) -> bool:
        return self.first == ("", 0)

    @property
    def has_members(self) -> bool:
        return self.stop.exceeds(self.first)

    def leaves(self, other: Span) -> bool:
        """Whether it evidently has a member that `other` lacks."""
        return other.first.exceeds(self.first) or self.stop.exceeds(other.stop)

    def is_within(self, other: Span) -> bool:
        is_comparable = (self.first.symbol, self.stop.symbol) == (
            other.first.symbol,
            other.stop.symbol,
        )
        return is_comparable and not self.leaves(other)


class KeyRanges:
    def __init__(self, inference: ClosedInference) -> None:
        self.inference = inference
        self.storage = inference.storage
        self.scopes, self.outline = self.storage.scopes, self.storage.outline

    def only_value(self, variable: Variable) -> lsp.Expression | None:
        """The right side of the one assignment that `variable` has."""
        home, declaration = self.storage.homes.get(variable), variable.declaration
        writes = list(variable.writes)
        if home is None and declaration:
            user = self.outline.parents[declaration]
            if not isinstance(user, lsp.Assign):
                return None
            writes.append(user)
        elif home is None or home.is_input or variable not in self.storage.wholes:
            return None
        is_plain = len(writes) == 1 and writes[0].operator == "=" and not writes[0].steps
        return writes[0].value if is_plain else None

    def bracket_of(self, node: lsp.Node) -> lsp.Bracket | None:
        """The iterator whose values `node` names, if nothing else assigns that variable."""
        variable = self.scopes.variable(node)
        if variable is None or variable.writes or variable.declaration is None:
            return None
        bracket = self.outline.parents[variable.declaration]
        is_value = isinstance(bracket, lsp.Bracket) and bracket.value is variable.declaration
        return bracket if is_value and isinstance(bracket, lsp.Bracket) else None

    def linear(self, node: lsp.Expression) -> Linear:
        offset = 0
        for _ in range(_DEEPEST):
            variable = self.scopes.variable(node)
            value = self.only_value(variable) if variable else node
            if value and (number := lsp.integer_of(value)) is not None:
                return Linear("", offset + number)
            if (shifted := _shifted(node)) is None:
                break
            node, offset = shifted[0], offset + shifted[1]
        return Linear(self.outline.text(node), offset)

    def span_of_range(self, node: lsp.Node) -> Span | None:
        if not isinstance(node, lsp.Range):
            return None
        last = self.linear(node.last)
        return Span(self.linear(node.first), Linear(last.symbol, last.offset + node.inclusive))

    def span(self, key: lsp.Node) -> Span | None:
        """The values of a key that is a constant, or runs over a range."""
        if isinstance(key, lsp.Bracket):
            return self.span_of_range(key.iterable) if not key.key else None
        if not isinstance(key, lsp.Expression):
            return None
        symbol, offset = self.linear(key)
        if not symbol:
            return Span(Linear("", offset), Linear("", offset + 1))
        while shifted := _shifted(key):
            key = shifted[0]
        bracket = self.bracket_of(key)
        if bracket and (found := self.span_of_range(bracket.iterable)):
            return Span(*(Linear(end.symbol, end.offset + offset) for end in found))
        return None

    def has_one_value(self, node: lsp.Expression) -> bool:
        """Whether all that is spelt as `node` has the same value, all through a run."""
        for each in lsp.walk(node):
            if variable := self.scopes.variable(each):
                alike = {v for v in self.scopes.variables.values() if v.name == variable.name}
                if alike != {variable} or not self._is_set_once(variable):
                    return False
            elif not isinstance(each, lsp.Literal | lsp.Unary | lsp.Binary):
                return False
        return True

    def _is_set_once(self, variable: Variable) -> bool:
        home = self.storage.homes.get(variable)
        if home and home.is_input:
            return home.default is not None or not variable.writes
        value = self.only_value(variable)
        return value is not None and self.storage.graph.runs_once(value)

    def are_equal(self, outer: lsp.Bracket, inner: lsp.Bracket) -> bool:
        """Whether an iterator runs over the same range as one around it."""
        if not (span := self.span(outer)) or span != self.span(inner):
            return False
        first, second = (
            {variable for n in lsp.walk(each.iterable) if (variable := self.scopes.variable(n))}
            for each in (outer, inner)
        )
        loop = self.outline.parents[outer]
        return first == second and not any(self._may_change(each, loop) for each in first)

    def least(self, node: lsp.Expression, depth: int = 0) -> float:
        """A number that the int `node` is never below."""
        known = (
            0 if kinds.surely(self.inference.of(node) - kinds.NIL, kinds.NATURALS) else -math.inf
        )
        return known if depth > _DEEPEST else max(known, self._least(node, depth + 1))

    def _least(self, node: lsp.Expression, depth: int) -> float:
        if (number := lsp.integer_of(node)) is not None:
            return number
        match node:
            case lsp.Name():
                return self._least_held(node, depth)
            case lsp.Binary(operator="+"):
                return self.least(node.left, depth) + self.least(node.right, depth)
            case lsp.Binary(operator="-") if (step := self.linear(node.right)).symbol == "":
                return self.least(node.left, depth) - step.offset
            case lsp.Binary(operator="*" | "%") if self.least(node.left, depth) >= 0:
                if node.operator == "%" or self.least(node.right, depth) >= 0:
                    return 0
            case lsp.Ternary():
                return min(self.least(node.then, depth), self.least(node.otherwise, depth))
        return -math.inf

    def _least_held(self, node: lsp.Name, depth: int) -> float:
        variable = self.scopes.variables[node]
        if (bracket := self.bracket_of(node)) and isinstance(bracket.iterable, lsp.Range):
            return self.least(bracket.iterable.first, depth)
        found = self._least_in_loop(node, variable, depth)
        if value := self.only_value(variable):
            return max(found, self.least(value, depth))
        return max(found, self._least_given(variable, depth))

    def _least_given(self, variable: Variable, depth: int) -> float:
        """The least argument of a parameter that nothing assigns."""
        graph = self.storage.graph
        function = variable.declaration and self.outline.parents[variable.declaration]
        if not isinstance(function, lsp.Function) or variable.writes or function in graph.indirect:
            return -math.inf
        at = [each.name for each in function.parameters].index(variable.name)
        calls = [call for call in graph.call_sites[function] if isinstance(call, lsp.Call)]
        if any(call.brackets or len(call.arguments) <= at for call in calls):
            return -math.inf
        return min((self.least(call.arguments[at], depth + 3) for call in calls), default=-math.inf)

    def _least_in_loop(self, node: lsp.Name, variable: Variable, depth: int) -> float:
        """Inside `for [i in 0...n]`, `n` is at least 1."""
        if self.only_value(variable) is None and (variable.writes or variable.is_global):
            return -math.inf
        for loop in self.outline.repeaters(node):
            for bracket in lsp.children(loop):
                if isinstance(bracket, lsp.Bracket) and bracket.end <= node.start:
                    span = self.span_of_range(bracket.iterable)
                    is_bound = span and span.stop.symbol == variable.name and not span.first.symbol
                    is_same = any(self.scopes.variable(n) is variable for n in lsp.walk(bracket))
                    if span and is_bound and is_same and not self._may_change(variable, loop):
                        return span.first.offset + 1 - span.stop.offset
        return -math.inf

    def _may_change(self, variable: Variable, loop: lsp.Node) -> bool:
        graph = self.storage.graph
        running = graph.during(loop)
        return any(
            loop.start <= write.start < loop.end or graph.routine_of[write] in running
            for write in variable.writes
        )


def _shifted(node: lsp.Expression) -> tuple[lsp.Expression, int] | None:
    """`e` and `c`, if `node` is `e + c` for an int literal."""
    if not (isinstance(node, lsp.Binary) and node.operator in ("+", "-")):
        return None
    step = lsp.integer_of(node.right)
    return None if step is None else (node.left, step if node.operator == "+" else -step)
