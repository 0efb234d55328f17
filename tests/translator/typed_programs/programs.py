"""Whole random programs: a life cycle, and perhaps classes and a module."""

from typing import NamedTuple

from translator.typed_programs.classes import Classes
from translator.typed_programs.scope import Helper

FILES = {"numbers.txt": "4 -1 2 0 7\n3 1 1 5 2 6\n"}


class Case(NamedTuple):
    text: str
    # The text of the module `library`, if the program uses it.
    library: str | None = None
    arguments: tuple[tuple[str, object], ...] = ()

    @property
    def words(self):
        return [f"{name}={str(value).lower()}" for name, value in self.arguments]


def typed_program(random):
    return _Program(random).case()


class _Program(Classes):
    def __init__(self, random):
        super().__init__(random)
        self.has_library = self.chance(0.1)
        self.draws += [self.labelled] * self.chance(0.15)
        self.draws += [self.use_library] * 2 * self.has_library

    def labelled(self):
        """The command line decides the type."""
        default = self.one("", 'if (label == nil) label = "7";', "if (label == nil) label = 7;")
        return [
            default,
            self.one(
                'print(label, "-" + label);',
                'print(label == 7, label == "7");',
                "if (label != nil) print(label + 1);",
            ),
        ]

    def case(self):
        n = self.size_name
        sizing = self.pick([f"{n} = {self.size};"] * 2 + [f"if ({n} == nil) {n} = {self.size};"])
        life_cycle = self.pick([self.classic, self.classic, self.with_optimizer, self.plain])
        head = life_cycle(sizing)
        lines = [f"use {name};" for name in sorted(self.uses)]
        lines += ["use library;", "use twice as doubled from library;"] * self.has_library
        lines += [line for each in self.declarations for line in each]
        text = "\n".join(lines + self.classes() + head)
        given = [x for x in self.names["argument"] if f"({x} == nil)" in text and self.chance(0.5)]
        arguments = [(name, self.pick([0, 1, 4])) for name in given]
        if "label" in text and self.chance(0.7):
            arguments.append(("label", self.pick(["a7", 7, 2.5, True])))
        library = self.library() if self.has_library else None
        return Case(text, library, tuple(arguments))

    def step(self, name, count, first=(), last=list):
        """A function of the life cycle. What it surely sets is there for the next."""
        with self.nested(locals=set()):
            lines = [*first, *self.statements(count), *last()]
            sure = self.set_globals
        self.set_globals = sure
        return [f"function {name}() {{", *lines, "}"]

    def some(self):
        return self.pick([1, 2, 2, 3])

    def summary(self):
        kinds = ("int", "int", "table", "table", "grid", "text", "real", "bool")
        shown = [x for kind in kinds if (x := self.known(kind)) and self.chance(0.4)]
        shown += filter(None, [self.solution(), self.place()])
        lines = ["println({});".format(', " ", '.join(shown))]
        if self.phase == "solved" and (tour := self.known("tour")):
            lines.append(f"for [visit in {tour}.value] print(visit);")
        if self.phase == "solved" and "tasks" in self.set_globals:
            lines.append("for [task in tasks] print(task.value.start, task.value.end);")
        return lines

    def objective(self):
        return [f"{self.pick(['minimize', 'maximize'])} {self.term(1)};"]

    def start_values(self):
        decision = self.chance(0.5) and self.decision()
        return [f"{decision}.value = {self.one('0', 'false')};"] if decision else []

    def modelling(self):
        return [*self.decide(), *self.decide(), *self.statements(self.some()), *self.objective()]

    def plain(self, sizing):
        return self.step("main", self.some() + 3, [sizing], self.summary)

    def classic(self, sizing):
        lines = self.step("input", self.some(), [sizing])
        self.phase = "model"
        lines += self.step("model", 0, last=self.modelling)
        self.phase = "plain"
        if self.chance(0.5):
            limit = self.pick(["lsTimeLimit", "hxTimeLimit"])
            setting = self.pick(
                [f"if ({limit} == nil) {limit} = 20;", f"{limit} = abs({self.int(0)});"]
            )
            lines += self.step(
                "param", self.pick([0, 0, 1]), last=lambda: [setting, *self.start_values()]
            )
        self.phase = "solved"
        if self.chance(0.15):
            with self.nested():
                lines += self.step("display", 1)
        return lines + self.step("output", self.pick([1, 2]), last=self.summary)

    def with_optimizer(self, sizing):
        self.uses.add("hexaly")
        functions = []

        def solving():
            lines = []
            with self.nested("opt", phase="model"):
                if self.chance(0.5):
                    functions.extend(self.step("model", 0, last=self.modelling))
                lines += ["model();"] if functions else self.modelling()
                lines += [
                    "opt.model.close();",
                    *self.start_values(),
                    *["opt.param.timeLimit = 3;"] * self.chance(0.5),
                ]
                self.phase = "solved"
                if self.chance(0.3):
                    callback = ['opt.addCallback("TIME_TICKED", (solver, event) => {']
                    lines += [*callback, *self.block(), "});"]
                lines += ["opt.solve();", *self.statements(1), *self.summary()]
            lines = ["with (opt = hexaly.create()) {", *lines, "}"]
            return ["for [attempt in 0..1] {", *lines, "}"] if self.chance(0.3) else lines

        main = self.step("main", self.some(), [sizing], solving)
        return functions + main

    def use_library(self):
        """The module has globals of the same names as the program's."""
        shared, table = self.names["int"][0], self.known("table")
        self.helpers.append(
            Helper("library.nextTicket", (("int", ""),), "int", "plain", frozenset())
        )
        forms = [
            f"print(library.nextTicket({self.int(0)}), library.{shared});",
            f"library.{shared} = {self.int(0)};",
            f"print(doubled({self.int(0)}), library.seenValues);",
            f"library.nextTicket(1); library.seenValues[{self.any_key()}] = 8;",
        ]
        return [self.pick(forms + [f"library.mark({table}); print({table});"] * bool(table))]

    def library(self):
        shared = self.names["int"][0]
        return (
            "function nextTicket(by) {\n"
            f"if ({shared} == nil) {{ {shared} = 0; }}\nif (seenValues == nil) seenValues = {{}};\n"
            f"{shared} += by; seenValues.add(by); return {shared};\n}}\n"
            "function twice(number) { return 2 * number; }\n"
            f"function mark(marked) {{ marked[{self.pick(['0', '-1', '4'])}] = 6; }}"
        )
