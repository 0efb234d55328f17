"""Random expressions of each type."""

from translator.typed_programs.scope import Scope

TEXTS = ['"a"', '""', '" "', '"1"', '"{x}"', '"50%"', r'"it\'s \"q\""', r'"\\n\t"', '"é"', '"10"']
COMPARISONS = ["<", "<=", "==", "!=", ">", ">="]


class Expressions(Scope):
    def of(self, kind, depth=1):
        if kind in ("table", "function", "object"):
            return self.known(kind)
        return getattr(self, kind)(depth)

    def key(self, shape):
        running = [name for name, over in self.ranging.items() if {*over.keys} <= {*shape.keys}]
        return self.pick(running if running and self.chance(0.85) else shape.keys)

    def any_key(self):
        """It may be absent, negative, a boolean or a whole double."""
        near = self.pick([*self.running_ints(), self.size_name])
        return self.pick(
            [f"{near}-1", f"{near}+1", near, "-1", "0", "5", "true", "4/2", self.int(0)]
        )

    def running_ints(self):
        return [name for name, over in self.ranging.items() if over.keys[0][0] != '"']

    def element(self, kind="table"):
        name = self.known(kind)
        return name and f"{name}[{self.key(self.shapes[name])}]"

    def cell(self):
        row = self.element("grid")
        return row and f"{row}[{self.key(self.row_shape)}]"

    def field(self):
        record = self.element("records")
        return record and record + self.pick([".load", '["load"]', ".items", ".maxLoad"])

    def place(self):
        """An int inside a map or an object."""
        return self.first_of(
            self.element,
            self.element,
            self.cell,
            self.field,
            lambda: (x := self.known("object")) and f"{x}.{self.pick(self.fields)}",
        )

    def call(self, result):
        usable = [
            each
            for each in self.helpers
            if each.result == result
            and each.phase in ("plain", self.phase)
            and each.needs <= self.set_globals
        ]
        return self.call_of(self.pick(usable)) if usable else None

    def call_of(self, helper):
        arguments = [self.argument_for(*each) for each in helper.parameters]
        return None if None in arguments else f"{helper.call}({', '.join(arguments)})"

    def argument_for(self, kind, name):
        if kind != "table":
            return self.of(kind, 0)
        table = self.known("table")
        return table if table and self.shapes[table] == self.shapes[name] else None

    def iterated(self, function, draw, may_filter=True):
        with self.over(self.pick(list(self.shapes.values()))) as (_, bracket):
            if may_filter and self.chance(0.3):
                bracket = f"{bracket[:-1]} : {self.bool(0)}]"
            return f"{function}{bracket}({draw()})"

    def int(self, depth):
        if depth <= 0 or self.chance(0.2):
            return self.first_of(
                lambda: self.pick(["0", "1", "2", "3", "7", "-2", self.size_name]),
                lambda: self.pick(self.running_ints() or [None]),
                lambda: self.known("int"),
                lambda: self.known(self.pick(["int", "argument"])),
                self.place,
                self.place,
                self.solution,
            )

        def less():
            return self.int(depth - 1)

        return self.first_of(
            lambda: f"({less()} {self.pick('+-*')} {less()})",
            lambda: f"{less()} {self.pick('+-')} {less()}",
            lambda: f"({less()} % {self.pick(['2', '3', '-2'])})",
            lambda: f"({self.bool(depth - 1)} ? {less()} : {less()})",
            lambda: f"{self.pick(['min', 'max'])}({less()}, {less()})",
            lambda: f"{self.pick(['round', 'floor', 'ceil'])}({self.real(depth - 1)})",
            lambda: self.pick(
                [f"abs({less()})", f"({self.bool(0)})", f"({self.text(0)}).length()"]
            ),
            lambda: self.iterated("sum", less),
            lambda: self.iterated(self.pick(["min", "max"]), less, may_filter=False),
            lambda: (x := self.known(self.pick(["table", "grid"]))) and f"{x}.count()",
            lambda: (x := self.known("function")) and f"{x}({less()})",
            lambda: self.call("int"),
            lambda: self.call("int"),
            lambda: (x := self.known("object")) and f"{x}.grow({less()})",
        )

    def solution(self):
        if self.phase != "solved":
            return None
        term = self.first_of(
            lambda: self.known("term"),
            lambda: self.known("position"),
            lambda: self.element("choices"),
            lambda: self.element("terms"),
        )
        return term and f"{term}.value"

    def real(self, depth):
        """Halves and quarters, whose sums are exact in any order."""
        return self.first_of(
            lambda: self.pick(["2.5", "-0.5", "3.0", "1e3", "0.0"]),
            lambda: self.known("real"),
            lambda: f"({self.int(depth - 1)} / {self.pick('24')})",
            lambda: (
                f"({self.int(0)} {self.pick('+*')} {self.real(depth - 1)})" if depth > 0 else None
            ),
            lambda: f"max({self.int(0)}, 1.0)" if depth > 0 else None,
            lambda: f"pow({self.int(0)}, 2)" if depth > 0 else None,
        )

    def bool(self, depth):
        def less():
            return self.bool(depth - 1)

        simple = [
            lambda: f"{self.int(depth)} {self.pick(COMPARISONS)} {self.int(0)}",
            lambda: f"{self.int(0)} {self.pick(COMPARISONS)} {self.int(0)}",
            lambda: f"{self.maybe(0)} {self.pick(['==', '!='])} {self.pick(['nil'] * 3 + ['1'])}",
            lambda: self.known("bool") or self.pick(["true", "false", "1"]),
            lambda: (
                f"{self.text(0)} {self.pick(COMPARISONS)} {self.of(self.pick(['text', 'int']), 0)}"
            ),
        ]
        compound = [
            lambda: f"({less()} {self.pick(['&&', '||'])} {less()})",
            lambda: f"({less()} {self.pick(['&&', '||'])} {less()})",
            lambda: f"!({less()})",
            lambda: self.iterated(self.pick(["or", "and"]), less),
            lambda: (
                f"({self.anything(0)}) is {self.pick(['int', 'double', 'map', 'string', 'nil'])}"
            ),
            lambda: f"{self.int(0)} < {self.int(0)} {self.pick(['==', '<'])} {self.int(0)}",
        ]
        return self.first_of(*simple, *compound * (depth > 0))

    def text(self, depth):
        if depth <= 0:
            return (
                self.known("text") if self.chance(0.5) and self.known("text") else self.pick(TEXTS)
            )
        parts = [self.text(0), *(f"({self.anything(depth - 1)})" for _ in range(self.pick([1, 2])))]
        if self.chance(0.3):
            parts[:2] = parts[1], parts[0]
        if self.chance(0.1):
            parts[:0] = self.int(0), self.int(0)
        joined = " + ".join(parts)
        return f"({joined}).trim()" if self.chance(0.05) else joined

    def maybe(self, depth):
        """An int or nil."""
        return self.first_of(
            lambda: self.pick(self.names["maybe"]),
            lambda: self.pick(self.names["maybe"] + self.names["int"] + self.names["argument"]),
            lambda: (x := self.known("table")) and f"{x}[{self.any_key()}]",
            lambda: (x := self.element("grid")) and f"{x}[{self.any_key()}]",
            lambda: (x := self.element("records")) and f"{x}.absent",
            lambda: self.call("maybe") if depth > 0 else None,
            lambda: f"({self.bool(0)} ? nil : {self.int(0)})" if depth > 0 else None,
        )

    def anything(self, depth):
        if self.chance(0.1):
            return self.pick(self.names[self.pick(["table", "table", "grid", "records", "real"])])
        if self.chance(0.07):
            return self.pick(
                [f"{self.int(0)} / {self.int(0)}", f"sqrt({self.int(0)})", "1e15", "0.1"]
            )
        return self.of(self.pick(["int"] * 4 + ["bool", "real", "text", "maybe"]), depth)

    def decision(self):
        return self.first_of(
            lambda: self.element("choices"),
            lambda: self.element("choices"),
            lambda: self.known("position"),
        )

    def term(self, depth):
        """A whole number of the model. It may also turn out to be a plain one."""
        if depth <= 0 or self.chance(0.15):
            drawn = self.first_of(
                self.decision,
                self.decision,
                lambda: self.known("term"),
                lambda: self.element("terms"),
            )
            return drawn if drawn and self.chance(0.9) else self.int(0)

        def less():
            return self.term(depth - 1)

        return self.first_of(
            lambda: f"({less()} {self.pick('+-*')} {less()})",
            lambda: f"{self.int(0)} * {less()}",
            lambda: f"{less()} {self.pick('+-')} {self.int(1)}",
            lambda: self.pick([f"({less()} % 3)", f"abs({less()})", f"(-{less()})"]),
            lambda: f"{self.pick(['min', 'max', 'sum'])}({less()}, {less()})",
            lambda: f"({self.condition(depth - 1)} ? {less()} : {less()})",
            lambda: f"({self.condition(depth - 1)})",
            lambda: self.iterated("sum", less),
            lambda: self.iterated("sum", less),
            lambda: self.look_up(self.known("position")),
            lambda: self.look_up(self.known("position")),
            self.over_lambda,
            lambda: self.call("term"),
            lambda: (
                f"call(intExternalFunction(v => v * {self.size_name} % 4), {self.term(0)})"
                if self.chance(0.3)
                else None
            ),
        )

    def look_up(self, index):
        """An expression indexes a map."""
        name = index and self.known(kind := self.pick(["table", "table", "grid", "choices"]))
        if not name or not self.shapes[name].is_array:
            return None
        if kind != "grid":
            return f"{name}[{index}]"
        other = self.key(self.row_shape)
        pairs = [(index, index), (index, other), (self.key(self.shapes[name]), index)]
        return "{}[{}][{}]".format(name, *self.pick(pairs)) if self.row_shape.is_array else None

    def over_lambda(self):
        name, tour = self.loop_variable(is_int=False), self.known("tour")
        forms = [(f"0...{self.size_name}", name)]
        forms += [(tour, name)] * bool(tour)
        if tour and self.collection == "list":
            forms.append((f"0..count({tour})-1", f"{tour}[{name}]"))
        domain, index = self.pick(forms)
        with self.nested(name):
            body = f"{self.look_up(index) or index} * {self.term(0)}"
        return f"{self.pick(['sum', 'sum', 'max'])}({domain}, {name} => {body})"

    def condition(self, depth):
        def less():
            return self.condition(depth - 1) if self.chance(0.7) else self.bool(0)

        def comparison():
            sides = [self.term(depth), self.of(self.pick(["term", "int", "int", "real"]), 0)]
            self.random.shuffle(sides)
            return f" {self.pick(COMPARISONS)} ".join(sides)

        compound = [
            lambda: f"({less()} {self.pick(['&&', '||'])} {less()})",
            lambda: f"({less()} {self.pick(['&&', '||'])} {less()})",
            lambda: f"!({less()})",
            lambda: self.iterated(self.pick(["or", "and"]), less),
        ]
        return self.first_of(
            *[comparison] * 3,
            lambda: (x := self.known("tour")) and f"contains({x}, {self.int(0)})",
            *compound * (depth > 0),
        )
