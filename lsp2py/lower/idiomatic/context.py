"""What the forms of the idiomatic style share."""

from __future__ import annotations

import ast
from collections import defaultdict
from dataclasses import dataclass, field

from lsp2py.lower import build, imports, walking
from lsp2py.lower.dispatch import Lowering
from lsp2py.lower.idiomatic.annotations import Annotations
from lsp2py.lower.idiomatic.names import IdiomaticNaming
from lsp2py.semantics.assumptions import Assumption, Premise
from lsp2py.semantics.closed.families import Family
from lsp2py.semantics.closed.inference import ClosedInference
from lsp2py.semantics.closed.world import ClosedUnit
from lsp2py.semantics.flow.homes import Place
from lsp2py.semantics.flow.plain_classes import is_member
from lsp2py.semantics.variables import Variable
from lsp2py.syntax import nodes as lsp

_LONGEST_SUBJECT = 40


@dataclass
class Handover:
    """A call, or a `partial`, that must be given the model if its function turns out to use it."""

    made: ast.Call
    position: int
    function: lsp.Node
    # The model in scope; None if it is that of the calling function's own parameter.
    model: ast.expr | None
    caller: lsp.Node


@dataclass
class ModelUses:
    # The functions that use the model of their caller.
    takers: set[lsp.Node] = field(default_factory=set)
    handovers: list[Handover] = field(default_factory=list)
    # For each enclosing `with` that makes a model, its name.
    scopes: list[ast.Name] = field(default_factory=list)
    # For each function, the names of the models that it makes itself.
    own: dict[lsp.Node, list[ast.Name]] = field(default_factory=lambda: defaultdict(list))
    optimizers: dict[Variable, ast.Name] = field(default_factory=dict)


class IdiomaticContext(Lowering):
    unit: ClosedUnit
    inference: ClosedInference
    naming: IdiomaticNaming

    def __init__(self, unit: ClosedUnit, integer_division: bool, version: str | None) -> None:
        super().__init__(unit, integer_division)
        self.version = version
        self.graph, self.storage, self.outline = unit.graph, unit.storage, unit.outline
        self.homes, self.containers = unit.storage.homes, unit.containers
        self.ranges, self.families = unit.containers.ranges, unit.containers.families
        self.types = Annotations(unit)
        self.naming = IdiomaticNaming(unit, self.types.required_by)
        self.definition: lsp.Node = unit.module
        self.models = ModelUses()
        self.imports: dict[str, set[tuple[str, str]]] = defaultdict(set)
        self.assumptions: dict[Assumption, None] = {}
        self.constants: list[ast.stmt] = []
        # The names of the present function that have been assigned, with their function's frame.
        self.bound: set[tuple[object, str]] = set()
        # The model arrays to make before each statement, and the name that each read will use.
        self.arrays: dict[lsp.Node, list[lsp.Index]] = defaultdict(list)
        self.array_names: dict[lsp.Index, str] = {}
        self.made_arrays: list[tuple[lsp.Index, lsp.Node]] = []
        for read, place in unit.containers.array_places.items():
            if place is not read:
                self.arrays[place].append(read)
        self.writes_module = False
        self.functions: dict[lsp.Node, ast.FunctionDef] = {}
        # `param()`, if nothing is left of it but its comments.
        self.dropped: ast.FunctionDef | None = None

    def assume(self, premise: Premise, node: lsp.Node, subject: lsp.Node | None = None) -> None:
        source, shown = self.unit.source, subject or node
        text = " ".join(source.text[shown.start : shown.end].split())
        text = text if len(text) <= _LONGEST_SUBJECT else f"{text[: _LONGEST_SUBJECT - 3]}..."
        self.assumptions[Assumption(premise, text, source.position(node.start))] = None

    def is_caught(self, node: lsp.Node) -> bool:
        return self.graph.is_caught(node)

    def plain_family(self, node: lsp.Expression) -> Family | None:
        """The family of `node`, if it is a list or a dict."""
        family = self.families.of(node)
        return family if family and family.is_plain else None

    def imported(self, module: str, name: str = "") -> ast.expr:
        """A module of the standard library, or a name from one."""
        wish = name or module
        bound = f"{wish}_" if wish in self.naming.module_names else wish
        self.imports[module].add((name, bound))
        return build.name(bound)

    def builtin(self, name: str) -> ast.expr:
        if name in self.naming.module_names:
            return build.attribute(self.imported("builtins"), name)
        return build.name(name)

    def call_builtin(self, name: str, *arguments: ast.expr) -> ast.Call:
        return build.call(self.builtin(name), *arguments)

    def annotation(self, text: str) -> ast.expr:
        made = ast.parse(text, mode="eval").body
        for node in walking.walk(made):
            if isinstance(node, ast.Name) and node.id not in (
                build.RUNTIME,
                *self.naming.classes.values(),
            ):
                named = (
                    self.imported("typing", "Any") if node.id == "Any" else self.builtin(node.id)
                )
                node.id = ast.unparse(named)
            for name in node._attributes:
                delattr(node, name)
        return made

    def model_in_scope(self, node: lsp.Node) -> ast.expr | None:
        """The model at `node`; None if it is the one that the function is given."""
        graph = self.graph
        is_later = graph.routine_of[node] in graph.indirect and not self.unit.has_one_model
        is_driver = self.definition is self.unit.entry and self.unit.is_classic
        if self.models.scopes and (is_driver or (self.unit.has_named_models and not is_later)):
            return self.models.scopes[-1]
        is_fixed = self.definition in graph.fixed or self.definition is self.unit.entry
        if is_later or is_fixed or not self.unit.has_named_models:
            return build.runtime("active")
        return None

    def model(self, node: lsp.Node) -> ast.expr:
        if found := self.model_in_scope(node):
            return found
        self.models.takers.add(self.definition)
        return build.name(self.naming.model)

    def operator(self, node: lsp.Node, name: str, *arguments: ast.expr) -> ast.Call:
        return build.method(self.model(node), name, *arguments)

    def load(self, variable: Variable) -> ast.expr:
        if model := self.models.optimizers.get(variable):
            return build.attribute(model, "optimizer")
        if isinstance(use := variable.declaration, lsp.UseDeclaration) and self.naming.is_library(
            variable
        ):
            return build.runtime(imports.library_name(use.module))
        owner, _, member = self.naming.of(variable).partition(".")
        if member:
            return build.attribute(build.name(owner), member)
        home = self.homes.get(variable)
        if home and home.record and not self.naming.is_name_in(variable, self.definition):
            instance = build.name(self.naming.instances[home.record])
            return build.attribute(instance, self.naming.of(variable))
        return super().load(variable)

    def written(self, variable: Variable) -> ast.expr:
        if not variable.is_global:
            return super().written(variable)
        if self.homes[variable].place is not Place.MODULE or is_member(variable.name):
            return self.load(variable)
        self.writes_module = True
        return build.attribute(build.name(self.naming.this_module), self.naming.of(variable))
