"""Type annotations, from kinds. Where one type cannot say it, the annotation is `Any`."""

from __future__ import annotations

from lsp2py.semantics import kinds
from lsp2py.semantics.closed.families import Family, Form
from lsp2py.semantics.closed.world import ClosedUnit
from lsp2py.semantics.flow.nil_contexts import OnNil, on_nil
from lsp2py.semantics.flow.storage import is_solver_parameter
from lsp2py.semantics.inference import label_of
from lsp2py.semantics.kinds import Kind, Tag, kind_of
from lsp2py.semantics.variables import Variable
from lsp2py.syntax import nodes as lsp

ANY = "Any"
_SCALARS = (
    (kinds.BOOLEANS, "bool"),
    (kinds.INTEGERS, "int"),
    (kinds.NUMBERS, "float"),
    (kinds.STRINGS, "str"),
    (kinds.MODEL, "ls.Expr"),
    (kind_of(Tag.RANGE, Tag.NATURAL_RANGE), "range"),
    (kind_of(Tag.READER), "ls.Reader"),
    (kind_of(Tag.WRITER), "ls.Writer"),
)
_OPEN_FILES = ("openRead", "openWrite", "openAppend", "parse")
_WHOLE_PARAMETERS = ("Seed", "NbThreads", "Verbosity", "IterationLimit")


class Annotations:
    def __init__(self, unit: ClosedUnit) -> None:
        self.unit, self.families = unit, unit.containers.families
        self._variables: dict[Variable, str] = {}

    def of_kind(self, kind: Kind) -> str:
        if not kind:
            return ANY
        if kinds.surely_map(kind):
            families = {self.families.of_kind(kind_of(site)) for site in kind}
            texts = {self.of_family(family) for family in families if family}
            return texts.pop() if len(texts) == 1 else ANY
        text = next((text for allowed, text in _SCALARS if kind <= allowed), ANY)
        # The methods of LSP's strings are those of a subclass.
        is_own = text == "str" and (Tag.STRING not in kind or not self.unit.has_plain_strings)
        return ANY if is_own else text

    def of_family(self, family: Family) -> str:
        if not family.is_plain:
            return ANY if any(site.holds_data for site in family.sites) else "ls.Map"
        if family.class_name:
            return family.class_name
        keys = [self._key(family)]
        while family.is_joined_to_rows:
            (family,) = self.families.rows(family)
            keys.append(self._key(family))
        values = ANY if family.holds_none else self.of_kind(family.values)
        if values == "float" and Tag.INT in family.values and self._has_data(family):
            values = ANY
        if family.form is Form.LIST:
            return f"list[{values}]"
        return f"dict[{keys[0] if len(keys) == 1 else 'tuple[' + ', '.join(keys) + ']'}, {values}]"

    def _has_data(self, family: Family) -> bool:
        """Numbers computed from data may well be ints, and be used as such."""
        values = (getattr(each, "value", None) for each in family.changes)
        nodes = (n for n in lsp.walk(*values) if isinstance(n, lsp.Expression))
        return any(Tag.DATA_STRING in self.unit.inference.of(node) for node in nodes)

    def _key(self, family: Family) -> str:
        text = self.of_kind(family.keys)
        return ANY if text in ("float", "bool") else text

    def of_variable(self, variable: Variable) -> str:
        if variable not in self._variables:
            self._variables[variable] = self._of_variable(variable)
        return self._variables[variable]

    def required_by(self, variable: Variable) -> str:
        """Its type for a checker, or nothing if it holds input data, which suits every type."""
        kind = self.unit.inference.held_by(variable)
        is_data = Tag.DATA_STRING in kind and Tag.STRING not in kind and Tag.MODEL not in kind
        return "" if is_data else self.of_variable(variable)

    def _of_variable(self, variable: Variable) -> str:
        home, kind = self.unit.storage.homes.get(variable), self.unit.inference.held_by(variable)
        if home and home.is_input:
            return self._of_input(variable, home.default is not None)
        if (
            variable.is_declared_bare
            and (family := self.families.of_kind(kind))
            and family.is_plain
        ) and any(write.steps for write in variable.writes):
            return self.of_family(family)
        text = self.of_kind(kind - kinds.NIL)
        if text == "float" and Tag.INT in kind and any(map(self._needs_int, variable.reads)):
            return ANY
        if Tag.NIL in kind and text != ANY:
            contexts = {on_nil(self.unit.outline, self.unit.scopes, n) for n in variable.reads}
            is_only_seen = contexts <= {OnNil.TESTS, OnNil.COMPARES}
            return f"{text} | None" if is_only_seen else ANY
        return text

    def _needs_int(self, read: lsp.Node) -> bool:
        """Whether the number may end up as an index or a bound, or somewhere out of sight."""
        user = self.unit.outline.parents[read]
        while isinstance(user, lsp.Ternary) or (
            isinstance(user, lsp.Binary) and user.operator in ("+", "-", "*", "%")
        ):
            read, user = user, self.unit.outline.parents[user]
        return isinstance(user, lsp.Index | lsp.Range) or read in getattr(user, "steps", ())

    def _of_input(self, variable: Variable, has_default: bool) -> str:
        users = [self.unit.outline.parents[read] for read in variable.reads]
        callees = [user.callee for user in users if isinstance(user, lsp.Call)]
        written = {
            self.of_kind(self.unit.inference.of(w.value)) for w in variable.writes if w.value
        }
        if any(getattr(callee, "name", "") in _OPEN_FILES for callee in callees):
            text = ANY if any(isinstance(user, lsp.Member) for user in users) else "str"
        elif is_solver_parameter(self.unit.storage, variable) and len(variable.reads) <= 2:
            text = "int" if variable.name.endswith(_WHOLE_PARAMETERS) else "float"
            text = text if written <= {text, "int"} else ANY
        else:
            text = written.pop() if has_default else ANY
        return text if has_default or text == ANY else f"{text} | None"

    def of_field(self, class_name: str, name: str) -> str:
        inference = self.unit.inference
        kind = inference.objects[class_name].labelled[name].kind
        writes = (w for w in self.unit.containers.writes.all if label_of(w.steps[-1]) == name)
        is_cleared = any(w.value and Tag.NIL in inference.of(w.value) for w in writes)
        return ANY if is_cleared else self._of_any_use(kind)

    def of_result(self, function: lsp.Function | lsp.Lambda) -> str:
        return self._of_any_use(self.unit.inference.heap.results[function].kind)

    def _of_any_use(self, kind: Kind) -> str:
        """An int or a double may go on to be used as an int."""
        text = self.of_kind(kind)
        return ANY if text == "float" and Tag.INT in kind else text
