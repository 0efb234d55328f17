"""Kinds in a closed world: a value comes from outside only through an input or the library."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, field

from lsp2py.semantics import kinds, library
from lsp2py.semantics.call_kinds import CallKinds
from lsp2py.semantics.flow.homes import Place
from lsp2py.semantics.flow.life_cycle import Stage
from lsp2py.semantics.flow.plain_classes import (
    THIS,
    Instance,
    PlainClass,
    is_member,
    is_method,
)
from lsp2py.semantics.flow.reaching import sets_start
from lsp2py.semantics.flow.storage import Storage
from lsp2py.semantics.inference import Inference, label_of
from lsp2py.semantics.kinds import Kind, MapSite, Routine, Tag, kind_of
from lsp2py.semantics.variables import Variable
from lsp2py.syntax import nodes as lsp

SOLVER = kind_of(Tag.SOLVER)
DOUBLE = kind_of(Tag.DOUBLE)
NATURAL = kind_of(Tag.NATURAL)
_STREAMS = {"openRead": Tag.READER, "openWrite": Tag.WRITER, "openAppend": Tag.WRITER}
_SOLVER_MEMBERS = {
    **dict.fromkeys(("model", "param", "solution", "statistics", "current"), SOLVER),
    **dict.fromkeys(("status", "state"), kind_of(Tag.DATA_STRING)),
    **dict.fromkeys(("runningTime", "nbIterations", "nbObjectives", "nbConstraints"), NATURAL),
}
_EXPRESSION_VIEWS = ("objectives", "constraints", "decisions", "expressions")
_REAL_FUNCTIONS = frozenset(
    (
        *(
            "sqrt",
            "exp",
            "log",
            "log2",
            "log10",
            "pow",
            "sin",
            "cos",
            "tan",
            "asin",
            "acos",
            "atan",
        ),
        *("atan2",),
    )
)


@dataclass
class NilSources:
    """Where nil may come from, given the containers chosen so far. It only grows."""

    reads: set[lsp.Node] = field(default_factory=set)
    variables: set[Variable] = field(default_factory=set)


def library_module(storage: Storage, node: lsp.Node, user_modules: set[str]) -> str | None:
    """The built-in module that `node` surely names."""
    use = storage.scopes.declared(node)
    if not isinstance(use, lsp.UseDeclaration) or use.imports[0].member:
        return None
    return use.module if use.module in library.MODULES - user_modules else None


class ClosedCalls(CallKinds):
    def _enter(self, node: lsp.Call, function: Routine, arguments: list[Kind]) -> Kind:
        if not is_method(function):
            return super()._enter(node, function, arguments)
        this, *others = arguments
        result = super()._enter(node, function, [this - kinds.NIL, *others])
        return this if isinstance(node.arguments[0], Instance) else result

    def _library_method(
        self, node: lsp.Call, name: str, owner: Kind, arguments: list[Kind]
    ) -> Kind:
        if name in _STREAMS:
            return kind_of(_STREAMS[name])
        if name in ("readDouble", "toDouble"):
            return DOUBLE
        if name == "indexOf" and owner <= kinds.STRINGS:
            return kinds.INT
        if name in library.PRINTING and owner == {Tag.WRITER}:
            return kinds.NIL
        if Tag.SOLVER not in owner:
            return super()._library_method(node, name, owner, arguments)
        if name == "addCallback":
            for function in kinds.functions(kinds.NOTHING.union(*arguments)):
                self.heap.exposed.add(function)
                self._enter(node, function, [SOLVER, kind_of(Tag.DATA_STRING)])
        if name in ("solve", "computeInconsistency"):
            self.unknown.add(node)
        if name.startswith("create") or name in ("computeInconsistency", "enableSurrogateModeling"):
            return SOLVER
        return self.heap.elements(SOLVER, node) | super()._library_method(
            node, name, owner, arguments
        )

    def _may_be_plain(self, node: lsp.Call, name: str, arguments: list[Kind]) -> bool:
        """An aggregate of expressions is one even when it is empty."""
        if name in library.AGGREGATES and len(arguments) == 1 and not node.brackets:
            is_container = kinds.surely_map(arguments[0])
            return kinds.may_be_plain(self.heap.elements(arguments[0], node)) or not is_container
        if name in library.ON_COLLECTIONS - {"length", "contains"}:
            return False
        return all(map(kinds.may_be_plain, arguments))

    def _plain_result(self, node: lsp.Call, name: str, operands: Kind) -> Kind:
        if name in library.KEEP_INTS and not operands & {Tag.DOUBLE, Tag.ANY}:
            is_natural = operands <= kinds.NATURALS and name != "sub"
            return NATURAL if is_natural or name in ("abs", "dist") else kinds.INT
        if name in _REAL_FUNCTIONS:
            return DOUBLE
        return super()._plain_result(node, name, operands)


class ClosedInference(Inference):
    def __init__(
        self,
        storage: Storage,
        user_modules: set[str],
        is_in_cycle: bool,
        nil_sources: NilSources,
        classes: list[PlainClass],
    ) -> None:
        self.objects = {each.name: MapSite(class_name=each.name) for each in classes}
        self._fields = {name for each in classes for name in each.fields}
        self.storage, self._nil_sources = storage, nil_sources
        self._modelling = storage.graph.modelling(storage.entry)
        module = storage.outline.nodes[0]
        assert isinstance(module, lsp.SourceModule)
        super().__init__(module, storage.scopes, user_modules, is_in_cycle, {})

    def module_of(self, node: lsp.Node) -> str | None:
        return library_module(self.storage, node, self.user_modules)

    def names_field(self, write: lsp.Assign) -> bool:
        """Whether a step of the write has the name of a field of some class."""
        return any(isinstance(s, lsp.Field) and s.name in self._fields for s in write.steps)

    def _function(self, node: Routine) -> None:
        if isinstance(node, lsp.Function) and is_method(node):
            site = self.objects[node.name.partition(".")[0]]
            self._give(self.scopes.variables[node.parameters[0]], kind_of(site))
        super()._function(node)

    def _bind(self, name: lsp.Name | None, kind: Kind) -> None:
        if not (self.objects and name and name.name == THIS):
            super()._bind(name, kind)

    def _call_kinds(self) -> CallKinds:
        return ClosedCalls(self.heap, self.scopes)

    def _globals(self) -> Iterable[Variable]:
        builtins = (each for each in self.scopes.globals.values() if each.is_builtin)
        return [*self.storage.homes, *builtins]

    def _may_be_called_from_python(self, function: lsp.Function) -> bool:
        return not self.storage.graph.users[function]

    def _may_be_absent(self, read: lsp.Node) -> bool:
        return read in self._nil_sources.reads

    def _initial(self, variable: Variable) -> Kind:
        home = self.storage.homes.get(variable)
        match variable.declaration:
            case lsp.Function() as function if self.storage.entry and not self._is_in_cycle:
                return kind_of(function)
            case lsp.UseDeclaration(module=name, imports=[lsp.Import(member=None)]):
                if name in library.SOLVER_MODULES - self.user_modules:
                    self._may_model = True
                    return SOLVER
        if is_member(variable.name):
            return kinds.NOTHING
        if home is None or home.place is Place.MODULE:
            is_open = home and not variable.declaration and variable.name in self.storage.exported
            if is_open:
                self.heap.expose_variable(variable)
            return super()._initial(variable)
        if home.is_input:
            return self.heap.data(variable)
        return (
            kinds.NIL
            if home.starts_nil or variable in self._nil_sources.variables
            else kinds.NOTHING
        )

    def _may_stay_nil(self, variable: Variable) -> bool:
        return variable.is_global or variable in self._nil_sources.variables

    def _function_models(self, function: lsp.Function) -> bool:
        return function in self._modelling

    def _evaluate(self, node: lsp.Expression) -> Kind:
        if isinstance(node, Instance):
            made = kind_of(self.objects[node.class_name])
            for entry in node.entries:
                self.heap.store(made, kinds.WORD, self._value(entry.value), label_of(entry.key))
            return made
        if not isinstance(node, Stage):
            return super()._evaluate(node)
        for argument in node.arguments:
            self.heap.exposed.update(kinds.functions(self._value(argument)))
        return SOLVER

    def _made(self, variable: Variable, depth: int, node: lsp.Assign, found: Kind) -> Kind:
        is_setting = self.held_by(variable) == SOLVER and isinstance(node.steps[0], lsp.Field)
        if is_setting or (self.names_field(node) and self._has_member(node, depth, found)):
            return kinds.NOTHING
        return super()._made(variable, depth, node, found)

    def _has_member(self, write: lsp.Assign, depth: int, found: Kind) -> bool:
        """Whether the step goes into an object, or into an expression that one holds."""
        step, holders = write.steps[depth], found - kinds.NIL
        if not isinstance(step, lsp.Field):
            return False
        if step is write.steps[-1] and sets_start(write) and holders <= kinds.MODEL:
            return True
        return step.name in self._fields and holders <= {*self.objects.values()}

    def _member(self, node: lsp.Member) -> Kind:
        found, owner = super()._member(node), self.kinds[node.base]
        module = self.module_of(node.base)
        if module == "math" and node.name in ("PI", "pi", "E"):
            return DOUBLE
        if module == "io" and node.name in ("stdin", "stdout", "stderr"):
            return kind_of(Tag.READER if node.name == "stdin" else Tag.WRITER)
        if owner - kinds.NIL == SOLVER and node.name in _SOLVER_MEMBERS:
            return SOLVER if module else _SOLVER_MEMBERS[node.name]
        return kinds.NOTHING if module and node in self.calls.callees else found

    def _member_of_expression(self, node: lsp.Member, owner: Kind) -> Kind:
        if (
            node.name == "value"
            and Tag.MODEL_COMPOUND not in owner
            and Tag.MODEL_COLLECTION in owner
        ):
            return kind_of(Tag.MEMBERS) | (
                kinds.NUMBER if Tag.MODEL_INT in owner else kinds.NOTHING
            )
        if node in self.calls.callees or node.name == "context":
            return SOLVER if node.name == "context" else kinds.NOTHING
        return super()._member_of_expression(node, owner)

    def _call(self, node: lsp.Call) -> Kind:
        found = super()._call(node)
        if isinstance(node.callee, lsp.Member) and self.module_of(node.callee.base) == "math":
            name = node.callee.name
            return (
                DOUBLE
                if name in _REAL_FUNCTIONS
                else kinds.INT
                if name in library.GIVE_INT
                else found
            )
        return found

    def _index(self, node: lsp.Index) -> Kind:
        found = super()._index(node)
        base = node.base
        if isinstance(base, lsp.Member) and self.kinds[base.base] == SOLVER:
            if base.name in _EXPRESSION_VIEWS:
                return (
                    kinds.NUMBER_MODEL
                    if base.name in ("objectives", "constraints")
                    else kinds.MODEL
                )
            if base.name in ("objectiveBounds", "objectiveGaps"):
                return kinds.NUMBER
        return found
