"""The value of a term once the modes are chosen: a number, or a start plus a number."""

from __future__ import annotations

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from lsp2py_runtime.ir.batch_evaluator import BatchEvaluator, NotEvaluable, Numbers
from lsp2py_runtime.ir.evaluate import apply_scalar
from lsp2py_runtime.ir.terms import Term, reachable
from lsp2py_runtime.model.ops import DECISIONS, Op
from lsp2py_runtime.structure.scheduling.choices import Choice, Choices
from lsp2py_runtime.structure.scheduling.roles import Definition, Exemptions, Roles

Options = Mapping[Choice, int]
# The starts and choices that a term depends on.
Support = frozenset[Term | Choice]

_NOTHING: Support = frozenset()
# Anything deeper or wider is no time of one or two tasks.
_DEEPEST = 24
_WIDEST = 600
_SCALARS = frozenset(
    {Op.PROD, Op.MIN, Op.MAX, Op.ABS, Op.MOD, Op.QUOTIENT, Op.IIF, Op.LINEAR, Op.AT}
    | {Op.NOT, Op.AND, Op.OR, Op.XOR, Op.EQ, Op.NEQ, Op.LEQ, Op.LT}
    | {Op.DIV, Op.CEIL, Op.FLOOR, Op.ROUND, Op.POW, Op.SQRT}
)


class Moment(NamedTuple):
    start: Term | None
    offset: int


class Moments:
    def __init__(self, roles: Roles, choices: Choices) -> None:
        self._roles, self._choices = roles, choices
        self._supports: dict[Term, Support | None] = {}
        self._read: dict[Term, Choice] = {}
        # Whether something was settled that a solution might have otherwise, such as a free length.
        self.has_assumed = False

    def support(self, term: Term, depth: int = 0) -> Support | None:
        """None if the term depends on anything else."""
        if term.op is Op.CONSTANT or term.op is Op.TABLE:
            return _NOTHING
        if term not in self._supports:
            # A definition may lead back here.
            self._supports[term] = None
            self._supports[term] = self._find_support(term, depth) if depth < _DEEPEST else None
        return self._supports[term]

    def _find_support(self, term: Term, depth: int) -> Support | None:
        parts = list(term.operands)
        if term in self._roles.starts:
            return frozenset([term])
        if term in self._roles.lengths:
            parts += filter(None, [self._roles.free_lengths.get(term)])
            for value, _, exemptions in self._roles.definitions.get(term, ()):
                parts += [value, *(each for each, _ in exemptions)]
        elif choice := self._choices.read_by(term):
            self._read[term] = choice
            return frozenset([choice])
        elif term.op not in _SCALARS or term.op in DECISIONS or term.lengths:
            return None
        found: set[Term | Choice] = set()
        for part in parts:
            if (support := self.support(part, depth + 1)) is None or len(found) > _WIDEST:
                return None
            found |= support
        return frozenset(found)

    def number(self, term: Term, options: Options) -> int | None:
        moment = self.at(term, options)
        return moment.offset if moment and moment.start is None else None

    def is_exempt(self, exemptions: Exemptions, options: Options) -> bool | None:
        values = [self.number(term, options) for term, _ in exemptions]
        if None in values:
            return None
        return any(value == wanted for value, (_, wanted) in zip(values, exemptions, strict=True))

    def definition(self, length: Term, options: Options) -> Definition | None:
        for definition in self._roles.definitions.get(length, ()):
            if self.is_exempt(definition.exemptions, options) is False:
                return definition
        return None

    def at(self, term: Term, options: Options) -> Moment | None:
        """For a term that has a support. None if it is undefined, or is no such sum."""
        op = term.op
        if op is Op.CONSTANT:
            return None if term.partial else Moment(None, term.data)
        if term in self._roles.starts:
            return Moment(term, 0)
        if op is Op.LINEAR and not term.is_double:
            return self._sum(term, options)
        if choice := self._read.get(term):
            option = options.get(choice, choice.options[0] if len(choice.options) == 1 else None)
            return None if option is None else Moment(None, choice.value(term, option))
        if op is Op.INT:
            if definition := self.definition(term, options):
                return self.at(definition.value, options)
            self.has_assumed = True
            return Moment(None, int(term.bounds.low))
        if op is Op.IIF:
            condition = self.number(term.operands[0], options)
            return None if condition is None else self.at(term.operands[2 - condition], options)
        if op is Op.AT:
            return self._entry(term, options)
        moments = [self.at(operand, options) for operand in term.operands]
        known = [moment for moment in moments if moment]
        if len(known) < len(moments):
            return None
        if any(moment.start for moment in known):
            return _extreme(op, known)
        value = apply_scalar(term, *(moment.offset for moment in known))
        return None if value is None else Moment(None, value)  # type: ignore[arg-type]

    def curve(self, term: Term, start: Term, options: Options) -> Numbers | None:
        """The values of a term of one task, over the domain of its start. NaN is undefined."""
        times = np.arange(start.bounds.low, start.bounds.high + 1, dtype=float)
        given: dict[Term, Numbers | None] = {start: times}
        for step in reachable([term]):
            if step in self._roles.lengths and (definition := self.definition(step, options)):
                given[step] = self.curve(definition.value, start, options)
            elif step in self._roles.lengths or step in self._read:
                number = self.number(step, options)
                given[step] = None if number is None else np.array(number, float)
        if any(each is None for each in given.values()):
            return None
        try:
            return np.broadcast_to(BatchEvaluator(given).value(term), times.shape).astype(float)
        except NotEvaluable:
            return None

    def _sum(self, term: Term, options: Options) -> Moment | None:
        start, offset = None, term.data.constant
        for weight, operand in zip(term.data.coefficients, term.operands, strict=True):
            if (moment := self.at(operand, options)) is None:
                return None
            if moment.start and weight:
                if start or weight != 1:
                    return None
                start = moment.start
            offset += weight * moment.offset
        return Moment(start, offset)

    def _entry(self, term: Term, options: Options) -> Moment | None:
        entries = term.operands[0].data
        for index in term.operands[1:]:
            position = self.number(index, options)
            if position is None or not 0 <= position < len(entries):
                return None
            entries = entries[position]
        return Moment(None, entries.item())


def _extreme(op: Op, moments: list[Moment]) -> Moment | None:
    """The one time that no number beside it can outdo, as in the hull of optional intervals."""
    times = [moment for moment in moments if moment.start]
    start, offset = times[0]
    if len(times) > 1 or start is None:
        return None
    others = [moment.offset for moment in moments if moment.start is None]
    if op is Op.MAX and all(other <= start.bounds.low + offset for other in others):
        return times[0]
    if op is Op.MIN and all(other >= start.bounds.high + offset for other in others):
        return times[0]
    return None
