"""Classes as maps and functions, so that the other passes see through objects.

A method becomes the function `Class.method`, with `this` first, and a static field the global
`Class.field`. Methods are found by their names alone; `closed/objects.py` checks them.
"""

from __future__ import annotations

import keyword
from dataclasses import dataclass, field, replace

from lsp2py.semantics.flow.nil_contexts import OnNil, on_nil
from lsp2py.semantics.flow.normal_form import rewritten
from lsp2py.semantics.flow.reaching import sets_start
from lsp2py.semantics.flow.storage import is_literal
from lsp2py.semantics.scopes import Scopes, is_nil
from lsp2py.semantics.variables import Role
from lsp2py.syntax import nodes as lsp
from lsp2py.syntax.outline import Outline
from lsp2py.syntax.source import Source
from lsp2py_runtime.base.names import parameter_name

THIS, CONSTRUCTOR = "this", "constructor"
# In the body of a class, a member with one of these names would hide what the others need.
_NEEDED = frozenset(
    ("bool", "dict", "float", "int", "list", "ls", "range", "staticmethod", "str", "tuple")
)


class Instance(lsp.MapLiteral):
    """What `new` gives to the constructor: the fields that it may not assign, as constants."""

    class_name: str


@dataclass
class PlainClass:
    declaration: lsp.ClassDeclaration
    # Its Python name.
    name: str
    # The first value of each field that the constructor does not surely assign.
    defaults: dict[str, lsp.Expression] = field(default_factory=dict)

    @property
    def fields(self) -> set[str]:
        members = self.declaration.members
        return {m.name for m in members if isinstance(m, lsp.FieldDeclaration) and not m.static}

    def global_name(self, member: str) -> str:
        return f"{self.name}.{member}"


def attribute_name(member: str) -> str:
    name = parameter_name(member).rstrip("_") or "unnamed"
    return f"{name}_" if name in _NEEDED or keyword.iskeyword(name) else name


def is_member(name: str) -> bool:
    """Whether a global stands for a member of a class."""
    return "." in name


def is_method(node: lsp.Node | None) -> bool:
    """Whether `node` stands for a constructor, or a method that is not static."""
    return isinstance(node, lsp.Function) and is_member(node.name) and not node.static


def without_classes(
    source: Source, module: lsp.SourceModule, scopes: Scopes
) -> tuple[lsp.SourceModule, list[PlainClass]] | None:
    """None if there are no classes, or if one of them is used in some way that this cannot say."""
    declared = [each for each in module.declarations if isinstance(each, lsp.ClassDeclaration)]
    if not declared:
        return None
    rewriter = _Rewriter(Outline(source, module), scopes, declared)
    if not rewriter.is_possible():
        return None
    return rewriter.module(module), list(rewriter.classes.values())


def _class_name(name: str) -> str:
    return "".join(word[:1].upper() + word[1:] for word in name.split("_"))


def _is_constant(node: lsp.Expression | None) -> bool:
    return node is None or is_nil(node) or is_literal(node)


def _is_this(node: lsp.Node) -> bool:
    return isinstance(node, lsp.Name) and node.name == THIS


