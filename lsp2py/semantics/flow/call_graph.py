"""Which routines each routine may call, from the names alone.

A routine is a function, a member of a class, a lambda that is kept for later, or the module's own
code. One is *indirect* if a call can reach it without naming it.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Mapping
from functools import cache

from lsp2py.semantics import library
from lsp2py.semantics.flow.life_cycle import DRIVER, Stage
from lsp2py.semantics.scopes import Scopes
from lsp2py.syntax import nodes as lsp
from lsp2py.syntax.outline import Outline

_CALL_BACK = frozenset({"solve", "sort", "computeInconsistency"})
_OF_LIBRARY = library.PURE | library.OLD_GLOBALS | library.PRINTING
Edges = Mapping[lsp.Node, set[lsp.Node]]


class CallGraph:
    def __init__(
        self, outline: Outline, scopes: Scopes, is_shared: bool, has_modules: bool
    ) -> None:
        """`is_shared`: other modules may call any of this one's functions."""
        self.outline, self.scopes = outline, scopes
        module = outline.nodes[0]
        self.functions = [n for n in lsp.children(module) if isinstance(n, lsp.Function)]
        self.routine_of: dict[lsp.Node, lsp.Node] = {module: module}
        # The routine, or for a lambda the one in which it stands.
        self.definition_of: dict[lsp.Node, lsp.Node] = {module: module}
        self.routines: list[lsp.Node] = [module]
        self.direct: dict[lsp.Node, lsp.Function] = {}
        self.call_sites: dict[lsp.Node, list[lsp.Node]] = defaultdict(list)
        # The nodes that may call any indirect routine.
        self.opaque: set[lsp.Node]
        self.indirect: set[lsp.Node] = {module}
        # The definitions whose parameters must stay as they are.
        self.fixed: set[lsp.Node] = {module}
        self.callees: dict[lsp.Node, set[lsp.Node]] = defaultdict(set)
        # For each function, the definitions that call it or use it as a value.
        self.users: dict[lsp.Node, set[lsp.Node]] = defaultdict(set)
        self._named: dict[lsp.Node, set[lsp.Node]] = defaultdict(set)
        self._members = {
            n.name if isinstance(n, lsp.Member | lsp.Field) else n.value
            for n in outline.nodes
            if isinstance(n, lsp.Field | lsp.Literal) or _is_member(n, "removeCallback")
            if isinstance(n, lsp.Field | lsp.Literal | lsp.Member)
        }
        self.has_objects = has_modules or any(
            isinstance(each, lsp.ClassDeclaration) for each in lsp.children(module)
        )
        self._has_externals = not (library.EXTERNAL | {"call"}).isdisjoint(scopes.globals)
        for node in outline.nodes[1:]:
            self._place(node)
            if isinstance(function := scopes.declared(node), lsp.Function):
                self._note_use(node, function)
        for function in self.functions:
            if is_shared or scopes.globals[function.name].writes:
                self.indirect.add(function)
                self.fixed.add(function)
        lambdas = any(isinstance(each, lsp.Lambda) for each in self.indirect)
        self._holds_functions = lambdas or self.has_objects or len(self.fixed) > 1
        self.opaque = set(filter(self._is_opaque, outline.nodes))
        for node in self.opaque:
            self.callees[self.routine_of[node]] |= self.indirect - {module}
        self.reach = cache(self._reach)
        # The routines whose faults a `catch` may receive.
        tries = [node for node in outline.nodes if isinstance(node, lsp.Try)]
        self.guarded = self.during(*(each.body for each in tries))
        # Whether a `catch` looks at what it got, which may be the message of a fault.
        self.shows_faults = any(scopes.variables[each.variable].reads for each in tries)

    def _place(self, node: lsp.Node) -> None:
        parent = self.outline.parents[node]
        routine, definition = self.routine_of[parent], self.definition_of[parent]
        if isinstance(node, lsp.Function | lsp.FieldDeclaration):
            routine = definition = node
        elif isinstance(node, lsp.Lambda) and not self.scopes.frames[node].runs_at_once:
            routine = node
            self.indirect.add(node)
        if isinstance(parent, lsp.ClassDeclaration) and routine is node:
            self.indirect.add(node)
            self.fixed.add(node)
        if routine is node:
            self.routines.append(node)
        self.routine_of[node], self.definition_of[node] = routine, definition

    def _note_use(self, name: lsp.Node, function: lsp.Function) -> None:
        user = self.outline.parents[name]
        self.users[function].add(self.definition_of[name])
        self._named[self.definition_of[name]].add(function)
        if isinstance(user, lsp.Call) and user.callee is name:
            self.direct[user] = function
            self.call_sites[function].append(user)
            self.callees[self.routine_of[name]].add(function)
            return
        self.indirect.add(function)
        # Binding arguments makes a new function, which only the library's calls cannot tell.
        is_given = isinstance(user, Stage) or (
            isinstance(user, lsp.Call)
            and (self.scopes.builtin(user.callee) or "") in library.TRACING | library.EXTERNAL
        )
        is_callback = isinstance(user, lsp.Call) and _is_member(user.callee, "addCallback")
        if not (is_given or (is_callback and "removeCallback" not in self._members)):
            self.fixed.add(function)

    def _is_opaque(self, node: lsp.Node) -> bool:
        match node:
            case lsp.Call(callee=lsp.Member(name=name)):
                return self.has_objects or name in _CALL_BACK or self._may_hold_function(name)
            case lsp.Call() if name := self.scopes.builtin(node.callee) or "":
                last = node.arguments[1:2] if not node.brackets else ()
                may_trace = name in library.TRACING and any(map(self._may_be_function, last))
                return may_trace or name in ("call", "getValue")
            case lsp.Call():
                return not isinstance(self.scopes.declared(node.callee), lsp.Function)
            case lsp.Member(name="value"):
                return self._has_externals
            case lsp.With():
                return self.has_objects
            case Stage():
                return node.action == "solve"
        return isinstance(node, lsp.New)

    def _may_be_function(self, node: lsp.Expression) -> bool:
        if isinstance(self.scopes.declared(node), lsp.Function):
            return True
        holders = lsp.Name | lsp.Index | lsp.Member | lsp.Call | lsp.Ternary
        return self._holds_functions and isinstance(node, holders)

    def _may_hold_function(self, member: str) -> bool:
        return self._holds_functions and (member in self._members or member not in _OF_LIBRARY)

    def _reach(self, routine: lsp.Node) -> set[lsp.Node]:
        """The routines that may run during a call of `routine`. It is one only if it recurses."""
        return _closure(self.callees[routine], self.callees)

    def during(self, *roots: lsp.Node) -> set[lsp.Node]:
        """The routines that may run while the statements or expressions `roots` do."""
        nodes = list(lsp.walk(*roots))
        called: set[lsp.Node] = {self.direct[node] for node in nodes if node in self.direct}
        if not self.opaque.isdisjoint(nodes):
            called |= self.indirect
        return _closure(called, self.callees)

    def leading_to(self, routines: Iterable[lsp.Node], source: lsp.Node | None) -> set[lsp.Node]:
        """The definitions through which a value must pass, from `source` to all of `routines`."""
        definitions = {self.definition_of[each] for each in routines}
        return _closure(definitions, self.users, source)

    def is_caught(self, node: lsp.Node) -> bool:
        """Whether a `catch` may receive a fault of `node`."""
        if self.routine_of[node] in self.guarded:
            return True
        inner = node
        for outer in self.outline.ancestors(node):
            if isinstance(outer, lsp.Try) and inner is outer.body:
                return True
            inner = outer
        return False

    def modelling(self, entry: lsp.Function | None) -> set[lsp.Node]:
        """The functions that only the first two steps of a classic program call."""
        first = {
            f for f in self.functions if f.name in ("input", "model") and self.users[f] == {entry}
        }
        if entry is None or entry.name != DRIVER:
            return set()
        later = _closure(self.callees[entry] - first | self.indirect, self.callees)
        return _closure(first, self.callees) - later

    def below(self, function: lsp.Node) -> set[lsp.Node]:
        """The functions that `function` names, those that they name, and so on."""
        return _closure(self._named[function], self._named) - {function}

    def runs_once(self, node: lsp.Node) -> bool:
        """Whether a run comes to `node` once at most."""
        for _ in self.routines:
            routine = self.routine_of[node]
            is_in_lambda = any(isinstance(n, lsp.Lambda) for n in self.outline.ancestors(node))
            sites = self.call_sites[routine]
            if (
                self.outline.repeaters(node)
                or is_in_lambda
                or routine in self.indirect
                or sites[1:]
            ):
                return False
            if not sites:
                return True
            (node,) = sites
        return False

    def is_repeated(self, node: lsp.Node, seen: frozenset[lsp.Node] = frozenset()) -> bool:
        """Whether the routine around `node` may run many times for one model."""
        routine = self.routine_of[node]
        if routine in self.indirect or routine in seen:
            return True
        for site in self.call_sites[routine]:
            around = self.outline.ancestors(site)
            block = next((each for each in around if isinstance(each, lsp.With)), None)
            if any(not block or loop.start > block.start for loop in self.outline.repeaters(site)):
                return True
            if not block and self.is_repeated(site, seen | {routine}):
                return True
        return False


def _is_member(node: lsp.Node, name: str) -> bool:
    return isinstance(node, lsp.Member) and node.name == name


def _closure(
    start: Iterable[lsp.Node], edges: Edges, stop: lsp.Node | None = None
) -> set[lsp.Node]:
    found: set[lsp.Node] = set()
    pending = list(start)
    while pending:
        if (node := pending.pop()) not in found and node is not stop:
            found.add(node)
            pending += edges.get(node, ())
    return found
