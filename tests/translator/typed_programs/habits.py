"""The ways in which people fill and read maps, with the slips that LSP forgives and Python not.

Each habit has variables of its own, which keep their values from one use of it to the next.
"""

from translator.typed_programs.statements import Statements


class Habits(Statements):
    def __init__(self, random):
        super().__init__(random)
        habits = [
            *(self.changing_bound, self.triangle, self.counted_fill, self.interrupted_fill),
            *(self.running_total, self.grouping, self.flags, self.odd_keys, self.whole_map),
            *(self.words, self.recursion, self.function_value, self.made_by_function),
            *(self.reassigned_iterator, self.nested_json),
        ]
        self.draws += random.sample(habits, self.pick([0, 1, 2, 3])) * 3
        habits = [self.real_decision, self.changed_array, self.empty_sum]
        habits += [self.intervals, self.undefined_element]
        self.model_draws += random.sample(habits, self.pick([0, 3]))

    def one(self, *forms):
        return self.pick(forms)

    def small(self):
        return self.one("0", "1", "2", "3", self.size_name, f"abs({self.int(0)}) % 4")

    def declare(self, name, *lines):
        if not any(f"function {name}(" in each[0] for each in self.declarations):
            self.declarations.append([*lines])

    def observe(self, name, key=None):
        """A use of a map that may be unset, or lack the key."""
        key = key or self.one("0", "1", "2", "-1", f"{self.size_name}-1", self.any_key())
        use = self.one(
            f"print({name});",
            f"print({name}.count());",
            f"print({name}[{key}]);",
            f"print({name}[{key}] == {self.one('nil', '1')});",
            f"if ({name}[{key}] != nil) print({name}[{key}]);",
            f"for [index, held in {name}] print(index, held);",
            f"for [index in {self.one('0..3', '-1..1', '1..2')}] print({name}[index]);",
            f"for [index in 0...{name}.count()] print({name}[index{self.one('', '-1', '+1')}]);",
        )
        return f"if ({name} != nil) {{ {use} }}" if self.chance(0.5) else use

    def start(self, name):
        return self.one([], [f"{name} = {{}};"], [f"{name} = {{}};"])

    def changing_bound(self):
        """One spelling of a range stands for two ranges."""
        first, second = self.one("1", "2", "3"), self.small()
        again = self.one(
            [], [], [f"sized[p in {self.one('0', '1')}...bound] = 5;"], ["sized[bound] = 6;"]
        )
        key = self.one("bound - 1", "bound - 2", "bound", None)
        lines = [f"bound = {first};", "sized[p in 0...bound] = p;", f"bound = {second};", *again]
        read = self.one("for [p in 0...bound] print(sized[p]);", *[self.observe("sized", key)] * 2)
        return [*lines, read]

    def triangle(self):
        n = self.size_name
        inner = self.one("0...p", "0..p", f"p+1...{n}", f"0...{n} : p != q", "0...0")
        lines = [f"pairs[p in 0...{n}][q in {inner}] = p + q;"]
        if self.chance(0.4):
            lines = [f"for [p in 0...{n}][q in {inner}] {{ pairs[p][q] = p; pairs[q][p] = q; }}"]
        row = f"pairs[{self.pick('01')}]"
        shown = self.one(self.observe("pairs"), f"if ({row} != nil) {{ {self.observe(row)} }}")
        return [*self.start("pairs"), *lines, f"if (pairs != nil) {{ {shown} }}"]

    def counted_fill(self):
        step = self.one("filled += 1;", "filled = filled + 1;", "filled += 2;")
        body = self.random.sample([f"counted[filled] = {self.int(0)};", step], 2)
        loop = self.one("while (filled < 3)", "for [p in 0..2]")
        first = [*self.start("counted"), f"filled = {self.one('0', '0', '1', '-1')};"]
        return [*first, f"{loop} {{", *body, "}", self.observe("counted")]

    def interrupted_fill(self):
        jump = f"if (p == {self.pick('12')}) {self.one('continue;', 'break;', 'print(p);')}"
        write = self.one(
            "gappy[p] = p;", "if (p != 1) gappy[p] = 7;", "gappy[p][q in 0...p+1] = q;"
        )
        body = self.random.sample([jump, write], 2)
        return [*self.start("gappy"), "for [p in 0..3] {", *body, "}", self.observe("gappy")]

    def running_total(self):
        n = self.size_name
        lines = self.one(
            ["totals[0] = 1;", f"totals[p in 1..{n}] = totals[p-1] + p;"],
            [f"totals[p in 0...{n}] = p == 0 ? 1 : totals[p-1] + p;"],
            [f"totals[p in 0...{n}] = 1;", f"totals[p in 0...{n}] = totals[p-1] == nil ? 5 : p;"],
            [f"totals[p in 0...{n}] = 0;", f"for [p in 0..4] totals[p % {n}] += p;"],
            [f"totals[p in 0...{n}] = p;", f"totals[p in 0...{n}] = totals[{n}-1-p];"],
        )
        return [*lines, self.observe("totals")]

    def grouping(self):
        key = self.one("p % 2", "(5 - p) % 3", '"k" + p % 2', "p < 2", "p / 2")
        body = self.one(
            [f"if (groups[{key}] == nil) groups[{key}] = {{}};", f"groups[{key}].add(p);"],
            [f"groups[{key}][p] = 1;"],
            [f"groups[{key}] = {{p, groups[{key}] == nil}};"],
        )
        return ["groups = {};", "for [p in {3, 0, 2, 1}] {", *body, "}", self.observe("groups")]

    def flags(self):
        test = self.one("== 1", "!= nil", "!= true", "== nil")
        lines = self.one(["linked[p in 0..2] = {};"], ["linked[p in 0..2][p] = false;"])
        lines += [f"linked[{self.pick('012')}][{self.pick('012')}] = true;" for _ in range(2)]
        return [*lines, f"for [p in 0..2][q in 0..2 : linked[p][q] {test}] print(p, q);"]

    def odd_keys(self):
        keys = ["1", "true", "1.0", "2.5", "-1", "10", '"1"', '"10"', '"b"', "4 / 2", self.text(0)]
        lines = [f"keyed[{x}] = {self.anything(0)};" for x in self.random.sample(keys, 2)]
        return ["keyed = {};", *lines, self.observe("keyed", self.pick(keys))]

    def whole_map(self):
        if (name := self.known("table")) is None:
            return None
        whole = self.one(name, f"{name}.values()")
        return [f"print({self.one('sum', 'min', 'max', 'count')}({whole}));"]

    def words(self):
        use = self.one(
            "print(parts[0] == 4, parts[1] < parts[0], parts[0] + 1);",
            "print(parts[1].toInt() + 1, parts[0].toDouble() / 8);",
            f"print({self.text(0)}.substring(0, 0), parts[2].substring(1));",
            "named[part in parts] = part.length(); print(named, named[4]);",
            "parts.add(5); for [part in parts] print(part + 1);",
            self.observe("parts"),
        )
        return ['parts = "4,10,x y".split(",");', use]

    def recursion(self):
        """A global that looks like scratch is shared by the nested calls."""
        local = self.one("", "", "local ")
        self.declare(
            "descend",
            "function descend(level) {",
            "if (level <= 0) return 0;",
            self.one(f"{local}scratch = level;", f"{local}scratch[p in 0...level] = level;"),
            "level = descend(level - 1);",
            "print(scratch); return level + 1;",
            "}",
        )
        return [f"print(descend({self.small()}), {self.one('scratch', '0')});"]

    def function_value(self):
        self.declare(
            "bump",
            "function bump(by) {",
            "bumped = (bumped == nil ? 0 : bumped) + by;",
            "return bumped;",
            "}",
        )
        self.declare("applied", "function applied(action) {", "return action(1) + action(2);", "}")
        return [
            self.one(
                "print(applied(bump), bumped);",
                "actions = {bump, by => by}; print(actions[0](2), bumped);",
                "print(bumped, bump(1), bumped);",
                'print("" + bumped + bump(1) + bumped);',
                "bumped = 1; bumped += bump(2); print(bumped);",
                "bumped = 0; ordered[bumped] = bump(1); print(ordered);",
                "bumped = 2; for [p in 0...bumped : bump(1) < 5] print(p, bumped);",
            )
        ]

    def made_by_function(self):
        start = self.one("local made;", "local made = {};", "made = {};", "")
        fill = self.one("made[p in 0...extent] = extent;", "for [p in 1..extent] made[p] = p;")
        self.declare("make", "function make(extent) {", start, fill, "return made;", "}")
        calls = [f"former = make({self.pick('123')});", f"latter = make({self.small()});"]
        return [*calls, self.observe("former"), "print(latter);"]

    def reassigned_iterator(self):
        head = self.one("p in 0..2", "p in {2, 0}", "q, p in {5, 6}")
        after = self.one("print(p);", "if (p == nil) p = 1; print(p + 1);", "")
        return [
            f"for [{head}] {{",
            "p -= 1;",
            "shifted[p] = p;",
            "}",
            after,
            self.observe("shifted"),
        ]

    def nested_json(self):
        self.uses.add("json")
        text = (
            r'"{\"z\": [3, null, 2.0], \"a\": {\"10\": 1, \"9\": true}, \"n\": \"2\", \"e\": []}"'
        )
        use = self.one(
            self.observe("document.z"),
            self.observe('document["a"]', self.one('"9"', "9", '"" + 10')),
            self.observe("document.e"),
            self.observe("document", '"n"'),
            "print(document.n == 2, document.n + 1, document.z[2] + 1, document.z[0] / 2);",
            "document.z[5] = 1; document.e.add(2); document.b.c = 3; print(document);",
        )
        return [f"document = json.deserialize({text});", use]

    def real_decision(self):
        return ["share <- float(0, 2);", f"constraint share / {self.pick('24')} <= {self.term(1)};"]

    def intervals(self):
        keys = self.one("0..2", "0..2", "1..3")
        index = self.known("position") if keys == "0..2" else None
        made = self.one("tasks[p in {}] <- {};", "for [p in {}] tasks[p] <- {};")
        use = self.one(
            f"constraint length(tasks[{index or 1}]) <= {self.term(0)};",
            "for [p in 1..1] constraint end(tasks[p]) <= start(tasks[p + 1]);",
            f"constraint max[task in tasks](end(task)) >= {self.int(0)};",
        )
        self.set_globals.add("tasks")
        return [made.format(keys, f"interval(0, 5 + abs({self.int(0)}))"), use]

    def undefined_element(self):
        """The index may leave the array, in a branch that is taken or not."""
        if (index := self.known("position")) is None:
            return None
        read = f"edges[{index} {self.pick('+-')} 1]"
        value = self.one(read, f"({index} == 1 ? {read} : 0)", f"max({read}, {self.term(0)})")
        return ["edges[p in 0..1] = p + 4;", f"constraint {value} <= {self.int(0)};"]

    def changed_array(self):
        """The model sees a map as it is when an expression indexes it."""
        if (index := self.known("position")) is None:
            return None
        change = self.one(
            "prices[0] += 1;", "prices = {7, 8, p};", "other = prices; other[1] = p;", ""
        )
        body = self.random.sample([f"constraint prices[{index}] >= p;", change], 2)
        return ["prices[p in 0..2] = p * p;", "for [p in 0..1] {", *body, "}"]

    def empty_sum(self):
        """With no operand it is a plain number."""
        test = self.one("false", "p > 0", self.bool(0))
        total = f"{self.one('sum', 'or')}[p in 0..1 : {test}]({self.condition(0)})"
        return [
            self.one(
                f"constraint {total} <= 1;", f"constraint !({total} == 0) || {self.condition(0)};"
            )
        ]