class _Rewriter:
    def __init__(
        self, outline: Outline, scopes: Scopes, declared: list[lsp.ClassDeclaration]
    ) -> None:
        self.outline, self.scopes = outline, scopes
        self.classes = {each.name: PlainClass(each, _class_name(each.name)) for each in declared}
        self.methods = [
            (member.name, owner)
            for owner in self.classes.values()
            for member in owner.declaration.members
            if isinstance(member, lsp.Function) and not member.static
            if member.name != CONSTRUCTOR
        ]
        self.owners = dict(self.methods)
        self.constructors = {c.name: self._constructor(c) for c in self.classes.values()}

    def is_possible(self) -> bool:
        for node, variable in self.scopes.variables.items():
            if variable.role is Role.SUPER or _is_this(node) != (variable.role is Role.THIS):
                return False
            if variable.role is Role.THIS and not all(each.steps for each in variable.writes):
                return False
        are_distinct = len(self.owners) == len(self.methods)
        are_distinct &= len(self.constructors) == len(self.classes)
        return are_distinct and all(map(self._is_simple, self.classes.values()))

    def _is_simple(self, owner: PlainClass) -> bool:
        node, name = owner.declaration, owner.name
        is_taken = name != node.name and name in self.scopes.globals
        is_reserved = keyword.iskeyword(name) or name.endswith(("Error", "Exception", "Warning"))
        if node.parent or is_taken or is_reserved or name == "Any" or not name[:1].isalpha():
            return False
        if len({attribute_name(each.name) for each in node.members}) < len(node.members):
            return False
        constructor = self.constructors[name]
        parameters = {each.name for each in constructor.parameters}
        for member in node.members:
            if member.name == CONSTRUCTOR and (member.static or not hasattr(member, "body")):
                return False
            if isinstance(member, lsp.FieldDeclaration) and not _is_constant(member.value):
                names = {n.name for n in lsp.walk(member.value) if isinstance(n, lsp.Name)}
                if member.static or names & parameters:
                    return False
        if any(isinstance(n, lsp.Return) and n.value for n in lsp.walk(constructor)):
            return False
        variable = self.scopes.globals[node.name]
        uses = [*variable.reads, *(write.root for write in variable.writes)]
        return all(self._is_simple_use(each, node) for each in uses)

    def _is_simple_use(self, name: lsp.Name, node: lsp.ClassDeclaration) -> bool:
        """It makes an object, calls a static method, or reads or assigns a static field."""
        statics = {each.name: each for each in node.members if each.static}
        match user := self.outline.parents[name]:
            case lsp.New():
                return user.kind is name
            case lsp.Assign(steps=[lsp.Field(name=member)]) if user.root is name:
                return isinstance(statics.get(member), lsp.FieldDeclaration)
            case lsp.Member(name=member) if member in statics:
                is_called = getattr(self.outline.parents[user], "callee", None) is user
                return is_called == isinstance(statics[member], lsp.Function)
        return False

    def _constructor(self, owner: PlainClass) -> lsp.Function:
        """It starts by computing the first values that are no constants."""
        node = owner.declaration
        end = node.end - 1, node.end - 1
        functions = (each for each in node.members if isinstance(each, lsp.Function))
        made = next((each for each in functions if each.name == CONSTRUCTOR), None)
        made = made or lsp.Function(*end, CONSTRUCTOR, (), lsp.Block(*end, ()))
        span = made.body.start, made.body.start

        def assignment(name: str, value: lsp.Expression) -> lsp.Statement:
            step = lsp.Field(*span, name)
            return lsp.Assign(*span, lsp.Name(*span, THIS), (step,), "=", value, False)

        fields = [m for m in node.members if isinstance(m, lsp.FieldDeclaration) and not m.static]
        first = [
            assignment(m.name, m.value) for m in fields if m.value and not _is_constant(m.value)
        ]
        assigned = _assigned_first([*first, *made.body.statements])
        for member in fields:
            if member.name in assigned:
                continue
            if member.value is None and self._can_start_empty(member.name):
                first.insert(0, assignment(member.name, lsp.MapLiteral(*span, ())))
            else:
                given = member.value if _is_constant(member.value) else None
                owner.defaults[member.name] = given or lsp.Literal(*span, None, "nil")
        return replace(made, body=replace(made.body, statements=(*first, *made.body.statements)))

    def _can_start_empty(self, name: str) -> bool:
        """Whether the field is filled as a map, and any read of its nil would end the run."""
        is_filled = False
        for node in self.outline.nodes:
            if isinstance(node, lsp.Try):
                return False
            if isinstance(node, lsp.Member) and node.name == name:
                if on_nil(self.outline, self.scopes, node) is not OnNil.FAILS:
                    return False
            elif isinstance(node, lsp.Assign) and not sets_start(node):
                passed = node.steps[:-1]
                is_filled |= any(isinstance(s, lsp.Field) and s.name == name for s in passed)
        return is_filled

    def module(self, module: lsp.SourceModule) -> lsp.SourceModule:
        declarations: list[lsp.Statement] = []
        for node in module.declarations:
            if isinstance(node, lsp.ClassDeclaration):
                declarations += self._members(self.classes[node.name])
            else:
                declarations.append(node)
        return rewritten(replace(module, declarations=tuple(declarations)), self._use)

    def _members(self, owner: PlainClass) -> list[lsp.Statement]:
        made: list[lsp.Statement] = []
        others = [each for each in owner.declaration.members if each.name != CONSTRUCTOR]
        for member in (self.constructors[owner.name], *others):
            name = lsp.Name(member.start, member.start, owner.global_name(member.name))
            if isinstance(member, lsp.Function):
                this = () if member.static else (replace(name, name=THIS),)
                made.append(replace(member, name=name.name, parameters=this + member.parameters))
            elif member.static:
                made.append(lsp.Assign(member.start, member.end, name, (), "=", member.value, True))
        return made

    def _class_of(self, node: lsp.Node) -> PlainClass | None:
        declared = self.scopes.declared(node)
        return self.classes[declared.name] if isinstance(declared, lsp.ClassDeclaration) else None

    def _use(self, node: lsp.Node) -> lsp.Node | None:
        span = node.start, node.end
        match node:
            case lsp.New() if owner := self._class_of(node.kind):
                callee = lsp.Name(node.kind.start, node.kind.end, owner.global_name(CONSTRUCTOR))
                return lsp.Call(*span, callee, (), (_instance(owner, node.start), *node.arguments))
            case lsp.Member() if owner := self._class_of(node.base):
                return lsp.Name(*span, owner.global_name(node.name))
            case lsp.Assign(steps=[lsp.Field(name=name)]) if owner := self._class_of(node.root):
                root = replace(node.root, name=owner.global_name(name))
                return replace(node, root=root, steps=())
            case lsp.Call(callee=lsp.Member() as method, brackets=()) if method.name in self.owners:
                name = self.owners[method.name].global_name(method.name)
                callee = lsp.Name(method.start, method.end, name)
                return lsp.Call(*span, callee, (), (method.base, *node.arguments))
        return None


def _instance(owner: PlainClass, at: int) -> Instance:
    entries = []
    for name, value in owner.defaults.items():
        # Each place needs nodes of its own.
        copy = rewritten(value, lambda node: replace(node, start=at, end=at))
        entries.append(lsp.Entry(at, at, lsp.Literal(at, at, name, name), copy))
    return Instance(at, at, tuple(entries), owner.name)


def _assigned_first(statements: list[lsp.Statement]) -> set[str]:
    """The fields that these statements surely assign before anything can read them."""
    found: set[str] = set()
    for statement in statements:
        match statement:
            case lsp.Assign(
                root=lsp.Name(name="this"), steps=[lsp.Field(name=name)], operator="=" | "<-"
            ):
                nodes, assigned = list(lsp.walk(statement.value)), {name}
            case _:
                nodes, assigned = list(lsp.walk(statement)), set()
        known = {n.base for n in nodes if isinstance(n, lsp.Member) and n.name in found}
        if any(isinstance(n, lsp.Return) or (_is_this(n) and n not in known) for n in nodes):
            break
        found |= assigned
    return found
