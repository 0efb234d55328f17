"""The assignments that make a whole container, as a comprehension or by appending in order."""

from __future__ import annotations

from lsp2py.semantics.closed.families import Families, Family
from lsp2py.semantics.closed.key_ranges import KeyRanges
from lsp2py.semantics.effects import EffectFinder
from lsp2py.semantics.flow.reaching import sets_start
from lsp2py.semantics.flow.storage import fills
from lsp2py.semantics.variables import Variable
from lsp2py.syntax import nodes as lsp
from lsp2py.syntax.outline import jumps

# The compilers of Python 3.12 and 3.13 crash on about 20 nested comprehensions.
_DEEPEST = 12


class Creations:
    def __init__(self, families: Families, ranges: KeyRanges, effects: EffectFinder) -> None:
        self.families, self.ranges, self.effects = families, ranges, effects
        self.storage, self.scopes, self.outline = ranges.storage, ranges.scopes, ranges.outline
        self.is_caught = self.storage.graph.is_caught
        self._holders: dict[Family, list[Family]] = {}
        for family in families:
            for row in families.rows(family):
                self._holders.setdefault(row, []).append(family)

    def holders_of(self, family: Family) -> list[Family]:
        return self._holders.get(family, [])

    def emptiness_matters(self, family: Family | None) -> bool:
        """Whether the program could tell an empty map of this family from none at all."""
        if family is None or not family.is_plain and family.escapes:
            return True
        holders = self.holders_of(family)
        is_counted = any(
            each.is_enumerated or each.is_shown or not each.is_plain for each in holders
        )
        return family.is_tested_for_nil or family.is_shown or len(family.paths) > 1 or is_counted

    def has_passes(self, brackets: list[lsp.Bracket], known: list[lsp.Bracket]) -> bool:
        """Whether each of `brackets` surely has a pass, given that those `known` have one."""
        for bracket in brackets:
            source, span = bracket.iterable, self.ranges.span(bracket)
            is_filled = isinstance(source, lsp.MapLiteral) and any(
                isinstance(entry.value, lsp.Literal) and entry.value.value is not None
                for entry in source.entries
            )
            is_known = any(self.ranges.are_equal(each, bracket) for each in known)
            if bracket.condition or not (is_filled or is_known or (span and span.has_members)):
                return False
        return True

    def fresh_depth(self, write: lsp.Assign) -> int | None:
        """The step from which on the assignment fills a map that did not exist before it."""
        depth = next((at for at, s in enumerate(write.steps) if isinstance(s, lsp.Bracket)), None)
        if depth is None or not fills(write):
            return None
        brackets = list(lsp.brackets_of(write))
        if len(brackets) < len(write.steps) - depth or not self._fits_comprehension(write):
            return None
        if not (
            self._finds_no_map(write) if depth == 0 else self.visits_each_key_once(write, depth)
        ):
            return None
        if any(self.ranges.span(each) is None and not each.key for each in brackets[:-1]):
            return None  # A key that comes twice would have its rows merged.
        path = self.families.path(write)
        around = [self.ranges.bracket_of(step) for step in write.steps[:depth]]
        for at in range(max(depth, 1), len(write.steps)):
            known = [*filter(None, around), *brackets[: at - depth]]
            if not self.has_passes(brackets[at - depth :], known) and any(
                map(self.emptiness_matters, path[1 : at + 1])
            ):
                return None
        return depth

    def _fits_comprehension(self, write: lsp.Assign) -> bool:
        variable = self.scopes.variables[write.root]
        if variable.needs_cell or len(write.steps) + len(self.outline.repeaters(write)) > _DEEPEST:
            return False
        parts = list(lsp.walk(*write.steps, write.value))
        if any(isinstance(each, lsp.Block) for each in parts):
            return False
        brackets = lsp.brackets_of(write)
        if any(self.scopes.variables[n].writes for b in brackets for n in lsp.variables_of(b)):
            return False
        effects = self.effects.of(*write.steps, write.value)
        if variable in effects.reads | effects.rebinds | effects.fills:
            return False
        return write.declares or not self.is_caught(write)

    def _finds_no_map(self, write: lsp.Assign) -> bool:
        variable = self.scopes.variables[write.root]
        if write.declares:
            return not variable.is_global
        return self._is_own(variable) and not self.storage.at_use(write.root).writes

    def _is_own(self, variable: Variable) -> bool:
        home = self.storage.homes.get(variable)
        return variable in self.storage.wholes and home is not None and not home.is_input

    def _loops(self, write: lsp.Assign) -> list[lsp.For] | None:
        """The loops around the only write to its variable, if they are the first to fill it."""
        variable = self.scopes.variables[write.root]
        if not self._is_own(variable):
            return None
        reached = self.storage.at_use(write.root)
        if reached.is_inherited or reached.writes not in ([], [write]):
            return None
        routine = self.storage.graph.routine_of[write]
        if routine in self.storage.graph.reach(routine):
            return None
        around = list(self.outline.ancestors(write))
        loops = self.outline.repeaters(write)
        if any(isinstance(each, lsp.Lambda) for each in around):
            return None
        fors = [loop for loop in loops if isinstance(loop, lsp.For)]
        return fors if len(fors) == len(loops) else None

    def visits_each_key_once(self, write: lsp.Assign, depth: int) -> bool:
        """Whether the first `depth` keys are the variables of all the ranges around the write."""
        if (loops := self._loops(write)) is None:
            return False
        brackets = {bracket for loop in loops for bracket in loop.brackets}
        keys = [self.ranges.bracket_of(step) for step in write.steps[:depth]]
        is_ranged = all(isinstance(each.iterable, lsp.Range) for each in brackets)
        return is_ranged and len(keys) == len(brackets) and set(keys) == brackets

    def appends(self, write: lsp.Assign, fresh_depth: int | None) -> bool:
        """Whether each pass of `for [i in 0...n]` comes to this write of `x[i]`, once."""
        if sets_start(write) or not fills(write) or (len(write.steps) > 1 and fresh_depth != 1):
            return False
        if not self.visits_each_key_once(write, 1) or self.is_caught(write):
            return False
        loop = next(n for n in self.outline.ancestors(write) if isinstance(n, lsp.For))
        span = self.ranges.span(bracket := loop.brackets[0])
        statements = loop.body.statements if isinstance(loop.body, lsp.Block) else (loop.body,)
        if not (span and span.is_from_zero) or bracket.condition or write not in statements:
            return False
        return not any(jumps(each, "continue") for each in statements[: statements.index(write)])
