"""From a closed model to the problem that engines solve, with its bounds."""

from __future__ import annotations

import threading
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress

from lsp2py_runtime.base.garbage import collector_paused
from lsp2py_runtime.ir.builder import Builder
from lsp2py_runtime.ir.decisions import Decisions
from lsp2py_runtime.ir.loops import Loops
from lsp2py_runtime.ir.problem import Problem
from lsp2py_runtime.ir.rows import with_rows
from lsp2py_runtime.ir.simplify import Simplifier
from lsp2py_runtime.ir.terms import Term
from lsp2py_runtime.model.formulation import Formulation
from lsp2py_runtime.model.ops import Op
from lsp2py_runtime.model.types import Number
from lsp2py_runtime.structure.cheap_bounds import lowest_costs
from lsp2py_runtime.structure.scheduling.recognition import Scheduling

# With more, recognising a schedule takes long enough for a time limit or Ctrl-C to come first.
_MANY_CONSTRAINTS = 10_000
_SECONDS_BETWEEN_CHECKPOINTS = 0.05


def analyse(
    formulation: Formulation,
    floors: Sequence[Number | None] = (),
    checkpoint: Callable[[], None] = lambda: None,
    with_bounds: bool = True,
) -> tuple[Problem, Decisions]:
    """Simplify a model. A cost with a floor gains nothing by going below it."""
    with collector_paused():
        simplifier = _simplified(formulation, checkpoint)
        builder, decisions = simplifier.builder, simplifier.decisions
        costs, floored = [], set()
        for index, objective in enumerate(formulation.objectives):
            builder.origin = objective.node
            cost = simplifier.term(objective.node)
            if objective.maximize:
                cost = _negated(simplifier.loops, cost)
            floor = floors[index] if index < len(floors) else None
            if floor is not None and floor > cost.bounds.low:
                cost = builder.apply(Op.MAX, cost, builder.constant(floor))
                floored.add(index)
            costs.append(cost)
        made = _conjuncts([*simplifier.constraints(), *decisions.constraints])
        constraints = with_rows(made, simplifier.rows)
        lowest = lowest_costs(costs, constraints, checkpoint) if with_bounds else []
    builder.checkpoint = lambda: None
    problem = Problem(
        decisions.terms,
        constraints,
        costs,
        simplifier.loops,
        frozenset(floored),
        lowest,
        simplifier.magnified,
    )
    if len(made) > _MANY_CONSTRAINTS:
        with collector_paused():
            _wait_for(lambda: problem.analysis(Scheduling).lowest_cost, checkpoint)
    return problem, decisions


def _simplified(formulation: Formulation, checkpoint: Callable[[], None]) -> Simplifier:
    """What the called functions may write is known only once the others have been traced."""
    barred: set[object] = set()
    while True:
        builder = Builder()
        builder.checkpoint = checkpoint
        simplifier = Simplifier(formulation, builder, barred)
        if not (unstable := simplifier.unstable_functions()):
            return simplifier
        barred = barred | unstable


def _wait_for(work: Callable[[], object], checkpoint: Callable[[], None]) -> None:
    """Do work that has no checkpoints in a thread, which is left to finish if one raises."""

    def attempt() -> None:
        # The work fills caches. Whoever reads an empty one meets the error again.
        with suppress(Exception):
            work()

    thread = threading.Thread(target=attempt, name="analysis", daemon=True)
    thread.start()
    while thread.is_alive():
        thread.join(_SECONDS_BETWEEN_CHECKPOINTS)
        checkpoint()


def _negated(loops: Loops, term: Term) -> Term:
    if term.op is not Op.LINEAR:
        return loops.builder.linear([(-1, term)])
    weights = (-weight for weight in term.data.coefficients)
    return loops.builder.linear(zip(weights, term.operands, strict=True), -term.data.constant)


def _conjuncts(terms: Iterable[Term]) -> list[Term]:
    """The constraints with each `and` split, without repeats and without those that always hold."""
    found: dict[Term, None] = {}
    pending, conjunction = list(terms)[::-1], Op.AND
    while pending:
        term = pending.pop()
        if term.op is conjunction and term not in found:
            pending += term.operands[::-1]
        found[term] = None
    return [t for t in found if t.op is not conjunction and (t.partial or t.bounds.low < 1)]
