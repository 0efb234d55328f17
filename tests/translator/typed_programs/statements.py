"""Random statements. Each draw gives a list of lines, or None where it is not possible."""

import json
from contextlib import contextmanager

from translator.typed_programs.expressions import Expressions
from translator.typed_programs.scope import Helper

SCALARS = ["int", "int", "int", "bool", "real", "text", "maybe"]


class Statements(Expressions):
    def __init__(self, random):
        super().__init__(random)
        rarer = [
            *(self.default, self.counter, self.nil_flow, self.loose_fill, self.write, self.write),
            *(
                self.untidy_write,
                self.alias,
                self.fill_grid,
                self.fill_records,
                self.walk,
                self.walk,
            ),
            *(self.repeat, self.jump, self.attempt, self.closure, self.late_closure, self.helper),
            *(self.helper, self.helper, self.write_file, self.read_file, self.kept_stream),
            *(self.comment, self.either_branch),
        ]
        self.draws = [self.assignment, self.update, self.fill, self.show, self.loop, self.branch]
        self.draws += random.sample(rarer, self.pick([3, 5, 8])) * 2
        self.model_draws = [self.decide, self.link, self.link, self.constrain, self.constrain]
        self.model_draws += [self.accumulate, self.link_each]
        self.depth = 0
        self.uses = set()

    def statements(self, count):
        lines = []
        for _ in range(count):
            is_modelling = self.phase == "model" and self.chance(0.5)
            lines += self.first_of(*self.model_draws if is_modelling else self.draws)
        return lines

    def block(self, *names, **changes):
        with self.nested(*names, depth=self.depth + 1, **changes):
            return self.statements(self.pick([1, 1, 2]))

    @property
    def is_deep(self):
        return self.depth >= 2

    def comment(self):
        return [self.pick(['// A "note" \\', '/* """ {x} */', "// type: int"]), *self.assignment()]

    def assignment(self, kind=None):
        value = self.of(kind := kind or self.pick(SCALARS), self.pick([0, 1, 1]))
        return [f"{self.assigned(self.target(kind))} = {value};"]

    def update(self):
        name = self.known(kind := self.pick(["int", "int", "text", "real"]))
        if name is None or name in self.ranging:
            return None
        value = self.anything(0) if kind == "text" else self.int(1)
        return [f"{name} {'+' if kind == 'text' else self.pick('++-*')}= {value};"]

    def show(self, stream=""):
        if self.chance(0.1):
            return [stream + self.iterated("print", lambda: f'{self.anything(0)}, " "') + ";"]
        values = [self.pick([self.anything, self.text])(1) for _ in range(self.pick([1, 1, 2]))]
        return [f"{stream}{self.pick(['print', 'println', 'println'])}({', '.join(values)});"]

    def default(self):
        name, value = self.pick(self.names["argument"]), self.pick(["0", "2", "5", self.int(0)])
        return [f"if ({name} == nil) {self.assigned(name, False)} = {value};"]

    def counter(self):
        """It is read before it is written, and outlives a call."""
        name = self.target("int")
        return [f"if ({name} == nil) {self.assigned(name, False)} = 0;", f"{name} += 1;"]

    def nil_flow(self):
        name, value = self.target("maybe"), self.maybe(1)
        test = self.pick([f"{name} != nil", f"!({name} is nil)", f"{name} != nil && {name} > 0"])
        return [f"{self.assigned(name)} = {value};", f"if ({test}) print({name} + 1);"]

    def either_branch(self):
        name, test, values = self.target("int"), self.bool(0), [self.int(1), self.int(0)]
        self.assigned(name, False)
        return [f"if ({test}) {name} = {values[0]};", f"else {name} = {values[1]};"]

    def fill(self):
        shape = self.shapes[name := self.target("table")]
        if self.chance(0.2):
            values = [self.int(0) for _ in shape.keys]
            keyed = map("{} : {}".format, shape.keys, values)
            literal = "{" + ", ".join(values if shape.is_array else keyed) + "}"
            return [f"{self.assigned(name)} = {literal};"]
        is_fresh = self.chance(0.3)
        # A map that is made anew must not be read while it is filled.
        with self.hiding(name), self.over(shape) as (key, bracket):
            value = self.of(self.pick(["int"] * 9 + ["bool"]), 1)
        head = [f"{self.assigned(name)} = {self.pick(['{}', 'map()'])};"] if is_fresh else []
        forms = [f"for {bracket} {name}[{key}] = {value};"]
        if is_fresh and shape.is_array:
            forms += [f"for {bracket} {name}.add({value});", f"{name} = map{bracket}({value});"]
            forms += [f"for {bracket} {name}[{self.size_name}-1-{key}] = {value};"]
        if self.chance(0.5):
            return [*head, f"{self.assigned(name, not is_fresh)}{bracket} = {value};"]
        self.assigned(name, False)
        return [*head, self.pick(forms)]

    @contextmanager
    def hiding(self, name):
        names = {kind: [x for x in each if x != name] for kind, each in self.names.items()}
        helpers = [each for each in self.helpers if name not in each.needs]
        with self.nested(
            names={kind: x or ["unset"] for kind, x in names.items()}, helpers=helpers
        ):
            yield

    def loose_fill(self):
        """It may have no pass, or leave holes."""
        key, last = self.loop_variable(is_int=False), self.pick(["0", "2", f"{self.int(0)} % 3"])
        test = self.pick(["", "", f" : {key} != {self.pick('012')}"])
        value = self.pick([key, f"{key} == 1 ? nil : 4"])
        uses = ["print(loose);", "print(loose == nil);", "if (loose != nil) print(loose[1]);"]
        uses += ["if (loose != nil) for [at, each in loose] print(at, each);"]
        return [f"loose[{key} in 0...{last}{test}] = {value};", self.pick(uses)]

    def fill_grid(self):
        name = self.target("grid")
        with self.hiding(name), self.over(self.shapes[name]) as (row, rows):
            shared = self.argument_for("table", self.row_name())
            with self.over(self.row_shape) as (column, columns):
                value = self.int(1)
        self.assigned(name, False)
        forms = [
            f"{name}{rows}{columns} = {value};",
            f"for {rows}{columns} {name}[{row}][{column}] = {value};",
            f"for {rows} {name}[{row}]{columns} = {value};",
            f"for {columns}{rows} {name}[{row}][{column}] = {value};",
            f"for {rows} {{ {name}[{row}] = {{}}; "
            f"for {columns} {name}[{row}][{column}] = {value}; }}",
        ]
        return [self.pick(forms + [f"{name}{rows} = {shared};"] * 2 * bool(shared))]

    def row_name(self):
        self.shapes["row"] = self.row_shape
        return "row"

    def fill_records(self):
        shape = self.shapes[name := self.target("records")]
        if shape.is_array and self.chance(0.5):
            self.uses.add("json")
            rows = [
                {"maxLoad": at, "load": 2 - at, "items": True, "absent": None}
                for at in range(self.size)
            ]
            return [f"{self.assigned(name)} = json.deserialize({json.dumps(json.dumps(rows))});"]
        with self.hiding(name), self.over(shape) as (key, bracket):
            fields = [(each, self.int(0)) for each in ("maxLoad", "load", "items")]
        self.assigned(name, False)
        if self.chance(0.5):
            entries = ", ".join(f'"{field}" : {value}' for field, value in fields)
            return [f"{name}{bracket} = {{{entries}}};"]
        return [f"for {bracket} {{", *(f"{name}[{key}].{x} = {value};" for x, value in fields), "}"]

    def write(self):
        place = self.place()
        return place and [f"{place} {self.pick(['=', '=', '+='])} {self.int(1)};"]

    def untidy_write(self):
        name = self.known("table")
        if name is None:
            return None
        key, value = self.any_key(), self.int(0)
        forms = [
            f"{name}[{key}] = {value};",
            f"{name}.add({value});",
            f"{name}[9] = {self.maybe(0)};",
        ]
        return [self.pick([*forms, *forms, f"{name}[5] = nil;", f"{name}.add({self.maybe(0)});"])]

    def alias(self):
        name = self.target("table")
        is_row = self.shapes[name] == self.row_shape and self.chance(0.5)
        other = self.element("grid") if is_row else self.argument_for("table", name)
        if other is None or other == name:
            return None
        other = f"{other}.values()" if self.shapes[name].is_array and self.chance(0.2) else other
        return [
            f"{self.assigned(name)} = {other};",
            f"{name}[{self.key(self.shapes[name])}] += 10;",
        ]

    def branch(self):
        if self.is_deep:
            return None
        lines = [f"if ({self.bool(1)}) {{", *self.block()]
        return [*lines, *(["} else {", *self.block()] if self.chance(0.4) else []), "}"]

    def loop(self):
        if self.is_deep:
            return None
        with self.over(self.pick(list(self.shapes.values()))) as (_, bracket):
            if self.chance(0.25):
                bracket = f"{bracket[:-1]} : {self.bool(0)}]"
            if self.chance(0.8):
                return [f"for {bracket} {{", *self.block(in_loop=True), "}"]
            with self.over(self.row_shape) as (_, inner):
                return [f"for {bracket}{inner} {{", *self.block(in_loop=True), "}"]

    def walk(self):
        """The order of the keys shows, also if the map changes meanwhile."""
        table = self.first_of(lambda: self.known("table"), lambda: self.element("grid"))
        if self.is_deep or table is None or {"at", "each"} & self.locals:
            record = "at" not in self.locals and self.element("records")
            return [f"for [at, entry in {record}] print(at, entry);"] if record else None
        head, shown = self.pick(
            [
                (f"at, each in {table}", "at, each"),
                (f"each in {table}", "each"),
                (f"at in {table}.keys()", f"at, {table}[at]"),
                (f"at, each in {table}.values()", "at, each"),
            ]
        )
        body = self.block("at", "each", in_loop=True) if self.chance(0.5) else []
        return [f"for [{head}] {{", f"print({shown});", *body, "}"]

    def repeat(self):
        if self.is_deep:
            return None
        name = f"pass{self.random.randrange(100)}"
        body = [f"{name} += 1;", *self.block(in_loop=True)]
        if self.chance(0.6):
            return [f"{name} = 0;", f"while ({name} < {self.pick('022')}) {{", *body, "}"]
        return [f"{name} = 0;", "do {", *body, f"}} while ({name} < 2);"]

    def jump(self):
        if self.in_loop and self.chance(0.8):
            return [f"if ({self.bool(0)}) {self.pick(['break', 'continue'])};"]
        if self.result is None:
            return None
        self.exits.append({*self.set_globals})
        value = "" if self.result == "nothing" else f" {self.of(self.result, 0)}"
        return [f"if ({self.bool(0)}) return{value};"]

    def attempt(self):
        """A fault that is caught must still happen, and at the same moment."""
        if self.is_deep or "problem" in self.locals:
            return None
        with self.nested(depth=self.depth + 1):
            before, table = self.statements(1), self.pick(self.names["table"] + self.names["grid"])
            risk = self.pick(
                [
                    f"if ({self.bool(0)}) throw {self.pick([self.int(0), self.text(0)])};",
                    f"print({self.maybe(0)} + 1);",
                    f"print({self.text(0)} * 2);",
                    f"print({table}[{self.any_key()}]{self.pick(['', '[0]'])});",
                    f"if ({self.pick([self.int, self.maybe])(0)}) print(1);",
                    f"print(7 % {self.int(0)});",
                    f"for [unused in {self.pick([table, f'0..{self.real(0)} % 2'])}] print(2);",
                    f"print(({self.text(0)}).toInt());",
                ]
            )
            after = self.assignment()
        handler = ['print(problem is int ? problem : "!");', *self.block("problem")]
        return ["try {", *before, risk, *after, "} catch (problem) {", *handler, "}"]

    def closure(self):
        name, parameter = self.target("function"), self.pick(["arg", *self.names["int"][2:]])
        if self.is_deep or parameter in self.locals:
            return None
        changes = {"phase": "plain", "in_loop": False, "result": None, "depth": 2}
        with self.hiding(name), self.nested(parameter, **changes):
            effect = self.first_of(self.update, self.write, self.show) if self.chance(0.5) else []
            value = f"{parameter} + {self.int(1)}"
        body = f"{{ {' '.join(effect)} return {value}; }}" if effect else value
        return [f"{self.assigned(name)} = {parameter} => {body};"]

    def late_closure(self):
        """Each pass has its own variables, and a global is read when the lambda runs."""
        shape, name = self.pick(list(self.shapes.values())), self.known("int") or self.size_name
        with self.over(shape) as (key, bracket):
            forms = [
                f"later{bracket} = () => {key} + {name};",
                f"for {bracket} {{ local own = {key}; "
                f"later[{key}] = () => own + {name}; own += 1; }}",
            ]
        return [self.pick(forms), *self.assignment("int"), "for [run in later] print(run());"]

    def function_body(self, parameters, result, count, **changes):
        """Its lines, and the globals that are surely set when it returns."""
        settings = {"ranging": {}, "in_loop": False, "result": result, "exits": [], **changes}
        with self.nested(locals={*parameters}, **settings):
            lines = self.statements(count)
            if result == "maybe" and self.chance(0.5):
                lines.append(f"if ({self.bool(0)}) return {self.int(0)};")
            elif result != "nothing":
                lines.append(f"return {self.of(result)};")
            return lines, self.set_globals.intersection(*self.exits)

    def helper(self):
        """It is drawn at its first call. Expressions may call it again."""
        if again := self.chance(0.4) and self.call("nothing"):
            return [f"{again};"]
        if self.is_deep or len(self.declarations) >= 3:
            return None
        kinds = self.random.sample(
            ["int", "int", "table", "maybe", "text"], self.pick([0, 1, 1, 2])
        )
        parameters = tuple({self.pick(self.names[kind]): kind for kind in kinds}.items())
        result = self.pick(["nothing", "nothing", "int", "int", "maybe"])
        result = "term" if self.phase == "model" and self.chance(0.3) else result
        name = self.pick(["doStep", "do_step", "Step", "check", "solve", "write_output"])
        if any(f"function {name}(" in each[0] for each in self.declarations):
            return None
        pairs = tuple((kind, each) for each, kind in parameters)
        helper = Helper(name, pairs, result, self.phase, frozenset(self.set_globals))
        if (call := self.call_of(helper)) is None:
            return None
        names = [each for each, _ in parameters]
        self.declarations.append(declared := [f"function {name}({', '.join(names)}) {{"])
        lines, sure = self.function_body(names, result, self.pick([1, 2]), depth=self.depth + 1)
        declared += [*lines, "}"]
        self.helpers.append(helper)
        self.set_globals |= sure
        if result == "nothing":
            return [f"{call};"]
        return [f"{self.assigned(self.target(result))} {'<-' if result == 'term' else '='} {call};"]

    def write_file(self):
        if self.is_deep or "out" in self.locals:
            return None
        self.uses.add("io")
        # Each writer has its own file, since two on one would race.
        path = f'"{self.random.randrange(10**6)}.out"'
        opened = f"io.{self.pick(['openWrite', 'openWrite', 'openAppend'])}({path})"
        with self.nested("out", depth=self.depth + 1):
            body = [*self.show("out."), *self.statements(self.pick([0, 1])), *self.show("out.")]
        if self.chance(0.25):
            return [f"with (out = {opened}) {{", *body, "}"]
        opened = f"{self.bool(0)} ? io.stdout : {opened}" if self.chance(0.3) else opened
        is_closed = "stdout" not in opened and self.chance(0.6)
        ends = ["out.close();", f"print(io.openRead({path}).eof());"][
            : self.pick([1, 2]) * is_closed
        ]
        return ["{", f"local out = {opened};", *body, *ends, "}"]

    def read_file(self):
        self.uses.add("io")
        table, number, word = (self.target(kind) for kind in ("table", "int", "text"))
        reader = f"reader{self.random.randrange(1000)}"
        with self.over(self.shapes[table]) as (_, bracket):
            pass
        reads = [
            f"{self.assigned(table, False)}{bracket} = {reader}.readInt();",
            f"{self.assigned(number, False)} = {reader}.readInt() - {reader}.readInt();",
            f"{self.assigned(word, False)} = {reader}.readString();",
            f"read[{reader}.readInt()] = {reader}.readInt(); print(read);",
            f"while (!{reader}.eof()) {number} += {reader}.readInt();",
        ]
        opening = f'{self.pick(["local ", ""])}{reader} = io.openRead("numbers.txt");'
        return [
            opening,
            *reads[: self.pick([3, 3, 4, 5])],
            *[f"{reader}.close();"] * self.chance(0.5),
        ]

    def kept_stream(self):
        """A stream that outlives the function, or the statement, that opens it."""
        if name := self.known("stream"):
            return self.show(f"{name}.")
        if self.depth:
            return None
        self.uses.add("io")
        name, path = self.assigned(self.target("stream"), False), self.random.randrange(10**6)
        opening = f'local opened{path} = io.openWrite("{path}.out");'
        escape = self.pick(
            [f"{name} = opened{path};", f"kept = {{opened{path}}}; {name} = kept[0];"]
        )
        return [opening, *self.show(f"opened{path}."), escape]

    def decide(self):
        n = self.size_name
        kind = self.pick(["choices", "choices", "position", "tour"])
        name = self.target(kind)
        if kind != "choices":
            made = f"{self.collection}({n})" if kind == "tour" else f"int(0, {n} - 1)"
            return [f"{self.assigned(name)} <- {made};"]
        with self.over(self.shapes[name]) as (key, bracket):
            made = self.pick(["bool()", "bool()", f"int(-1, abs({self.int(0)}))"])
        if self.chance(0.7):
            return [f"{self.assigned(name)}{bracket} <- {made};"]
        return [f"for {bracket} {self.assigned(name, False)}[{key}] <- {made};"]

    def link(self):
        value = self.pick([self.term, self.term, self.condition])(2 - self.depth)
        return [f"{self.assigned(self.target('term'))} <- {value};"]

    def link_each(self):
        name = self.target("terms")
        with self.hiding(name), self.over(self.shapes[name]) as (_, bracket):
            value = self.term(1)
        return [f"{self.assigned(name)}{bracket} <- {value};"]

    def accumulate(self):
        """It starts as a plain number."""
        name = self.target("term")
        with self.hiding(name), self.over(self.pick(list(self.shapes.values()))) as (_, bracket):
            step = self.pick([f"{name} += {{}};", f"{name} <- {name} + {{}};"]).format(self.term(1))
        return [f"{self.assigned(name)} = 0;", f"for {bracket} {step}", f"{name} <- {name};"]

    def constrain(self):
        if self.chance(0.5):
            return [f"constraint {self.condition(1)};"]
        with self.over(self.pick(list(self.shapes.values()))) as (_, bracket):
            return [f"for {bracket} constraint {self.condition(1)};"]
