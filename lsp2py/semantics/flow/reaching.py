"""Reaching definitions of the globals: which assignments each use may see, across calls.

A state is an int with one field of bits for each global: the lowest for "as the routine found
it", the next for "a local of the same name was bound since", and one for each assignment. Each
routine is analysed once for all its callers, and its last state is its summary.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Container, Sequence
from dataclasses import dataclass

from lsp2py.semantics.flow.call_graph import CallGraph
from lsp2py.semantics.variables import Variable
from lsp2py.syntax import nodes as lsp

_FOUND, _SHADOWED, _FIRST_WRITE = 1, 2, 2


def sets_start(write: lsp.Assign) -> bool:
    """`x[i].value = v` and `x.name = s`, which change an expression and not the variable."""
    last = write.steps[-1] if write.steps else None
    return isinstance(last, lsp.Field) and last.name in ("value", "name")


def defines(write: lsp.Assign) -> bool:
    """Whether the variable may hold something else afterwards. Any write may make its map."""
    return not write.steps or write.operator in ("=", "<-")


def is_use(write: lsp.Assign) -> bool:
    return bool(write.steps) or write.operator not in ("=", "<-")


@dataclass(frozen=True)
class Reached:
    """What may have given a global its value at some point."""

    writes: list[lsp.Assign]
    is_unset: bool
    # It may hold what an assignment gave it before the routine was called.
    is_inherited: bool
    is_shadowed: bool


class ReachingDefinitions:
    def __init__(
        self,
        graph: CallGraph,
        variables: list[Variable],
        entry: lsp.Node | None,
        taken: Container[lsp.If] = (),
    ) -> None:
        """The branches of `taken` count as always running."""
        self._taken = taken
        self._graph = graph
        self._variables = dict(graph.scopes.variables)
        self._by_name = {variable.name: variable for variable in variables}
        self._writes = {v: [w for w in v.writes if defines(w)] for v in variables}
        self._fields: dict[Variable, tuple[int, int]] = {}
        self._bits: dict[lsp.Assign, int] = {}
        self._found = self._guards = offset = 0
        for variable, writes in self._writes.items():
            width = _FIRST_WRITE + len(writes)
            self._fields[variable] = offset, (1 << width) - 1
            self._bits.update({w: offset + _FIRST_WRITE + at for at, w in enumerate(writes)})
            self._found |= 1 << offset
            self._guards |= 1 << offset + width
            offset += width + 1
        self._uses: dict[lsp.Name, int] = defaultdict(int)
        # At each call and each loop's head, and on leaving each routine.
        self._states: dict[object, int] = defaultdict(int)
        self._made: dict[lsp.Node, int] = defaultdict(int)
        self._state = self._seen = 0
        self._routine: lsp.Node = graph.routines[0]
        self._jumps: dict[str, int] = {}
        self._has_grown = bool(variables)
        while self._has_grown:
            self._has_grown = False
            for routine in graph.routines:
                self._analyse(routine)
        self._entries = self._entry_states(entry)

    def at_use(self, name: lsp.Name) -> Reached:
        return self._reached(self._variables[name], self._uses[name], name)

    def within_call(self, name: lsp.Name) -> list[lsp.Assign]:
        """The assignments that a use may see, if one of them has surely run in the same call."""
        return [] if self._uses[name] & _FOUND else self.at_use(name).writes

    def at_call(self, variable: Variable, call: lsp.Node) -> Reached:
        return self._reached(variable, self._field(variable, self._states[call]), call)

    def at_exit(self, variable: Variable, routine: lsp.Node) -> Reached:
        bits = self._field(variable, self._states["exit", routine])
        return self._reached(variable, bits, routine)

    def at_entry(self, variable: Variable, routine: lsp.Node) -> Reached:
        return self._reached(variable, _FOUND, routine)

    def _field(self, variable: Variable, state: int) -> int:
        offset, mask = self._fields[variable]
        return state >> offset & mask

    def _reached(self, variable: Variable, bits: int, node: lsp.Node) -> Reached:
        entry = self._entries[self._graph.routine_of[node]]
        before = self._field(variable, entry) & ~_SHADOWED if bits & _FOUND else 0
        rest, writes = (bits | before) >> _FIRST_WRITE, []
        while rest:
            writes.append(self._writes[variable][(lowest := rest & -rest).bit_length() - 1])
            rest ^= lowest
        return Reached(writes, bool(before & _FOUND), before > _FOUND, bool(bits & _SHADOWED))

    def _after(self, before: int, summary: int) -> int:
        # The subtraction fills with ones each field whose lowest bit is set.
        kept = (self._guards - (summary & self._found)) & ~self._guards
        return before & kept | summary & ~self._found

    def _entry_states(self, entry: lsp.Node | None) -> dict[lsp.Node, int]:
        graph = self._graph
        entries: dict[lsp.Node, int] = defaultdict(int)
        for routine in graph.fixed | ({entry} if entry else set()):
            entries[routine] = self._found
        calls: list[tuple[lsp.Node, set[lsp.Node]]] = [
            (node, {callee}) for node, callee in graph.direct.items()
        ]
        edges = [*calls, *((node, graph.indirect) for node in graph.opaque)]
        # Other modules may call at any time. A function that nothing calls is taken to run last.
        everything = self._found
        for made in self._made.values():
            everything |= made
        entries.update(
            dict.fromkeys(graph.fixed if graph.has_objects or not entry else (), everything)
        )
        for is_last in (False, True):
            if is_last and entry:
                last = self._after(self._found, self._states["exit", entry])
                entries.update(
                    {f: last for f in graph.functions if not (entries[f] or graph.users[f])}
                )
            has_grown = True
            while has_grown:
                has_grown = False
                for node, callees in edges:
                    if before := entries[graph.routine_of[node]]:
                        state = self._after(before, self._states[node])
                        for callee in callees:
                            has_grown |= bool(state & ~entries[callee])
                            entries[callee] |= state
        return entries

    def _grow(self, table: dict[object, int] | dict[lsp.Node, int], key: object, bits: int) -> int:
        known: dict[object, int] = table  # type: ignore[assignment]
        self._has_grown |= bool(bits & ~known[key])
        known[key] |= bits
        return known[key]

    def _analyse(self, routine: lsp.Node) -> None:
        self._routine, self._state, self._seen = routine, self._found, 0
        self._jumps = defaultdict(int)
        for child in lsp.children(routine):
            if isinstance(child, lsp.Name) and child in getattr(routine, "parameters", ()):
                self._shadow(child)
            elif self._graph.routine_of[child] is routine:
                self._visit(child)
        shadows = self._found << 1
        self._grow(
            self._states, ("exit", routine), (self._state | self._jumps["return"]) & ~shadows
        )
        self._grow(self._made, routine, self._seen & ~shadows)

    def _use(self, name: lsp.Name) -> None:
        if (variable := self._variables.get(name)) in self._fields and variable:
            self._uses[name] |= self._field(variable, self._state)

    def _add(self, bits: int) -> None:
        self._state |= bits
        self._seen |= bits

    def _shadow(self, name: lsp.Name | None) -> None:
        if name and (variable := self._by_name.get(name.name)):
            self._add(_SHADOWED << self._fields[variable][0])

    def _call(self, node: lsp.Node, is_sure: bool = False) -> None:
        if node in self._graph.opaque:
            for routine in self._graph.indirect:
                self._add(self._made[routine])
            self._states[node] |= self._state
        elif callee := self._graph.direct.get(node):
            self._states[node] |= self._state
            after = self._after(self._state, self._states["exit", callee])
            self._state = after if is_sure else self._state | after
            self._seen |= self._made[callee]

    def _repeat(self, node: lsp.Node, one_pass: Callable[[], None]) -> None:
        """Any number of passes. The next analysis of the routine sees what this pass left."""
        head = self._state = self._state | self._states["head", node]
        one_pass()
        self._state = self._grow(self._states, ("head", node), self._state | head)

    def _iterate(
        self, node: lsp.Node, brackets: Sequence[lsp.Node], body: Callable[[], None]
    ) -> None:
        def one_pass() -> None:
            for bracket in brackets:
                if isinstance(bracket, lsp.Bracket):
                    self._visit(None if bracket is brackets[0] else bracket.iterable)
                    if not isinstance(node, lsp.Call):
                        self._shadow(bracket.key)
                        self._shadow(bracket.value)
                    self._visit(bracket.condition)
                else:
                    self._visit(bracket)
            before = self._state
            body()
            self._state |= before

        if isinstance(brackets[0], lsp.Bracket):
            self._visit(brackets[0].iterable)
        self._repeat(node, one_pass)

    def _expression(self, root: lsp.Node) -> None:
        """Only the outermost call surely runs; a branch may skip the others."""
        pending = [(root, False)]
        while pending:
            node, is_ready = pending.pop()
            if is_ready:
                self._call(node, node is root)
            elif isinstance(node, lsp.Name):
                self._use(node)
            elif isinstance(node, lsp.Lambda):
                self._lambda(node)
            elif isinstance(node, lsp.Call) and node.brackets:
                self._iterated_call(node)
            else:
                pending.append((node, True))
                pending += [(child, False) for child in reversed(lsp.children(node))]

    def _iterated_call(self, node: lsp.Call) -> None:
        self._visit(node.callee)
        self._iterate(node, (*node.brackets, *node.arguments), lambda: None)
        self._call(node)

    def _lambda(self, node: lsp.Lambda) -> None:
        def one_pass() -> None:
            outer, self._jumps = self._jumps, defaultdict(int)
            self._visit(node.body)
            self._state |= self._jumps["return"]
            self._jumps = outer

        if self._graph.routine_of[node] is not node:
            self._repeat(node, one_pass)

    def _visit(self, node: lsp.Node | None) -> None:
        match node:
            case None:
                pass
            case lsp.Expression():
                self._maybe(node)
            case lsp.Evaluate():
                self._expression(node.expression)
            case lsp.Assign():
                self._assign(node)
            case lsp.If():
                self._maybe(node.condition)
                before = self._state
                self._visit(node.then)
                after, self._state = self._state, 0 if node in self._taken else before
                self._visit(node.otherwise)
                self._state |= after
            case lsp.For() | lsp.While() | lsp.DoWhile():
                self._loop(node)
            case lsp.Jump() | lsp.Return() | lsp.Throw():
                self._visit(getattr(node, "value", None))
                self._jumps[getattr(node, "keyword", type(node).__name__.lower())] |= self._state
                self._state = 0
            case lsp.Try():
                self._try(node)
            case lsp.With():
                self._visit(node.resource)
                self._shadow(node.variable)
                self._call(node)
                self._visit(node.body)
                self._call(node)
            case _:
                for child in lsp.children(node):
                    if self._graph.routine_of[child] is self._routine:
                        self._visit(child)

    def _maybe(self, node: lsp.Expression) -> None:
        before = self._state
        self._expression(node)
        self._state |= before

    def _assign(self, node: lsp.Assign) -> None:
        if node.declares and node.steps:
            self._shadow(node.root)
        if is_use(node):
            self._use(node.root)
        if lsp.brackets_of(node):
            self._iterate(node, node.steps, lambda: self._store(node, is_sure=False))
            # With no pass it is still nil. Those who may make it an empty map check for that.
            self._define(node, is_sure=True)
            return
        for step in node.steps:
            self._visit(step)
        self._store(node, is_sure=True)
        if node.declares:
            self._shadow(node.root)

    def _store(self, node: lsp.Assign, is_sure: bool) -> None:
        before = self._state
        if node.value:
            self._expression(node.value)
        if node.steps and self._state != before:
            self._use(node.root)  # The right side has assigned globals, maybe this one.
        self._define(node, is_sure)

    def _define(self, node: lsp.Assign, is_sure: bool) -> None:
        if node in self._bits:
            offset, mask = self._fields[self._variables[node.root]]
            if is_sure and not sets_start(node):
                self._state &= ~(mask << offset)
            self._add(1 << self._bits[node])

    def _loop(self, node: lsp.For | lsp.While | lsp.DoWhile) -> None:
        outer = {keyword: self._jumps.pop(keyword, 0) for keyword in ("break", "continue")}
        leaving = 0

        def body() -> None:
            self._visit(node.body)
            self._state |= self._jumps["continue"]

        def tested_pass() -> None:
            nonlocal leaving
            assert not isinstance(node, lsp.For)
            if isinstance(node, lsp.DoWhile):
                body()
            self._visit(node.condition)
            is_endless = isinstance(node.condition, lsp.Literal) and node.condition.value == 1
            leaving = 0 if is_endless else self._state
            if isinstance(node, lsp.While):
                body()

        if isinstance(node, lsp.For):
            self._iterate(node, node.brackets, body)
        else:
            self._repeat(node, tested_pass)
            self._state = leaving
        self._state |= self._jumps["break"]
        self._jumps.update(outer)

    def _try(self, node: lsp.Try) -> None:
        before, outer, self._seen = self._state, self._seen, 0
        self._visit(node.body)
        after, self._state = self._state, before | self._seen
        self._seen |= outer
        self._shadow(node.variable)
        self._visit(node.handler)
        self._state |= after
