"""Model expressions for the reference interpreter: functions from an assignment to a value.

Two models count as the same if they have the same decisions, and their constraints and objectives
take the same values under a few fixed assignments.
"""

import math
import random
from functools import cache, partial, reduce
from unittest.mock import ANY

from translator.reference_values import (
    Table,
    TooLong,
    arithmetic,
    compare,
    is_number,
    require,
    table_of,
)

# A solve ends with the first of these.
ASSIGNMENTS = range(3)


class Undefined(TooLong):
    """An index is out of range. A constraint may be undefined, but `.value` may not."""


class MixedModels(TooLong):
    """A fault of the source. The runtime may meet it earlier, so the program is not judged."""


class Span:
    """The value of an interval."""

    def __init__(self, start, end):
        self.members = {"start": start, "end": end}


@cache
def drawn(kind, domain, rank, assignment):
    """The value of a model's decision number `rank`."""
    dice = random.Random(1000 * assignment + rank)
    if kind in ("list", "set"):
        members = dice.sample(range(*domain), dice.randint(1, *domain))
        return tuple(members if kind == "list" else sorted(members))
    if kind == "interval":
        return Span(*sorted(dice.randint(*domain) for _ in range(2)))
    low, high = domain or (0, 1)
    return (
        low + (high - low) * dice.randint(0, 4) / 4 if kind == "float" else dice.randint(low, high)
    )


class Term:
    """`value` takes the number of an assignment, and the arguments of the lambdas around."""

    def __init__(self, value, sides=None, models=frozenset()):
        self.value = value
        # The models that it is known to have decisions of.
        self.models = models
        # Of a comparison. Its truth alone would hide most changes.
        self.sides = sides

    def observed(self):
        gap = self.sides and apply(lambda a, b: abs(a - b), *self.sides)
        gaps = list(map(gap.defined, ASSIGNMENTS)) if gap else ANY
        return list(map(self.defined, ASSIGNMENTS)), gaps

    def defined(self, assignment):
        try:
            return self.value(assignment, {})
        except Undefined:
            return None

    def solved(self):
        value = self.value(ASSIGNMENTS[0], {})
        if isinstance(value, Span):
            return value
        return table_of(value) if isinstance(value, tuple) else value + 0


def any_term(*values):
    return any(isinstance(each, Term) for each in values)


def term_of(value):
    """A map joins the model as it is at this moment."""
    if isinstance(value, Term):
        return value
    if isinstance(value, range):
        return Term(lambda *_: tuple(value))
    if isinstance(value, Table):
        require(value.keys() == list(range(len(value.entries))))
        return apply(lambda *elements: elements, *map(value.get, value.keys()))
    require(is_number(value))
    return Term(lambda *_: value)


def apply(function, *operands):
    terms = [term_of(each) for each in operands]
    models = frozenset().union(*(each.models for each in terms))
    return Term(lambda *state: function(*(each.value(*state) for each in terms)), models=models)


def operation(operator, left, right):
    if isinstance(left, str) or isinstance(right, str):
        raise TooLong  # The text of an expression is not specified.
    if operator in "+-*/%":
        return apply(lambda a, b: arithmetic(operator, a, b), left, right)
    truth = apply(lambda a, b: compare(operator, a, b), left, right)
    return Term(truth.value, (left, right), truth.models)


def element(array, index):
    def pick(values, at):
        if not isinstance(values, tuple):
            raise TooLong
        if not 0 <= at < len(values):
            raise Undefined
        return values[at]

    return apply(pick, array, index)


def choice(test, then, otherwise):
    test, *branches = map(term_of, (test, then, otherwise))
    return Term(lambda *state: branches[0 if test.value(*state) else 1].value(*state))


def over_lambda(fold, domain, function):
    """The lambda runs once, now, on an argument that stands for every element."""
    domain, argument = term_of(domain), object()
    body = term_of(function(Term(lambda _, arguments: arguments[argument])))

    def value(assignment, arguments):
        elements = domain.value(assignment, arguments)
        return fold(*(body.value(assignment, {**arguments, argument: x}) for x in elements))

    return Term(value)


def _extreme(pick):
    def extreme(*values):
        require(values)
        if any(each != each for each in values):
            return math.nan
        return float(pick(values)) if float in map(type, values) else int(pick(values))

    return extreme


def _whole(rounding):
    def whole(number):
        require(math.isfinite(number))
        return int(rounding(number))

    return whole


def _power(base, exponent):
    if not 0 <= exponent <= 3 or exponent % 1 or abs(base) > 1e4:
        raise TooLong
    return float(base) ** exponent


AGGREGATES = {
    "sum": lambda *values: reduce(lambda a, b: arithmetic("+", a, b), values, 0),
    "min": _extreme(min),
    "max": _extreme(max),
    "or": lambda *values: any(values),
    "and": lambda *values: all(values),
}
SCALARS = {
    "abs": abs,
    "floor": _whole(math.floor),
    "ceil": _whole(math.ceil),
    "round": _whole(lambda x: math.copysign(math.floor(abs(x) + 0.5), x)),
    "sqrt": lambda x: math.sqrt(x) if x >= 0 else math.nan,
    "pow": _power,
}

OF_INTERVALS = {
    "start": lambda span: span.members["start"],
    "end": lambda span: span.members["end"],
    "length": lambda span: span.members["end"] - span.members["start"],
}
DECISIONS = ("bool", "int", "float", "list", "set", "interval")


class Model:
    def __init__(self):
        self.decisions, self.constraints, self.objectives = [], [], []
        self.start = []
        self.is_open = True

    def decide(self, kind, *domain):
        require(self.is_open and all(map(is_number, domain)))
        require(domain[0] >= 1 if len(domain) == 1 else not domain or domain[0] <= domain[1])
        rank = len(self.decisions)
        self.decisions.append((kind, domain))
        self.start.append(None)
        made = Term(lambda assignment, _: drawn(kind, domain, rank, assignment), models={self})
        made.start_at = partial(self.start.__setitem__, rank)
        return made

    def state(self, keyword, value):
        require(self.is_open)
        stated = self.constraints if keyword == "constraint" else self.objectives
        if (term := term_of(value)).models - {self}:
            raise MixedModels
        stated.append((keyword, term))

    def close(self):
        require(self.objectives)
        self.is_open = False

    def observed(self):
        stated = self.constraints + self.objectives
        return (
            self.decisions,
            [*self.start],
            [(keyword, *term.observed()) for keyword, term in stated],
        )
