"""One module, parsed and analysed."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from functools import cached_property

from lsp2py.semantics.effects import EffectFinder
from lsp2py.semantics.flow.settled import Settled, settled_globals
from lsp2py.semantics.inference import Inference
from lsp2py.semantics.scopes import resolve
from lsp2py.semantics.variables import Variable
from lsp2py.syntax import nodes as lsp
from lsp2py.syntax.outline import Outline, unconditional
from lsp2py.syntax.parsing import parse
from lsp2py.syntax.source import Source
from lsp2py_runtime.base.names import parameter_name, snake_case


class Unit:
    def __init__(self, source: Source) -> None:
        self.source = source
        self.module, self.comments = parse(source)
        self.scopes = resolve(source, self.module)
        # Set by the project, which knows the other files.
        self.user_modules: set[str] = set()
        self.is_in_cycle = False
        self.is_main = True
        self.used_units: dict[str, Unit] = {}
        # The names that the other files give after a dot, or import.
        self.used_members: set[str] = set()

    @property
    def declarations(self) -> Sequence[lsp.Statement]:
        """In the order of the source."""
        return self.module.declarations

    @property
    def uses(self) -> list[lsp.UseDeclaration]:
        return [each for each in self.module.declarations if isinstance(each, lsp.UseDeclaration)]

    @cached_property
    def inference(self) -> Inference:
        settled = Settled()
        if self.is_main and not self.user_modules:
            settled = settled_globals(self.outline, self.scopes)
        for variable in settled.linked:
            variable.is_modelled = True
        return Inference(
            self.module, self.scopes, self.user_modules, self.is_in_cycle, settled.reads
        )

    @property
    def has_classes(self) -> bool:
        return any(isinstance(each, lsp.ClassDeclaration) for each in self.module.declarations)

    @cached_property
    def exported_functions(self) -> dict[str, str]:
        """The functions that take another name in an idiomatic module, with that name."""
        variables = self.scopes.globals.values()
        uses = Counter(parameter_name(each.name) for each in variables)
        return {
            each.name: name
            for each in variables
            if isinstance(each.declaration, lsp.Function) and not each.writes
            if uses[name := parameter_name(each.name)] == 1 and name == snake_case(each.name)
        }

    @cached_property
    def outline(self) -> Outline:
        return Outline(self.source, self.module)

    @cached_property
    def effects(self) -> EffectFinder:
        return EffectFinder(self.module, self.scopes, self.inference)

    @cached_property
    def tables(self) -> set[Variable]:
        """The variables that can start as an `unset_map`, and so always hold a map.

        They start as nil, and the program only looks inside them, so nothing can tell.
        """
        return self._tables()

    def _tables(self) -> set[Variable]:
        variables = {*self.scopes.variables.values()}
        return {variable for variable in variables if self._is_table(variable)}

    def _is_table(self, variable: Variable) -> bool:
        starts_unset = variable.is_global and not (variable.declaration or variable.calls)
        if not (starts_unset or variable.is_declared_bare) or variable.needs_cell:
            return False
        writes = [write for write in variable.writes if write.steps]
        if variable.lookups < len(variable.reads) or not writes:
            return False
        if any(isinstance(write.steps[0], lsp.Field) for write in writes):
            return False
        return all(
            write.operator == "=" and isinstance(write.value, lsp.MapLiteral)
            for write in variable.writes
            if not write.steps
        )

    @cached_property
    def always_linked(self) -> set[Variable]:
        """The variables that some function links outside any branch or loop."""
        return {
            self.scopes.variables[statement.root]
            for function in self.module.declarations
            if isinstance(function, lsp.Function)
            for statement in unconditional(function.body)
            if isinstance(statement, lsp.Assign) and statement.operator == "<-"
        }

    @cached_property
    def field_names(self) -> set[str]:
        return {
            member.name
            for declaration in self.module.declarations
            if isinstance(declaration, lsp.ClassDeclaration)
            for member in declaration.members
            if isinstance(member, lsp.FieldDeclaration)
        }
