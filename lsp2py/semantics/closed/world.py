"""One module, analysed for the idiomatic style."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property

from lsp2py.semantics import kinds, library
from lsp2py.semantics.closed.containers import Containers
from lsp2py.semantics.closed.inference import ClosedInference, NilSources
from lsp2py.semantics.closed.objects import are_plain
from lsp2py.semantics.effects import EffectFinder
from lsp2py.semantics.flow.call_graph import CallGraph
from lsp2py.semantics.flow.homes import Place
from lsp2py.semantics.flow.life_cycle import Stage, with_entry_point
from lsp2py.semantics.flow.normal_form import normalised
from lsp2py.semantics.flow.plain_classes import PlainClass, is_member, without_classes
from lsp2py.semantics.flow.records import records_of
from lsp2py.semantics.flow.storage import Storage
from lsp2py.semantics.kinds import Tag
from lsp2py.semantics.scopes import resolve
from lsp2py.semantics.unit import Unit
from lsp2py.semantics.variables import Variable
from lsp2py.syntax import nodes as lsp
from lsp2py_runtime.base.dialects import dialect_of


def closed(unit: Unit, version: str | None) -> ClosedUnit:
    """With plain classes, if all of them can be so."""
    module = normalised(unit.module, unit.scopes)
    is_alone = unit.is_main and not (unit.user_modules or unit.is_in_cycle)
    if is_alone and (found := without_classes(unit.source, module, unit.scopes)):
        made = ClosedUnit(unit, version, *found)
        if made.entry and are_plain(made.classes, made.containers):
            return made
    return ClosedUnit(unit, version, module, [])


class ClosedUnit(Unit):
    """Its tree is the normal form of the source's, and its globals are split by their use."""

    inference: ClosedInference

    def __init__(
        self, unit: Unit, version: str | None, module: lsp.SourceModule, classes: list[PlainClass]
    ) -> None:
        self.source, self.comments = unit.source, unit.comments
        self.user_modules, self.is_in_cycle = unit.user_modules, unit.is_in_cycle
        self.used_members, self.is_main = unit.used_members, unit.is_main
        self.used_units, self.exported_functions = unit.used_units, unit.exported_functions
        self.module, self.classes, self.entry = module, classes, None
        if unit.is_main and not unit.is_in_cycle:
            is_main_called = dialect_of(version).main_is_entry_point
            self.module, self.entry = with_entry_point(self.module, unit.scopes, is_main_called)
        self.scopes = resolve(self.source, self.module)
        self.graph = CallGraph(self.outline, self.scopes, not self.entry, bool(self.user_modules))
        self.storage = Storage(self.graph, self.entry, self._exported())
        self.records = records_of(self.storage)
        self.containers = self._settle()
        self.is_classic = any(isinstance(node, Stage) for node in self.outline.nodes)
        creations = {node for node in self.outline.nodes if self._makes_optimizer(node)}
        blocks = [node for node in self.outline.nodes if isinstance(node, lsp.With)]
        self.model_blocks = {
            each for each in blocks if each.resource in creations and each.variable
        }
        others = [
            self.inference.of(each.resource) for each in blocks if each not in self.model_blocks
        ]
        # Whether the text shows which model is active at each point.
        self.has_named_models = bool(self.entry) and not (
            any(kind & {Tag.SOLVER, Tag.ANY} for kind in others) or self._catches_misuse_of_models()
        )
        self.has_one_model = self.is_classic and not (creations or self.user_modules)
        self.has_plain_strings = not (
            self.graph.has_objects or self._loses_values() or self._catches_misuse_of_strings()
        )

    @property
    def declarations(self) -> Sequence[lsp.Statement]:
        """With each plain class in the place of its members."""
        own = [
            node
            for node in self.module.declarations
            if not is_member(getattr(getattr(node, "root", node), "name", ""))
        ]
        classes = (each.declaration for each in self.classes)
        return sorted([*own, *classes], key=lambda node: node.start)

    @cached_property
    def tables(self) -> set[Variable]:
        homes, families = self.storage.homes, self.containers.families
        return {
            variable
            for variable in self._tables()
            if variable not in self.storage.wholes or homes[variable].place is Place.MODULE
            if not (family := families.of_kind(self.inference.held_by(variable)))
            or not family.is_plain
        }

    def _makes_optimizer(self, node: lsp.Node) -> bool:
        match node:
            case lsp.Call(callee=lsp.Member(name="create", base=module), arguments=()):
                return self.inference.module_of(module) in library.SOLVER_MODULES
        return False

    def _catches_misuse_of_models(self) -> bool:
        """`Model` opens and closes by itself, where LSP's optimizer would fail."""
        if self.is_classic:
            return False
        expressions = (each for each in self.outline.nodes if isinstance(each, lsp.Expression))
        of_solver = (n for n in expressions if self.inference.of(n) & {Tag.MODEL, Tag.SOLVER})
        statements = (each for each in self.outline.nodes if isinstance(each, lsp.ModelStatement))
        return any(map(self.graph.is_caught, (*of_solver, *statements)))

    def _catches_misuse_of_strings(self) -> bool:
        """Python can multiply and index a `str`, and iterate over it."""
        for node in self.outline.nodes:
            if isinstance(node, lsp.Expression) and Tag.STRING in self.inference.of(node):
                user = self.outline.parents[node]
                is_base = isinstance(user, lsp.Bracket) or node is getattr(user, "base", None)
                is_computed = getattr(user, "operator", "+") not in ("+", "+=", "=", "==", "!=")
                if (is_base or is_computed) and self.graph.is_caught(node):
                    return True
        return False

    def _exported(self) -> set[str]:
        """The globals that another module, or Python code, may read or write."""
        if self.entry:
            return set()
        globals_ = self.scopes.globals.values()
        return self.used_members | {
            each.name for each in globals_ if not (each.reads and each.writes)
        }

    def _settle(self) -> Containers:
        """Kinds decide the containers, which decide where nil may come from, and so the kinds."""
        sources = NilSources()
        while True:
            self.inference = ClosedInference(
                self.storage, self.user_modules, self.is_in_cycle, sources, self.classes
            )
            self.effects = EffectFinder(self.module, self.scopes, self.inference)
            containers = Containers(self.inference, self.effects)
            found = containers.nil_sources()
            if found.reads <= sources.reads and found.variables <= sources.variables:
                containers.start_as_none = sources.variables
                return containers
            sources.reads |= found.reads
            sources.variables |= found.variables

    def _loses_values(self) -> bool:
        """Whether a string of the program could turn up where any value at all is expected."""
        for call in self.inference.calls.unknown:
            callee = call.callee if isinstance(call, lsp.Call) else call
            if not isinstance(callee, lsp.Member) or self.inference.of(callee.base) & kinds.OPAQUE:
                return True
        calls = (node for node in self.outline.nodes if isinstance(node, lsp.Call))
        picks = (call for call in calls if self.scopes.builtin(call.callee) in ("iif", "at"))
        return not self.entry or any(Tag.ANY in self.inference.of(call) for call in picks)
