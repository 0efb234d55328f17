"""Classes, and what programs do with their objects."""

from translator.typed_programs.habits import Habits


class Classes(Habits):
    def __init__(self, random):
        super().__init__(random)
        self.has_classes = self.chance(0.25)
        self.kinds = self.pick([["Box"]] * 3 + [["Box", "bigBox"]])
        self.methods = []
        if self.has_classes:
            uses = [self.use_object, self.method, self.many_objects, self.loose_field, self.holder]
            self.draws += [self.new_object] * 3 + random.sample(uses, 3) * 2
            self.model_draws.append(self.modelled_field)

    def known(self, kind):
        if kind == "object" and "this" in self.locals and self.chance(0.7):
            return "this"
        return super().known(kind)

    def classes(self):
        """These methods may run at any time, so they read only what may be nil."""
        if not self.has_classes:
            return []
        name, third = self.target("maybe"), self.fields[2]
        effect = self.one("", f"{name} = this.size;", f"print({name});", "Box.made += 1;")
        first = self.one("", "", "print(this.size);", "this.spare = this.size;", f"print({name});")
        lines = [
            "class Box {",
            f"size; maxLoad = {self.one('1', '2 * 3')}; {third} = 0; parts = {{}};",
            "spare; marks; choice; static made = 0;",
            f"constructor(size) {{ {first} this.size = size; Box.made += 1; }}",
            f"grow(by) {{ this.size += by; this.parts.add(by); {effect} return this.size; }}",
            "static twice(value) { return 2 * value; }",
            *(line for each in self.methods for line in each),
            "}",
            "class shelf { held; kept = -1; weigh() { return this.held.size + this.kept; } }",
        ]
        heir = [
            "class bigBox extends Box {",
            f"constructor(size) {{ super(size + 1); this.{third} = Box.twice(size); }}",
            f"override grow(by) {{ return super.grow(by) - this.{third}; }}",
            "}",
        ]
        return lines + heir * ("bigBox" in self.kinds)

    def made(self):
        return f"new {self.pick(self.kinds)}({self.int(0)})"

    def new_object(self):
        made = self.chance(0.3) and self.known("object") or self.made()
        return [f"{self.assigned(self.target('object'))} = {made};"]

    def use_object(self):
        if (name := self.known("object")) is None:
            return None
        shown = [f"{name}.parts", f"{name}.parts[{self.any_key()}]", "Box.made", "Box.twice(2)"]
        shown += [f"{name} is {self.kinds[-1]}"] * self.chance(0.3)
        values = self.random.sample([f"{name}.grow({self.int(0)})", self.pick(shown)], 2)
        return [f"println({', '.join(values)});"]

    def method(self):
        """It is drawn at its only call."""
        owner, argument = self.known("object"), self.int(0)
        if owner is None or self.is_deep or len(self.methods) >= 2:
            return None
        name, parameter = ("doStep", "check")[len(self.methods)], self.pick(self.names["int"])
        self.methods.append(declared := [f"{name}({parameter}) {{"])
        result = self.one("nothing", "int")
        lines, sure = self.function_body(["this", parameter], result, 2, depth=self.depth + 1)
        declared += [*lines, "}"]
        self.set_globals |= sure
        call = f"{owner}.{name}({argument})"
        return [f"{call};" if result == "nothing" else f"print({call});"]

    def many_objects(self):
        made = self.one(self.made(), self.known("object") or self.made())
        fill = self.one(
            f"boxes[p in {self.one('0..2', '1..2')}] = {made};",
            f"boxes = {{}}; for [p in 0..2] boxes.add({made});",
            f"boxes = {{{made}, {self.made()}, {self.made()}}};",
        )
        field = self.pick(self.fields)
        change = self.one(f"boxes[1].{field} = 5;", f"boxes[2].{field} += 1;", "boxes[1].grow(1);")
        return [fill, change, f"for [box in boxes] print(box.{field});"]

    def loose_field(self):
        """It starts as nil."""
        if (name := self.known("object")) is None:
            return None
        return self.one(
            [f"print({name}.spare);", f"{name}.spare = {self.maybe(0)};"],
            [
                f"if ({name}.spare == nil) {name}.spare = {self.text(0)};",
                f"print({name}.spare + 1);",
            ],
            [f"{name}.marks[{self.any_key()}] = 3;", self.observe(f"{name}.marks")],
            [f"{name}.marks[p in 0...{self.small()}] = p;", self.observe(f"{name}.marks")],
            [f"{name}.parts[{self.any_key()}] = 3;", self.observe(f"{name}.parts")],
        )

    def holder(self):
        held = self.known("object") or self.made()
        change = self.one("rack.held.size = 4;", "rack.kept -= 1;", "rack.held.parts[2] = 1;")
        return ["rack = new shelf();", f"rack.held = {held};", change, "print(rack.weigh());"]

    def modelled_field(self):
        if (name := self.known("object")) is None:
            return None
        return [f"{name}.choice <- int(0, 3);", f"constraint {name}.choice <= {self.term(1)};"]
