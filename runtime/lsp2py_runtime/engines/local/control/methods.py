"""Which methods a model gets."""

from __future__ import annotations

from collections.abc import Callable, Sequence

from lsp2py_runtime.engines.local.control.annealer import (
    Annealer,
    IteratedDescent,
    TargetAnnealer,
    suits_descents,
)
from lsp2py_runtime.engines.local.control.jumper import Jumper, can_jump
from lsp2py_runtime.engines.local.control.method import Method
from lsp2py_runtime.engines.local.control.rounds import route_counter
from lsp2py_runtime.engines.local.control.scheduler import Scheduler, schedule_operators
from lsp2py_runtime.engines.local.control.shared_incumbent import SharedIncumbent
from lsp2py_runtime.engines.local.control.specialist_runner import SpecialistRunner
from lsp2py_runtime.engines.local.searcher import Searcher
from lsp2py_runtime.engines.local.specialists.protocol import Specialist
from lsp2py_runtime.ir.calls import costly_calls


def methods_for(
    searcher: Searcher,
    incumbent: SharedIncumbent,
    checkpoint: Callable[[], None],
    specialists: Sequence[Specialist],
) -> list[Method]:
    """The most promising comes first. One that is alone has the thread to itself."""
    annealer, network = Annealer(searcher, incumbent, checkpoint), searcher.network
    if costly_calls(network.problem, network.externals.graph):
        from lsp2py_runtime.engines.local.control.emulation import SurrogateSearch, can_emulate

        return [
            SurrogateSearch(searcher, incumbent, checkpoint) if can_emulate(network) else annealer
        ]
    runners = [
        SpecialistRunner(each, searcher, incumbent, checkpoint, annealer.repair)
        for each in specialists
    ]
    methods: list[Method] = [*runners]
    if operators := schedule_operators(network.problem, specialists):
        for runner in runners:
            runner.has_rival = True
        methods += [Scheduler(each, searcher, incumbent, checkpoint) for each in operators]
    if can_jump(searcher):
        methods.append(Jumper(searcher, incumbent, checkpoint))
    if len(searcher.search.floats):
        methods += _float_methods(annealer, searcher, incumbent, checkpoint)
    methods.append(annealer)
    if suits_descents(searcher) and not any(each.is_whole for each in specialists):
        methods.append(IteratedDescent(searcher, incumbent, checkpoint))
    # Rounds that count routes close them in a way of their own.
    if searcher.search.target.kind and route_counter(searcher) is None:
        methods.append(TargetAnnealer(searcher, incumbent, checkpoint))
    return methods


def _float_methods(
    annealer: Annealer,
    searcher: Searcher,
    incumbent: SharedIncumbent,
    checkpoint: Callable[[], None],
) -> list[Method]:
    from lsp2py_runtime.engines.local.control.hopping import BasinHopping
    from lsp2py_runtime.engines.local.control.polisher import Polisher
    from lsp2py_runtime.engines.local.smooth.subproblem import FloatPart

    if not searcher.network.problem.analysis(FloatPart).is_worth_a_tape:
        return []
    annealer.conclude = Polisher(searcher, incumbent, checkpoint).polish
    return [BasinHopping(searcher, incumbent, checkpoint)]
