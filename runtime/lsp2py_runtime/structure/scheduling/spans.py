"""Slots that span several tasks, as when a job holds a pallet from its first task to its last."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace

from lsp2py_runtime.ir.builder import Builder
from lsp2py_runtime.model.ops import Op
from lsp2py_runtime.structure.scheduling.layout import ResourceLayout
from lsp2py_runtime.structure.scheduling.parts import MachineSlot


def with_stand_ins(
    builder: Builder, layout: ResourceLayout, spans: Iterable[MachineSlot]
) -> ResourceLayout:
    """Each span becomes a task of its own, with a free length, that constraints make cover it."""
    constraints, stand_ins = list(layout.other_constraints), {}
    for span in spans:
        times = span.start.bounds._replace(high=span.end.bounds.high)
        start = builder.leaf(Op.INT, None, times)
        length = builder.leaf(Op.INT, None, times._replace(low=0, high=times.high - times.low))
        stand_ins[span] = own = MachineSlot(start, builder.linear([(1, start), (1, length)]))
        constraints += [
            builder.apply(Op.LEQ, own.start, span.start),
            builder.apply(Op.LEQ, span.end, own.end),
        ]
        if span.start.op is not Op.MIN:
            constraints.append(builder.apply(Op.LEQ, span.start, own.start))
    machines = [
        replace(machine, slots=[stand_ins.get(slot, slot) for slot in machine.slots])
        for machine in layout.machines
    ]
    resources = [
        replace(each, uses=[x._replace(slot=stand_ins.get(x.slot, x.slot)) for x in each.uses])
        for each in layout.resources
    ]
    return ResourceLayout(machines, resources, constraints)
