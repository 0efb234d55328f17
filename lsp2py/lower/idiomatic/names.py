"""Python's own conventions for names: snake case, capitals for constants, no hidden built-in."""

from __future__ import annotations

from collections.abc import Callable
from itertools import count

from lsp2py.lower.naming import Namespace, Naming
from lsp2py.semantics import library
from lsp2py.semantics.closed.world import ClosedUnit
from lsp2py.semantics.flow.homes import Place, Record
from lsp2py.semantics.flow.plain_classes import CONSTRUCTOR, THIS, attribute_name, is_member
from lsp2py.semantics.variables import Frame, Variable
from lsp2py.syntax import nodes as lsp
from lsp2py_runtime.base.names import parameter_name, python_name

_STEPS = {
    "input": "read_input",
    "model": "build_model",
    "param": "set_parameters",
    "output": "write_output",
}
_IMPORTED = {"ls", "math", "builtins", "dataclass", "field", "defaultdict", "partial", "Any"}
_RECORDS = {"Data": ("data", "instance"), "Variables": ("variables", "expressions")}


class IdiomaticNaming(Naming):
    def __init__(self, unit: ClosedUnit, type_of: Callable[[Variable], str]) -> None:
        """`type_of` gives no text for a value that suits any type."""
        self.unit, self.homes = unit, unit.storage.homes
        self._type_of = type_of
        # The types of the names of the function being written, as a type checker will see them.
        self._types: dict[tuple[int, str], str] = {}
        self._first: dict[tuple[int, str], Variable] = {}
        # Kept so that no two of them have the same `id`.
        self._namespaces: list[Namespace] = []
        renamed = (
            {} if unit.is_main and (unit.entry or unit.is_in_cycle) else unit.exported_functions
        )
        kept = filter(self._keeps_spelling, self.homes)
        self._kept = {v: renamed.get(v.name) or python_name(v.name) for v in kept}
        self.module_names = set(self._kept.values())
        self._taken = {
            *_IMPORTED,
            "self",
            *self.module_names,
            *(each.name for each in unit.classes),
        }
        self.main = self._claim("main")
        self._spellings: dict[str, str] = {}
        self._special = {v: self._claim(wish) for v in self.homes if (wish := self._step_name(v))}
        self._special |= {v: _member_path(v.name) for v in self.homes if is_member(v.name)}
        variables = [*unit.scopes.variables.values(), *self.homes]
        names = dict.fromkeys(v.name for v in variables if not self._is_spelt_otherwise(v))
        # A name that needs no change has the first claim.
        for name in sorted(names, key=lambda each: parameter_name(each) != each):
            self._spellings[name] = self._claim(*self._wishes(name))
        if unit.classes:
            self._spellings[THIS] = "self"
        for variable, home in self.homes.items():
            if home.place is Place.CONSTANT:
                self._special[variable] = self._claim(
                    parameter_name(variable.name).upper().rstrip("_") or "UNNAMED"
                )
        self.model = self._claim("m", "model")
        self.this_module = self._claim("this_module")
        self.classes = {
            record: self._claim(record.name, f"Program{record.name}") for record in unit.records
        }
        self.instances: dict[Record, str] = {
            record: self._claim(*_RECORDS.get(record.name, (record.name.lower(),)))
            for record in unit.records
        }
        super().__init__(unit.scopes)
        self._in_source |= self._taken
        self._imported = set()

    def _keeps_spelling(self, variable: Variable) -> bool:
        """Whether other modules, or the command line, may look it up by its LSP name."""
        if self.homes[variable].place is not Place.MODULE or self.is_library(variable):
            return False
        is_function = isinstance(variable.declaration, lsp.Function)
        is_private = is_function and self.unit.entry and not variable.writes
        return not (is_private or is_member(variable.name))

    def is_library(self, variable: Variable) -> bool:
        """A built-in module, which the translation takes from the runtime each time."""
        use = variable.declaration
        if not isinstance(use, lsp.UseDeclaration) or use.imports[0].member or variable.writes:
            return False
        return use.module not in self.unit.user_modules

    def _is_spelt_otherwise(self, variable: Variable) -> bool:
        home = self.homes.get(variable)
        if variable.is_builtin or variable in self._kept or variable in self._special:
            return True
        return self.is_library(variable) or (home is not None and home.place is Place.CONSTANT)

    def _step_name(self, variable: Variable) -> str | None:
        is_function = isinstance(variable.declaration, lsp.Function) and variable not in self._kept
        return _STEPS.get(variable.name) if is_function else None

    def _wishes(self, name: str) -> list[str]:
        wish = parameter_name(name)
        if name in library.SOLVER_PARAMETERS | library.SOLVER_RESULTS:
            return [parameter_name(name[2:]), wish]
        if name == "ls":
            return ["optimizer", wish]
        return [wish, f"big_{wish}" if name.isupper() else f"{wish}_"]

    def _claim(self, *wishes: str) -> str:
        numbered = (f"{wishes[0].rstrip('_')}_{number}" for number in count(2))
        free = (each for group in (wishes, numbered) for each in group if each not in self._taken)
        self._taken.add(name := next(free))
        return name

    def spell(self, name: str) -> str:
        return self._spellings.get(name) or python_name(name)

    def of(self, variable: Variable) -> str:
        if name := self._kept.get(variable) or self._special.get(variable):
            return name
        if variable.declaration is self.unit.entry and variable.is_global and self.unit.entry:
            return self.main
        home = self.homes.get(variable)
        if home and home.place is Place.LOCAL and not (variable.is_read or home.is_input):
            return f"_{self.spell(variable.name).strip('_') or 'unused'}"
        return super().of(variable)

    def is_name_in(self, variable: Variable, definition: lsp.Node) -> bool:
        """Whether a global is a plain name there, and not a field of a record."""
        home = self.homes.get(variable)
        if home is None or home.place is not Place.FIELD:
            return not self.is_library(variable)
        return definition is home.owner or definition in home.receivers

    def open(self, frame: Frame) -> Namespace:
        namespace = super().open(frame)
        self._namespaces.append(namespace)
        definition = self.unit.graph.definition_of[frame.node]
        given = [v for v, home in self.homes.items() if definition in home.receivers]
        if definition is self.unit.entry:
            given += [variable for variable, home in self.homes.items() if home.is_input]
        used = [v for v in frame.free if not v.is_builtin and self.is_name_in(v, definition)]
        namespace.reserved = {self.of(variable) for variable in given}
        for variable in used:
            home = self.homes.get(variable)
            if home and home.shares_name and home.owner is frame.node and not home.is_input:
                self._types[id(namespace), self.of(variable)] = self._type_of(variable)
            elif variable.is_global or variable in self._names:
                namespace.reserved.add(self.of(variable))
        return namespace

    def _is_free(self, name: str, variable: Variable, namespace: Namespace) -> bool:
        known = self._types.get((id(namespace), name))
        own = self._type_of(variable)
        fits = known is None or ((known == own or not (known and own)) and not variable.is_kept)
        return fits and super()._is_free(name, variable, namespace)

    def declare(self, variable: Variable, namespace: Namespace) -> str:
        name = super().declare(variable, namespace)
        self._types[id(namespace), name] = self._type_of(variable) or self._types.get(
            (id(namespace), name), ""
        )
        self._first.setdefault((id(namespace), name), variable)
        return name

    def is_taken_over(self, variable: Variable, namespace: Namespace) -> bool:
        """Whether an earlier variable of the function had the name of this one."""
        return self._first.get((id(namespace), self.of(variable)), variable) is not variable

    def _used_in(self, construct: lsp.Node) -> set[str]:
        definition = self.unit.graph.definition_of[construct]
        nodes = list(lsp.walk(construct))
        called = {self.unit.scopes.declared(node) for node in nodes} - {None}
        used = {v for node in nodes if (v := self.scopes.variable(node)) and not v.is_builtin}
        named = {
            v for v in used if v in self._names or (v.is_global and self.is_name_in(v, definition))
        }
        if (
            isinstance(construct, lsp.Assign)
            and self.unit.containers.writes.fresh.get(construct) == 0
        ):
            named.discard(self.scopes.variables[construct.root])
        passed = {v for v, home in self.homes.items() if not home.receivers.isdisjoint(called)}
        return {self.of(variable) for variable in named | passed}

    def counter(self, construct: lsp.Node, namespace: Namespace | None, taken: list[str]) -> str:
        taken = [*taken, *(name for key, name in self._types if key == id(namespace))]
        return super().counter(
            construct, namespace, [*taken, self.model, *self._used_in(construct)]
        )


def _member_path(name: str) -> str:
    """What Python calls a member of a class from outside it."""
    owner, _, member = name.partition(".")
    return owner if member == CONSTRUCTOR else f"{owner}.{attribute_name(member)}"
