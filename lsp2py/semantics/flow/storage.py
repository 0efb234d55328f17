"""Gives each global a home. A scratch name becomes one variable for each function that uses it."""

from __future__ import annotations

from collections import defaultdict
from functools import cache

from lsp2py.semantics import library
from lsp2py.semantics.flow.call_graph import CallGraph
from lsp2py.semantics.flow.homes import Home, Place
from lsp2py.semantics.flow.life_cycle import Stage
from lsp2py.semantics.flow.nil_contexts import OnNil, on_nil
from lsp2py.semantics.flow.reaching import Reached, ReachingDefinitions, defines, is_use, sets_start
from lsp2py.semantics.scopes import is_nil
from lsp2py.semantics.variables import Role, Variable
from lsp2py.syntax import nodes as lsp
from lsp2py.syntax.outline import only_statement

# A value that more functions need travels in a record.
_MOST_RECEIVERS = 3


def is_literal(node: lsp.Node | None) -> bool:
    if isinstance(node, lsp.Unary) and node.operator == "-":
        return isinstance(node.operand, lsp.Literal) and type(node.operand.value) in (int, float)
    return isinstance(node, lsp.Literal) and node.value is not None


def uses_of(variable: Variable) -> list[lsp.Name]:
    """The places that depend on what it held before."""
    return [*variable.reads, *(write.root for write in variable.writes if is_use(write))]


def fills(write: lsp.Assign) -> bool:
    """Whether it makes a map of a variable that holds none."""
    return bool(write.steps) and defines(write) and not sets_start(write)


def _gives_no_map(write: lsp.Assign) -> bool:
    is_scalar = isinstance(write.value, lsp.Binary | lsp.Unary | lsp.Literal)
    return is_scalar and not write.steps and write.operator == "="


def _default_of(node: lsp.If) -> lsp.Assign | None:
    match node.condition, only_statement(node.then):
        case (
            lsp.Binary(operator="==" | "is", left=lsp.Name() as tested, right=right),
            lsp.Assign(steps=(), operator="=", declares=False) as write,
        ) if is_nil(right) and tested.name == write.root.name and node.otherwise is None:
            return write if is_literal(write.value) else None
    return None


