"""The names of a random program, and what is known of them at the place being drawn."""

from contextlib import contextmanager
from dataclasses import dataclass

# They clash under snake case, with Python's names, and with those that a translation brings.
NAMES = (  # noqa: SIM905
    "nbItems nb_items NbItems NB_ITEMS maxLoad max_load aB a_b AB data Data m variables state "
    "State file result self type id len range str sorted enumerate lambda lambda_ _ X x N l O I ls "
    "dict item value key values items time_limit timeLimit cost w2 W2 dataclass Any next zip def "
    "e f build_model read_input total weight demand seen best i_2 k2 stop"
).split()
COUNTS = {
    "int": 4,
    "bool": 1,
    "real": 1,
    "text": 2,
    "maybe": 2,
    "argument": 2,
    "table": 4,
    "grid": 2,
    "records": 1,
    "function": 2,
    "stream": 1,
    "object": 2,
    "term": 3,
    "choices": 2,
    "terms": 1,
    "position": 1,
    "tour": 1,
}


@dataclass(frozen=True)
class Shape:
    """The keys that a map surely has once it is set, and the iterator that gives them."""

    keys: tuple
    iterable: str

    @property
    def is_array(self):
        return self.keys[0] == "0" and self.iterable[0] == "0"


@dataclass(frozen=True)
class Helper:
    call: str
    parameters: tuple
    result: str
    phase: str
    needs: frozenset


class Scope:
    def __init__(self, random):
        self.random, self.pick = random, random.choice
        names = iter(random.sample(NAMES, sum(COUNTS.values()) + 1))
        self.names = {kind: [next(names) for _ in range(count)] for kind, count in COUNTS.items()}
        # It is set first, and never again.
        self.size_name, self.size = next(names), self.pick([2, 3, 3])
        shapes = [self._shape(), self._shape(), self._from(0)]
        maps = [name for kind in ("table", "grid", "records") for name in self.names[kind]]
        self.shapes = {name: self.pick(shapes) for name in maps}
        self.shapes |= {x: self.pick(shapes) for x in self.names["choices"] + self.names["terms"]}
        self.row_shape = self.pick(shapes)
        self.collection = self.pick(["list", "list", "set"])
        # The fields of the objects that hold an int.
        self.fields = ["size", "maxLoad", self.pick(["max_load", *["name", "value", "list"] * 3])]
        # "plain", "model" while a model is open, or "solved".
        self.phase = "plain"
        self.set_globals, self.locals = set(), set()
        # The shape whose keys a loop variable runs over.
        self.ranging = {}
        self.in_loop = False
        self.result = None
        self.helpers, self.declarations = [], []
        # The globals that are surely set at each `return` of the function being drawn.
        self.exits = []

    def _from(self, first):
        n = self.size_name
        spellings = {
            0: [f"0...{n}", f"0..{n}-1", f"0..{self.size - 1}"],
            1: [f"1..{n}", f"1...{n}+1"],
            -1: [f"-1...{n}-1"],
        }
        return Shape(tuple(map(str, range(first, first + self.size))), self.pick(spellings[first]))

    def _shape(self):
        listed = [("7", "0", "2"), ("2", "1", "0"), ("10", "9", "-3"), ('"b"', '"a"', '"B"')]
        if self.chance(0.25):
            return Shape(keys := self.pick(listed), "{" + ", ".join(keys) + "}")
        return self._from(self.pick([0, 0, 0, 0, 1, 1, -1]))

    def chance(self, probability):
        return self.random.random() < probability

    def first_of(self, *draws):
        """One of the draws that are possible here. The others give None."""
        for draw in self.random.sample(draws, len(draws)):
            if (drawn := draw()) is not None:
                return drawn
        return None

    def known(self, kind):
        """A name of this kind that is surely set, if there is one."""
        names = [x for x in self.names[kind] if x in self.locals or x in self.set_globals]
        return self.pick(names) if names else None

    def target(self, kind):
        return self.pick(
            [each for each in self.names[kind] if each not in self.ranging] or ["spare"]
        )

    def assigned(self, name, may_declare=True):
        """The start of a statement that sets `name`. Its right side must be drawn before."""
        if name in self.locals:
            return name
        if may_declare and self.chance(0.2):
            self.locals.add(name)
            return f"local {name}"
        self.set_globals.add(name)
        return name

    @contextmanager
    def nested(self, *declared, **changes):
        """A block that may not run, so that what it sets is not sure afterwards."""
        saved = {
            name: getattr(self, name) for name in ("set_globals", "locals", "ranging", *changes)
        }
        self.set_globals, self.locals = {*self.set_globals}, {*self.locals, *declared}
        self.ranging = {k: v for k, v in self.ranging.items() if k not in declared}
        vars(self).update(changes)
        yield
        vars(self).update(saved)

    def loop_variable(self, is_int=True):
        """Often it hides a global."""
        names = ["i", "j", "k", "i", "j"] + self.names["int"][:2] * is_int
        free = [each for each in names if each not in self.locals]
        return self.pick(free) if free else f"v{len(self.locals)}"

    @contextmanager
    def over(self, shape, **changes):
        """Inside an iterator over the keys of `shape`."""
        name = self.loop_variable(shape.keys[0][0] != '"')
        with self.nested(name, **changes):
            self.ranging[name] = shape
            yield name, f"[{name} in {shape.iterable}]"
