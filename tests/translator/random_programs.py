"""Draws LSP programs that mix scopes, maps, strings, nil, jumps, closures and side effects.

Each name has a usual type, so that most programs run for a while. The pools are small, so that
globals, locals and iterators keep clashing, with each other and with Python's own names.
"""

from contextlib import contextmanager

NUMBERS = ["i", "j", "n", "lambda", "lambda_", "range", "_", "i_2"]
STRINGS = ["s", "ls"]
MAPS = ["a", "b", "key"]
TABLES = ["t", "u"]  # Only ever indexed, and nil at first.
FUNCTIONS = ["f", "body"]
PRELUDE = [
    'i = 1; j = 2; n = 3; lambda = 4; lambda_ = -5; range = 2; _ = 0; i_2 = 7; s = "s"; ls = "1";',
    "a = {1, 2, 3}; b = {4, 0, -6}; key = {2, 1, 0}; f = x => x + 1; body = x => n;",
]
TEXTS = ['"a"', '""', '"1"', '"b c"', '"2.5"', '"nil"', '"-1"']


def program(random):
    return _Drawer(random).program()


def model_program(random):
    """A program in which any number or condition may be a model expression."""
    return _ModelDrawer(random).program()


class _Drawer:
    def __init__(self, random):
        self.random = random
        self.pick = random.choice
        self.locals = set()
        self.in_loop = self.in_catch = False
        self.callable = []
        self.chaos = self.pick([0, 0.01, 0.04])

    def chance(self, probability):
        return self.random.random() < probability

    def program(self):
        lines = ["function say(x) {", 'print("<", x, ">"); return x;', "}"]
        for name in ["g", "h"][: self.pick([0, 0, 1, 1, 1, 2])]:
            lines += self.function(f"function {name}", "}")
            self.callable.append(name)
        lines += ["function main() {", *PRELUDE]
        if self.chance(0.8):
            lines.append("t[0] = 1; t[1] = 5; t[2] = 2; u[0][0] = 3;")
        for _ in range(self.pick([1, 2, 2])):
            is_guarded = self.chance(0.35)
            drawn = self.block(2) if is_guarded else self.statement(2)
            lines += ["try {", *drawn, '} catch (unread) print("!");'] if is_guarded else drawn
        lines.append(
            'println(i, j, n, lambda, lambda_, range, _, i_2, s, ls, a, b, key, " ", f(1));'
        )
        lines.append("for [k, v in t] print(k, v); for [k, v in u] print(k, v);")
        return "\n".join([*lines, "}"])

    @contextmanager
    def scope(self, *names, **changes):
        outer = dict(vars(self))
        vars(self).update(changes, locals={*changes.get("locals", self.locals), *names})
        yield
        vars(self).update(outer)

    def function(self, head, tail, depth=1):
        parameter = self.pick(NUMBERS)
        with self.scope(parameter, locals=(), in_loop=False, in_catch=False):
            body = [line for _ in range(self.pick([1, 1, 2])) for line in self.statement(depth)]
            return [f"{head}({parameter}) {{", *body, f"return {self.number(1)};", tail]

    def block(self, depth, *names, **changes):
        with self.scope(*names, **changes):
            return [line for _ in range(self.pick([1, 1, 2])) for line in self.statement(depth)]

    def statement(self, depth):
        simple = [self.assignment, self.write, self.write, self.local, self.fill, self.effect]
        if depth <= 0 or self.chance(0.45):
            return [self.pick([*simple, *simple, self.jump, self.jump, self.trap])()]
        compound = [self.branch, self.loop, self.loop, self.repeat, self.attempt, self.closure]
        return self.pick(compound)(depth - 1)

    def typed(self):
        pool, draw = self.pick(
            [(NUMBERS, self.number)] * 4
            + [(STRINGS, self.string), (MAPS, self.map), (FUNCTIONS, self.lambda_)]
        )
        return self.pick(pool), draw(2)

    def assignment(self):
        if self.chance(0.4):
            operator = self.pick("++-*/%")
            return (
                f"{self.pick(NUMBERS + STRINGS * (operator == '+'))} {operator}= {self.number(1)};"
            )
        name, value = self.typed()
        return f"{name} = {self.pick(['nil', '5']) if self.chance(0.05) else value};"

    def local(self):
        name, value = self.typed()
        if name in self.locals:
            return f"{name} = {value};"
        self.locals.add(name)
        if name in MAPS and self.chance(0.5):
            return self.pick([f"local {name}; {name}[0] = 1;", f"local {self.fill(name, '=')}"])
        return f"local {name} = {value};"

    def step(self):
        return self.pick([f"[{self.key()}]"] * 4 + [".w", ".items", ".count", ".lambda"])

    def key(self):
        keys = [
            "0",
            "1",
            "2",
            "i",
            "j",
            f"say({self.pick('012')})",
            self.number(1),
            self.pick(TEXTS),
        ]
        return self.pick(keys[:6] if self.chance(0.7) else keys)

    def write(self):
        root = self.pick(MAPS + TABLES + ["n"] * self.chance(0.1))
        path = f"[{self.key()}]" if root in TABLES else self.step()
        path += self.step() if root == "u" or self.chance(0.1) else ""
        if self.chance(0.2):
            path = path if self.chance(0.3) else "[0]" * (1 + (root == "u"))
            return f"{root}{path} {self.pick('+*/%')}= {self.number(1)};"
        return f"{root}{path} = {self.pick([self.number] * 6 + [self.anything])(2)};"

    def fill(self, root=None, operator=None):
        root = root or self.pick(MAPS + TABLES)
        brackets, _ = self.brackets(self.pick([1, 1, 2]) if root != "t" else 1)
        tail = "[0]" if self.chance(0.1) else ""
        value = self.pick([self.number] * 8 + [self.anything, self.lambda_])(2)
        return f"{root}{brackets}{tail} {operator or self.pick(['='] * 5 + ['+='])} {value};"

    def effect(self):
        return self.pick(
            [
                lambda: f"println({self.anything(2)}, {self.string(2)});",
                lambda: f"{self.pick(MAPS)}.add({self.number(1)});",
                lambda: f"print{self.brackets(1)[0]}({self.number(1)}, {self.pick(TEXTS)});",
                lambda: (
                    f"for [v in {self.pick(MAPS)} : !(v is int)] try print(v(1)); catch (x) {{}}"
                ),
            ]
        )()

    def trap(self):
        """Shapes that chance alone seldom makes: an alias, and a lambda that outlives its pass."""
        one, other = self.random.sample(MAPS, 2)
        name, number = self.pick(NUMBERS), self.number(1)
        return self.pick(
            [
                f"{one} = {other}; {one}[i in 1..2] = {other}[i - 1] + {number};",
                f"for [{name} in 0..2] if ({name} != 2) f = x => {name} + ({number});",
            ]
        )

    def jump(self):
        jumps = ["break;", "continue;"] * 3 * self.in_loop + ["throw;"] * self.in_catch
        if not jumps and self.chance(0.6):
            return self.effect()
        jumps += [f"throw {self.anything(1)};", f"return {self.number(1)};"]
        return f"if ({self.test(1)}) {self.pick(jumps)}"

    def branch(self, depth):
        lines = [f"if ({self.test(2)}) {{", *self.block(depth)]
        if self.chance(0.3):
            lines += [f"}} else if ({self.test(1)}) {{", *self.block(depth)]
        if self.chance(0.5):
            lines += ["} else {", *self.block(depth)]
        return [*lines, "}"]

    def brackets(self, count):
        text, names = "", []
        for _ in range(count):
            if self.chance(0.1):
                text += f"[{self.range()}]"
                continue
            variables = self.random.sample(NUMBERS, self.pick([1, 1, 1, 2]))
            container = self.pick(
                [self.range(), self.range(), self.map(1), "t"][: self.pick([3, 4])]
            )
            condition = f" : {self.test(1)}" if self.chance(0.3) else ""
            text += f"[{', '.join(variables)} in {container}{condition}]"
            names += variables
        return text, names

    def range(self):
        last = self.pick(["2", "3", "n", "n-1", "i+1", "j-2", "0", "say(2)"])
        return self.pick(["0", "0", "1", "-1", "i"]) + self.pick(["..", "..."]) + last

    def loop(self, depth):
        brackets, names = self.brackets(self.pick([1, 1, 2, 3]))
        return [f"for {brackets} {{", *self.block(depth, *names, in_loop=True), "}"]

    def repeat(self, depth):
        counter = f"c{self.random.randrange(1000)}"
        body = [f"{counter} += 1;", *self.block(depth, in_loop=True)]
        test = f"{counter} < 3" + (f" && {self.test(1)}" if self.chance(0.3) else "")
        if self.chance(0.5):
            return [f"{counter} = 0;", f"while ({test}) {{", *body, "}"]
        return [f"{counter} = 0;", "do {", *body, f"}} while ({test});"]

    def attempt(self, depth):
        name = self.pick([*NUMBERS, "unread"])
        # The two sides word their faults differently.
        hide = [] if name == "unread" else [f"if ({name} is string) {name} = 9;"]
        handler = self.block(depth, name, in_catch=True)
        return ["try {", *self.block(depth), f"}} catch ({name}) {{", *hide, *handler, "}"]

    def closure(self, depth):
        name = self.pick([*FUNCTIONS, "a[i]", "b[5]"])
        is_local = name in FUNCTIONS and name not in self.locals and self.chance(0.5)
        lines = self.function(f"{'local ' * is_local}{name} = function ", "};", depth)
        self.locals |= {name} if is_local else set()
        return lines

    def lambda_(self, depth):
        if self.chance(0.5):
            return f"({self.pick(NUMBERS)} => ({self.number(depth)}))"
        with self.scope(in_loop=False, in_catch=False):
            statement = self.pick([self.assignment, self.write])() if depth > 1 else "i += 1;"
        return f"(x => {{ {statement} return {self.number(depth - 1)}; }})"

    def anything(self, depth):
        if self.chance(0.15):
            return self.pick(["nil", "unset", "2.5", f"({self.range()})"])
        return self.pick([self.number, self.test, self.string, self.map])(depth)

    def number(self, depth):
        if self.chance(self.chaos):
            return self.anything(depth)
        if depth <= 0 or self.chance(0.25):
            return self.pick([*NUMBERS, "0", "1", "2", "3", "-2", "true"])
        less = depth - 1
        return self.pick(
            [
                lambda: f"({self.number(less)} {self.pick('++--**%/')} {self.number(less)})",
                lambda: f"{self.number(less)} {self.pick('+-*')} {self.number(less)}",
                lambda: f"{self.number(less)} {self.pick('%/')} {self.pick('23')}",
                lambda: f"{self.pick([*MAPS, 't'])}[{self.pick(['0', '1', '2', 'j'])}]",
                lambda: (
                    f"{self.pick([*FUNCTIONS, 'say', *self.callable * 2])}({self.number(less)})"
                ),
                lambda: f"({self.test(less)} ? {self.number(less)} : {self.number(less)})",
                lambda: f"sum{self.brackets(1)[0]}({self.number(less)})" if less else "-i",
                lambda: f"{self.lambda_(less)}({self.number(0)})",
                lambda: self.pick(
                    [f"{self.pick(MAPS)}.count()", "s.length()", f"({self.test(less)})"]
                ),
            ]
        )()

    def test(self, depth):
        if self.chance(self.chaos):
            return self.anything(depth)
        less = max(depth - 1, 0)
        comparison = self.pick(["<", "<=", "==", "!=", ">", ">="])
        simple = [
            lambda: f"{self.number(less)} {comparison} {self.number(less)}",
            lambda: f"{self.number(less)} {comparison} {self.number(less)}",
            lambda: f"{self.pick([self.string, self.number])(0)} {comparison} {self.string(0)}",
            lambda: f"{self.pick(MAPS)}{self.step().replace('.count', '.w')} == nil",
            lambda: self.pick(
                ["true", "0", "1", "say(1)", "say(0)", "(n is int)", "(unset is nil)"]
            ),
        ]
        compound = [
            lambda: f"({self.test(less)} {self.pick(['&&', '||'])} {self.test(less)})",
            lambda: f"{self.test(less)} {self.pick(['&&', '||'])} {self.test(less)}",
            lambda: f"!({self.test(less)})",
        ]
        return self.pick(simple + compound * (depth > 0))()

    def string(self, depth):
        if depth <= 0 or self.chance(0.3):
            return self.pick(STRINGS + TEXTS)
        if self.chance(0.2):
            return f"({self.test(0)} ? {self.string(depth - 1)} : {self.string(0)})"
        parts = [self.string(depth - 1), self.pick([self.anything, self.string])(depth - 1)]
        self.random.shuffle(parts)
        return " + ".join(parts)

    def map(self, depth):
        if depth <= 0 or self.chance(0.4):
            return self.pick(MAPS)
        if self.chance(0.25):
            name = self.pick(MAPS)
            return self.pick(
                [f"{name}.keys()", f"{name}.values()", f"map[i in 0..2]({self.number(1)})"]
            )
        keys = [""] * 8 + ["1 : ", "4 : ", "-1 : ", '"w" : ', "items : "]
        draws = [self.number] * 6 + [self.anything]
        return (
            "{" + ", ".join(self.pick(keys) + self.pick(draws)(depth - 1) for _ in range(3)) + "}"
        )


class _ModelDrawer(_Drawer):
    def program(self):
        text = super().program().replace("function main() {", "function build() {")
        decisions = "x <- int(0, 3); y[0..2] <- bool(); z = y[0]; w = {true, y[1]};"
        return (
            f"use hexaly;\n{text}\n"
            f"function main() {{ with (o = hexaly.create()) {{ {decisions} build(); }} }}"
        )

    def effect(self):
        if self.chance(0.3):
            return super().effect()
        value = self.pick([self.number, self.test])(2)
        target = self.pick([*NUMBERS, "z", "w[0]", "y[1]", "a[0]", "t[1]"])
        return self.pick([f"println({value});", f"{target} {self.pick(['=', '<-'])} {value};"])

    def number(self, depth):
        return "x" if self.chance(0.05) else super().number(depth)

    def test(self, depth):
        return self.pick(["y[0]", "y[1]", "z", "w[0]"]) if self.chance(0.1) else super().test(depth)