class Storage:
    def __init__(self, graph: CallGraph, entry: lsp.Function | None, exported: set[str]) -> None:
        """Other modules may read and write the globals that are `exported`."""
        self.graph, self.entry, self.exported = graph, entry, exported
        self.scopes, self.outline = graph.scopes, graph.outline
        self.homes: dict[Variable, Home] = {}
        movable = []
        for variable in self.scopes.globals.values():
            if variable.is_builtin:
                continue
            if variable.declaration or variable.starts_as_builtin or variable.name in exported:
                self.homes[variable] = Home(Place.MODULE)
            else:
                movable.append(variable)
        self.flow = ReachingDefinitions(graph, movable, entry)
        branches = [node for node in self.outline.nodes if isinstance(node, lsp.If)]
        self._defaults = {write: node for node in branches if (write := _default_of(node))}
        defaulted = [v for v in movable if not self._defaults.keys().isdisjoint(v.writes)]
        # The same flow, as if each default were always assigned.
        self._with_defaults = ReachingDefinitions(
            graph, defaulted, entry, {*self._defaults.values()}
        )
        self.at_use = cache(self._at_use)
        self.live = graph.indirect | ({entry} | graph.reach(entry) if entry else set())
        self.live |= {each for routine in graph.indirect for each in graph.reach(routine)}
        # For each variable, the global of the source that it is a part of.
        self.wholes: dict[Variable, Variable] = {}
        for variable in sorted(movable, key=lambda v: v.writes[0].start if v.writes else -1):
            self._settle(variable)
        first_named = {name: at for at, name in enumerate(self.scopes.globals)}
        self.homes = dict(sorted(self.homes.items(), key=lambda each: first_named[each[0].name]))
        self.defaults = {home.default for home in self.homes.values() if home.default}

    def _at_use(self, name: lsp.Name) -> Reached:
        """To a write through an index, a number in its way is as good as nil."""
        reached, write = self.flow.at_use(name), self.outline.parents[name]
        if not (isinstance(write, lsp.Assign) and name is write.root and fills(write)):
            return reached
        maps = [each for each in reached.writes if not _gives_no_map(each)]
        if len(maps) == len(reached.writes) or not all(
            isinstance(s, lsp.Expression) for s in write.steps
        ):
            return reached
        return Reached(maps, True, reached.is_inherited and bool(maps), reached.is_shadowed)

    def routines_of(self, variable: Variable) -> set[lsp.Node]:
        return {self.graph.routine_of[node] for node in (*variable.reads, *variable.writes)}

    def writers_of(self, variable: Variable) -> set[lsp.Node]:
        writes = [each for each in variable.writes if defines(each) and not sets_start(each)]
        return {self.graph.routine_of[write] for write in writes}

    def unset_reads(self, variable: Variable) -> list[lsp.Name]:
        """The uses that may find it unset, other than the writes that then make its map."""
        roots = {write.root for write in variable.writes if fills(write) or sets_start(write)}
        uses = (name for name in uses_of(variable) if name not in roots)
        return [name for name in uses if self.at_use(name).is_unset]

    def _settle(self, whole: Variable) -> None:
        is_input = self._is_input(whole)
        by_routine: dict[lsp.Node, Variable] = defaultdict(
            lambda: Variable(whole.name, Role.GLOBAL)
        )
        for name in whole.reads:
            by_routine[self.graph.routine_of[name]].reads.append(name)
        for write in whole.writes:
            by_routine[self.graph.routine_of[write]].writes.append(write)
        shared = self._sharers(whole, by_routine, is_input)
        rest = Variable(whole.name, Role.GLOBAL)
        for routine, part in by_routine.items():
            if routine in shared:
                rest.reads += part.reads
                rest.writes += part.writes
            else:
                self._adopt(whole, part, Home(Place.LOCAL, routine))
        if shared:
            self._adopt(whole, rest, self._shared_home(whole, rest, is_input))

    def _is_input(self, variable: Variable) -> bool:
        """Whether the program seems to expect a value from outside."""
        return any(
            not self.at_use(name).writes or on_nil(self.outline, self.scopes, name) is OnNil.TESTS
            for name in self.unset_reads(variable)
        )

    def _sharers(
        self, whole: Variable, parts: dict[lsp.Node, Variable], is_input: bool
    ) -> set[lsp.Node]:
        """The routines that may see another's value of the global, or show theirs to another."""
        graph = self.graph
        shared: set[lsp.Node] = set()
        for routine, part in parts.items():
            for name in uses_of(part):
                reached = self.at_use(name)
                writers = {graph.routine_of[write] for write in reached.writes}
                is_given = reached.is_unset and (is_input or not self.entry)
                if writers - {routine} or reached.is_inherited or is_given:
                    shared |= writers | {routine}
            is_recursive = routine in graph.reach(routine) and bool(uses_of(part))
            is_plain = isinstance(routine, lsp.Function | lsp.Lambda)
            if is_recursive or not (is_plain and part.writes) or self.is_written_in_lambda(part):
                shared.add(routine)
        if shared:
            shared |= {
                each for each, part in parts.items() if each not in self.live and not part.reads
            }
        return shared

    def is_written_in_lambda(self, variable: Variable) -> bool:
        functions = (self._function_around(write) for write in variable.writes)
        return any(self.graph.routine_of[each] is not each for each in functions)

    def _function_around(self, node: lsp.Node) -> lsp.Node:
        return next(each for each in self.outline.ancestors(node) if each in self.scopes.frames)

    def _shared_home(self, whole: Variable, part: Variable, is_input: bool) -> Home:
        graph, entry = self.graph, self.entry
        routines, writers = self.routines_of(part), self.writers_of(part)
        default = self._default(part) if is_input else None
        if not is_input and self._is_constant(part):
            return Home(Place.CONSTANT)
        if default:
            # The statement becomes the parameter's default, so its function may not need the value.
            reads = set(part.reads) - set(lsp.walk(default))
            routines = {graph.routine_of[each] for each in reads}
        receivers = graph.leading_to(routines, entry)
        if entry is None or receivers & graph.fixed:
            return Home(Place.MODULE)
        is_steady = (
            default or not writers or (writers == routines and self._runs_once(whole, writers))
        )
        if is_input and is_steady and not self.is_written_in_lambda(part):
            return Home(Place.LOCAL, entry, None, receivers, True, default)
        is_owned = not is_input or writers == {entry}
        if is_owned and self._runs_once(whole, writers) and not self.is_written_in_lambda(part):
            (owner,) = writers
            passed = graph.leading_to(routines, owner)
            is_inside = not (passed | routines) & graph.indirect and passed <= graph.below(owner)
            is_inside &= entry not in passed
            is_inside &= not any(graph.reach(each) & passed for each in graph.indirect)
            if is_inside and len(passed) <= _MOST_RECEIVERS:
                return Home(Place.LOCAL, owner, None, passed, is_input)
        return Home(Place.FIELD, is_input=is_input)

    def _runs_once(self, whole: Variable, writers: set[lsp.Node]) -> bool:
        """Whether one function alone assigns the global, and never finds a value left in it."""
        if len(writers) != 1 or (writer := next(iter(writers))) not in self.graph.functions:
            return False
        is_recursive = writer in self.graph.reach(writer)
        return not is_recursive and not self.flow.at_entry(whole, writer).is_inherited

    def _is_constant(self, variable: Variable) -> bool:
        if len(variable.writes) != 1 or self.unset_reads(variable):
            return False
        (write,) = variable.writes
        if write.operator != "=" or write.steps or not write.value or write.start == write.end:
            return False
        if isinstance(write.value, lsp.MapLiteral) and len(variable.reads) == 1:
            is_listed = all(not e.key and is_literal(e.value) for e in write.value.entries)
            return is_listed and is_solver_parameter(self, variable)
        return is_literal(write.value) or all(map(self._is_part_of_constant, lsp.walk(write.value)))

    def _is_part_of_constant(self, node: lsp.Node) -> bool:
        """Arithmetic that cannot fail, on numbers and on the constants above it in the text."""
        if variable := self.scopes.variable(node):
            home = self.homes.get(variable)
            if home is None or home.place is not Place.CONSTANT:
                return False
            (write,) = variable.writes
            is_text = any(isinstance(getattr(n, "value", 0), str) for n in lsp.walk(write.value))
            return write.end <= node.start and not is_text
        if isinstance(node, lsp.Literal):
            return type(node.value) in (int, float)
        return isinstance(node, lsp.Binary | lsp.Unary) and node.operator in ("+", "-", "*")

    def _default(self, variable: Variable) -> lsp.If | None:
        """The statement `if (x == nil) x = 5;`, if it comes before every other use."""
        if len(variable.writes) != 1 or not (statement := self._defaults.get(variable.writes[0])):
            return None
        others = set(variable.reads) - set(lsp.walk(statement.condition))
        return None if any(self._with_defaults.at_use(n).is_unset for n in others) else statement

    def _adopt(self, whole: Variable, part: Variable, home: Home) -> None:
        """Make `part` the variable of its reads and writes."""
        if home.place is Place.LOCAL and part.name.isupper() and len(whole.writes) == 1:
            is_constant = not home.is_input and self._is_constant(part)
            home = Home(Place.CONSTANT) if is_constant else home
        unset = self.unset_reads(part)
        seen = [n for n in unset if on_nil(self.outline, self.scopes, n) is not OnNil.FAILS]
        home.starts_nil = bool(seen) and not any(map(fills, part.writes))
        home.needs_start = bool(seen) or any(map(self._may_be_skipped, unset))
        home.needs_start |= any(sets_start(w) and self.at_use(w.root).is_unset for w in part.writes)
        # A linter takes a read above the first assignment for a mistake.
        first = min((write.start for write in part.writes), default=0)
        home.needs_start |= home.owner is not None and any(
            name.start < first and self.graph.routine_of[name] is home.owner for name in unset
        )
        home.shares_name = not home.receivers and not any(
            self.at_use(name).is_shadowed for name in uses_of(part)
        )
        for function in home.receivers if not home.is_input else ():
            calls = (c for c in self.graph.call_sites[function] if c in self.graph.direct)
            own = (call for call in calls if self.graph.definition_of[call] is home.owner)
            home.needs_start |= any(self.flow.at_call(whole, call).is_unset for call in own)
        self.homes[part], self.wholes[part] = home, whole
        part.is_tested_for_nil, part.is_indexed = whole.is_tested_for_nil, whole.is_indexed
        part.lookups = whole.lookups if len(part.reads) == len(whole.reads) else 0
        reads = set(part.reads)
        part.calls = [call for call in whole.calls if call.callee in reads]
        for name in (*part.reads, *(write.root for write in part.writes)):
            self.scopes.variables[name] = part
            for node in self.outline.ancestors(name):
                if frame := self.scopes.frames.get(node):
                    frame.free.pop(whole, None)
                    frame.free[part] = None

    def _may_be_skipped(self, name: lsp.Name) -> bool:
        """Whether a use that fails on nil need not end the run: it is caught, or in a lambda."""
        is_in_lambda = any(isinstance(each, lsp.Lambda) for each in self.outline.ancestors(name))
        return is_in_lambda or self.graph.is_caught(name)


def is_solver_parameter(storage: Storage, variable: Variable) -> bool:
    reads = (storage.outline.parents[name] for name in variable.reads)
    return variable.name in library.SOLVER_PARAMETERS and any(isinstance(n, Stage) for n in reads)
