"""A direct interpreter of the LSP syntax tree, written to be obviously right.

It shares only the parser with the product.
"""

import math
from contextlib import contextmanager
from functools import reduce
from typing import NamedTuple

from lsp2py.syntax import nodes as lsp
from translator import reference_model as model
from translator.reference_classes import Class, Instance, Parent
from translator.reference_library import Native, Run, string_methods
from translator.reference_model import Term, any_term
from translator.reference_values import (
    Fault,
    Table,
    TooLong,
    arithmetic,
    compare,
    is_number,
    require,
    table_of,
    truth,
)

TYPES = {"int": int, "double": float, "string": str, "map": Table}


class Jump(Exception):
    def __init__(self, keyword, value=None):
        self.keyword = keyword
        self.value = value


def declare(scope, name, value):
    """Scopes never change, so that a lambda sees just the locals declared before it."""
    return {**scope, name.name: [value]} if name else scope


class Outcome(NamedTuple):
    printed: str
    # The line at which the program fails, if it does.
    fault: int | None
    # For each solve: the decisions, their start, the values of the statements, and the time limit.
    solves: list
    files: dict


def interpret(project, files, arguments):
    """The outcome of a program that has some files and globals, and the premises that it breaks."""
    run, line = Run(files), None
    try:
        main = Interpreter(project, project.main_name, run)
        main.members.update(arguments)
        main.members.get("main", main.life_cycle)()
    except Fault as fault:
        line = fault.line or -1
    return Outcome("".join(run.printed), line, run.solves, run.files), run.broken


def operate(operator, left, right):
    if any_term(left, right) and left is not None and right is not None:
        return model.operation(operator, left, right)
    return (arithmetic if operator in "+-*/%" else compare)(operator, left, right)


