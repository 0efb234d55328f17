"""The syntax tree of LSP. Nodes compare by identity, and know their offsets in the source."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, fields
from typing import Any, ClassVar, dataclass_transform

_CHAINING = (("+", "-", "*", "/", "%"), ("&&",), ("||",))
# A longer chain of operators becomes one flat call, and so counts as one level of nesting.
LONGEST_NESTED_CHAIN = 100
_SCALARS = {"None", "bool", "int", "float", "str"}


@dataclass_transform(frozen_default=True, eq_default=False)
class _Record:
    """Makes each subclass a frozen dataclass."""

    __match_args__: Any = ()
    child_fields: ClassVar[tuple[str, ...]]

    def __init_subclass__(cls) -> None:
        made: Any = dataclass(frozen=True, eq=False)(cls)
        cls.child_fields = tuple(
            each.name for each in fields(made) if set(str(each.type).split(" | ")) - _SCALARS
        )


class Node(_Record):
    start: int
    end: int


class Expression(Node):
    pass


class Statement(Node):
    pass


class Literal(Expression):
    value: None | bool | int | float | str
    spelling: str


class Name(Expression):
    name: str


class Unary(Expression):
    operator: str
    operand: Expression


class Binary(Expression):
    operator: str
    left: Expression
    right: Expression


class Range(Expression):
    first: Expression
    last: Expression
    inclusive: bool


class Ternary(Expression):
    condition: Expression
    then: Expression
    otherwise: Expression


class Index(Expression):
    base: Expression
    key: Expression


class Member(Expression):
    base: Expression
    name: str


class Bracket(Node):
    """An iterator: `[key, value in iterable : condition]`."""

    key: Name | None
    value: Name | None
    iterable: Expression
    condition: Expression | None


class Call(Expression):
    """A call, which is iterated if it has brackets."""

    callee: Expression
    brackets: tuple[Bracket, ...]
    arguments: tuple[Expression, ...]


class New(Expression):
    kind: Expression
    arguments: tuple[Expression, ...]


class Entry(Node):
    key: Expression | None
    value: Expression


class MapLiteral(Expression):
    entries: tuple[Entry, ...]


class Block(Statement):
    statements: tuple[Statement, ...]


class Lambda(Expression):
    parameters: tuple[Name, ...]
    body: Block | Expression


class Field(Node):
    """The step `.name` in the target of an assignment."""

    name: str


class Assign(Statement):
    """`root[step].step... operator value;`. A bare `local x;` has no value."""

    root: Name
    steps: tuple[Expression | Bracket | Field, ...]
    operator: str
    value: Expression | None
    declares: bool


class Declarations(Statement):
    """`local a = 1, b = 2;`"""

    assignments: tuple[Assign, ...]


class Evaluate(Statement):
    expression: Expression


class If(Statement):
    condition: Expression
    then: Statement
    otherwise: Statement | None


class For(Statement):
    brackets: tuple[Bracket, ...]
    body: Statement


class While(Statement):
    condition: Expression
    body: Statement


class DoWhile(Statement):
    body: Statement
    condition: Expression


class Jump(Statement):
    keyword: str


class Return(Statement):
    value: Expression | None


class Throw(Statement):
    value: Expression | None


class Try(Statement):
    body: Statement
    variable: Name
    handler: Statement


class With(Statement):
    variable: Name | None
    resource: Expression
    body: Statement


class ModelStatement(Statement):
    keyword: str
    value: Expression


class Function(Statement):
    name: str
    parameters: tuple[Name, ...]
    body: Block
    static: bool = False


class FieldDeclaration(Statement):
    name: str
    value: Expression | None
    static: bool


class ClassDeclaration(Statement):
    name: str
    parent: Expression | None
    members: tuple[Function | FieldDeclaration, ...]
    final: bool


class Import(Node):
    """One name bound by `use`: the module itself, or its `member`."""

    member: str | None
    name: str


class UseDeclaration(Statement):
    module: str
    imports: tuple[Import, ...]


class Pragma(Statement):
    name: str
    words: str


class Comment(Node):
    text: str


class SourceModule(Node):
    declarations: tuple[Statement, ...]


def children(node: Node) -> list[Node]:
    """The nodes directly below `node`, in source order."""
    found: list[Node] = []
    for name in node.child_fields:
        if type(value := getattr(node, name)) is tuple:
            found += value
        elif value is not None:
            found.append(value)
    return found


def walk(*roots: Node | None) -> Iterator[Node]:
    """The roots and all nodes below them, in source order."""
    pending = [root for root in reversed(roots) if root is not None]
    while pending:
        node = pending.pop()
        yield node
        pending += children(node)[::-1]


def chain_of(node: Binary) -> list[Binary]:
    """`node` and the operators of its family down its left side, first applied first.

    Passes loop over these, since a generated sum may be too long to recurse on.
    """
    family = next((each for each in _CHAINING if node.operator in each), ())
    links = [node]
    while isinstance(left := links[-1].left, Binary) and left.operator in family:
        links.append(left)
    return links[::-1]


def brackets_of(assignment: Assign) -> tuple[Bracket, ...]:
    return tuple(step for step in assignment.steps if isinstance(step, Bracket))


def variables_of(bracket: Bracket) -> list[Name]:
    return [name for name in (bracket.key, bracket.value) if name is not None]


def integer_of(node: Node) -> int | None:
    """The value of an int literal, which may have a sign."""
    match node:
        case Literal(value=int() as number) if type(number) is int:
            return number
        case Unary(operator="-", operand=Literal() as operand):
            size = integer_of(operand)
            return None if size is None else -size
    return None