class Interpreter:
    """One module. Its globals are its `members`."""

    def __init__(self, project, name, run):
        unit = project.units[name]
        self.source, self.run = unit.source, run
        self.members = dict(run.builtins)
        run.modules[name] = self
        for node in unit.module.declarations:
            if isinstance(node, lsp.Function):
                self.members[node.name] = self.closure(node, {})
            elif isinstance(node, lsp.ClassDeclaration):
                parent = node.parent and self.value(node.parent, {})
                self.members[node.name] = Class(node, parent, self)
            else:
                module = run.modules.get(node.module) or Interpreter(project, node.module, run)
                for each in node.imports:
                    self.members[each.name] = module.members[each.member] if each.member else module

    def life_cycle(self):
        def step(name):
            self.members.get(name, lambda: None)()

        optimizer = self.run.optimizer = self.run.create()
        step("input")
        step("model")
        optimizer.model.close()
        step("param")
        limits = [self.members.get(name) for name in ("hxTimeLimit", "lsTimeLimit")]
        optimizer.members["param"].members["timeLimit"] = limits[limits[0] is None]
        optimizer.callbacks.append(lambda: step("display"))
        optimizer.members["solve"]()
        step("output")

    @contextmanager
    def at(self, node):
        self.run.steps += 1
        if self.run.steps > 4000 or self.run.depth > 12:
            raise TooLong
        try:
            yield
        except Fault as fault:
            fault.line = fault.line or self.source.locate(node.start)[0]
            raise

    def closure(self, node, scope):
        def call(*arguments):
            require(len(arguments) == len(node.parameters))
            inner = {name: cell for name, cell in scope.items() if name != "throw"}
            for parameter, argument in zip(node.parameters, arguments, strict=True):
                inner = declare(inner, parameter, argument)
            self.run.depth += 1
            try:
                if not isinstance(node.body, lsp.Block):
                    return self.value(node.body, inner)
                self.execute(node.body, inner)
                return None
            except Jump as jump:
                return jump.value
            finally:
                self.run.depth -= 1

        return call

    def passes(self, brackets, scope, keys=()):
        """The scope of each pass, with the key of each bracket."""
        if not brackets:
            yield scope, keys
            return
        bracket, *inner = brackets
        container = self.value(bracket.iterable, scope)
        with self.at(bracket.iterable):
            require(isinstance(container, Table | range))
        is_table = isinstance(container, Table)
        for key in container.keys() if is_table else range(len(container)):
            with self.at(bracket):
                value = container.get(key) if is_table else container[key]
            here = declare(declare(scope, bracket.key, key), bracket.value, value)
            if value is not None and (not bracket.condition or self.test(bracket.condition, here)):
                named = bracket.key or bracket.value
                yield from self.passes(inner, here, (*keys, here[named.name] if named else [value]))

    def test(self, node, scope):
        with self.at(node):
            return truth(self.value(node, scope))

    def logical(self, node, scope):
        """A plain boolean, or a model expression."""
        with self.at(node):
            value = self.value(node, scope)
            return value if any_term(value) else truth(value)

    def value(self, node, scope):
        with self.at(node):
            value = self.evaluate(node, scope)
        if value is None and isinstance(node, lsp.Index | lsp.Member):
            self.breaks(node, "ELEMENT_IS_SET")
        self.note_if_undefined(node, value)
        return value

    def breaks(self, node, *premises):
        place = self.source.name.removesuffix(".lsp"), self.source.locate(node.start)[0]
        self.run.broken.update((premise, *place) for premise in premises)

    def note_if_undefined(self, node, value):
        if isinstance(value, float) and not math.isfinite(value):
            self.breaks(node, "DIVISOR_IS_NOT_ZERO", "RESULT_IS_DEFINED")

    def evaluate(self, node, scope):
        match node:
            case lsp.Literal():
                return node.value
            case lsp.Name():
                return scope[node.name][0] if node.name in scope else self.members.get(node.name)
            case lsp.Unary(operator="!"):
                value = self.logical(node.operand, scope)
                return model.apply(lambda x: not x, value) if any_term(value) else not value
            case lsp.Unary():
                if any_term(value := self.value(node.operand, scope)):
                    return operate(node.operator, 0, value)
                require(is_number(value))
                return -value if node.operator == "-" else +value
            case lsp.Binary():
                return self.binary(node, scope)
            case lsp.Ternary():
                branches = node.then, node.otherwise
                if any_term(test := self.logical(node.condition, scope)):
                    return model.choice(test, *(self.value(each, scope) for each in branches))
                return self.value(branches[not test], scope)
            case lsp.Range():
                first, last = self.value(node.first, scope), self.value(node.last, scope)
                if any_term(first, last):
                    return model.apply(
                        lambda a, b: tuple(range(a, b + node.inclusive)), first, last
                    )
                require(isinstance(first, int) and isinstance(last, int))
                return range(first, last + node.inclusive)
            case lsp.Index():
                return self.look_up(self.value(node.base, scope), self.value(node.key, scope))
            case lsp.Member():
                return self.member(self.value(node.base, scope), node.name)
            case lsp.New():
                require(isinstance(kind := self.value(node.kind, scope), Class))
                return kind.new(*(self.value(each, scope) for each in node.arguments))
            case lsp.MapLiteral():
                return self.literal(node, scope)
            case lsp.Lambda():
                return self.closure(node, scope)
        function = self.callee(node.callee, scope)
        passes = self.passes(node.brackets, scope)
        arguments = [self.value(each, here) for here, _ in passes for each in node.arguments]
        require(callable(function))
        if node.brackets and not arguments:
            self.breaks(node, "SUM_HAS_TERMS")
        return function(*arguments)

    def look_up(self, container, key):
        if isinstance(container, range):
            raise TooLong  # The language does not say.
        if any_term(container, key):
            return model.element(container, key)
        require(isinstance(container, Table))
        return container.get(key)

    def member(self, owner, name):
        if isinstance(owner, Term):
            require(name == "value")
            return owner.solved()
        if isinstance(owner, Parent):
            return owner.kind.method(owner.instance, name)
        if isinstance(owner, Instance) and name not in owner.members:
            return owner.kind.method(owner, name)
        if isinstance(owner, HAVE_MEMBERS):
            require(isinstance(owner, Interpreter) or name in owner.members)
            return owner.members.get(name)
        return self.look_up(owner, name)

    def binary(self, node, scope):
        if node.operator in ("&&", "||"):
            left = self.logical(node.left, scope)
            if any_term(left):
                fold = model.AGGREGATES["and" if node.operator == "&&" else "or"]
                return model.apply(fold, left, self.logical(node.right, scope))
            return left if left == (node.operator == "||") else self.logical(node.right, scope)
        left = self.value(node.left, scope)
        if node.operator != "is":
            return operate(node.operator, left, self.value(node.right, scope))
        if isinstance(node.right, lsp.Literal):
            return left is None
        if node.right.name in TYPES:
            return isinstance(left, TYPES[node.right.name])
        return isinstance(left, Instance) and self.value(node.right, scope) in left.kind.lineage()

    def literal(self, node, scope):
        table = Table()
        for entry in node.entries:
            value = self.value(entry.value, scope)
            if entry.key is None:
                table.add(value)
            elif value is not None:
                table.set(self.value(entry.key, scope), value)
        return table

    def callee(self, node, scope):
        if not isinstance(node, lsp.Member):
            return self.value(node, scope)
        owner = self.value(node.base, scope)
        if isinstance(owner, str) and node.name in string_methods(owner):
            return string_methods(owner)[node.name]
        if isinstance(owner, (*HAVE_MEMBERS, Parent)):
            return self.member(owner, node.name)
        if isinstance(owner, range) or (isinstance(owner, str) and node.name == "count"):
            raise TooLong
        require(isinstance(owner, Table))
        methods = {
            "count": lambda: len(owner.entries),
            "add": owner.add,
            "keys": lambda: table_of(owner.keys()),
            "values": lambda: table_of(map(owner.get, owner.keys())),
        }
        return methods.get(node.name) or owner.get(node.name)

    def execute(self, node, scope):
        """Runs a statement, and gives the scope of the next one."""
        with self.at(node):
            if isinstance(node, lsp.Assign):
                return self.assign(node, scope)
            self.control(node, scope)
            return scope

    def control(self, node, scope):
        match node:
            case lsp.Block():
                for statement in node.statements:
                    scope = self.execute(statement, scope)
            case lsp.Evaluate():
                self.value(node.expression, scope)
            case lsp.If():
                if branch := node.then if self.test(node.condition, scope) else node.otherwise:
                    self.execute(branch, scope)
            case lsp.For():
                for here, _ in self.passes(node.brackets, scope):
                    if not self.loop_body(node.body, here):
                        break
            case lsp.While():
                while self.test(node.condition, scope) and self.loop_body(node.body, scope):
                    pass
            case lsp.DoWhile():
                while self.loop_body(node.body, scope) and self.test(node.condition, scope):
                    pass
            case lsp.Jump():
                raise Jump(node.keyword)
            case lsp.Return():
                raise Jump("return", node.value and self.value(node.value, scope))
            case lsp.Throw():
                raise Fault(self.value(node.value, scope)) if node.value else scope["throw"][0]
            case lsp.Try():
                try:
                    self.execute(node.body, scope)
                except Fault as fault:
                    inner = {**declare(scope, node.variable, fault.value), "throw": [fault]}
                    self.execute(node.handler, inner)
            case lsp.With():
                self.using(node, self.value(node.resource, scope), scope)
            case lsp.ModelStatement():
                self.run.model.state(node.keyword, self.value(node.value, scope))

    def using(self, node, resource, scope):
        outer = self.run.optimizer
        is_optimizer = "solve" in resource.members
        self.run.optimizer = resource if is_optimizer else outer
        try:
            self.execute(node.body, declare(scope, node.variable, resource))
        finally:
            self.run.optimizer = outer
            if not is_optimizer:
                self.member(resource, "close")()

    def loop_body(self, body, scope):
        """Whether the loop goes on."""
        try:
            self.execute(body, scope)
        except Jump as jump:
            if jump.keyword == "return":
                raise
            return jump.keyword == "continue"
        return True

    def assign(self, node, scope):
        if node.declares and not node.steps:
            return declare(scope, node.root, node.value and self.assigned(node, scope))
        if node.declares:
            scope = declare(scope, node.root, None)
        for here, cells in self.passes(lsp.brackets_of(node), scope):
            keys = [self.key(step, here, node, cells) for step in node.steps]
            if node.operator in ("=", "<-"):
                value = self.assigned(node, here)
            else:
                present = reduce(self.step, keys, self.value(node.root, scope))
                value = operate(node.operator[0], present, self.value(node.value, here))
                self.note_if_undefined(node, value)
                self.breaks(node, *["ELEMENT_IS_SET"] * (present is None))
            self.store(node.root, keys, value, scope)
        return scope

    def assigned(self, node, scope):
        value = self.value(node.value, scope)
        if node.operator == "=" or callable(value):
            return value
        require(any_term(value) or self.run.model.is_open)
        return model.term_of(value)

    def step(self, holder, key):
        has_members = isinstance(holder, HAVE_MEMBERS)
        return self.member(holder, key) if has_members else self.look_up(holder, key)

    def key(self, step, scope, node, cells):
        if isinstance(step, lsp.Bracket):
            return cells[lsp.brackets_of(node).index(step)][0]
        return step.name if isinstance(step, lsp.Field) else self.value(step, scope)

    def store(self, root, keys, value, scope):
        if any(key is None or key != key for key in keys):
            raise TooLong if len(keys) > 1 else Fault  # Which maps exist by then is unknown.
        value = self.stored(self.value(root, scope) if keys else None, keys, value)
        if root.name in scope:
            scope[root.name][0] = value
        else:
            self.members[root.name] = value

    def stored(self, holder, keys, value):
        """`holder` once the value is in it; or the new map that takes the place of a scalar."""
        if not keys:
            return value
        key, *rest = keys
        if isinstance(holder, HAVE_MEMBERS):
            holder.members[key] = self.stored(self.member(holder, key), rest, value)
            return holder
        if any_term(holder) and keys == ["value"]:
            holder.start_at(value)
            return holder
        require(not any_term(holder, key))
        holder = holder if isinstance(holder, Table) else Table()
        holder.set(key, self.stored(holder.get(key), rest, value))
        return holder


HAVE_MEMBERS = (Instance, Class, Native, Interpreter, model.Span)
