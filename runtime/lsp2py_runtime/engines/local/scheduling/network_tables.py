"""From a temporal network to the records that the kernels read."""

from __future__ import annotations

from typing import Any

import numpy as np

from lsp2py_runtime.engines.local.compile.network import Network
from lsp2py_runtime.engines.local.jit.records import Int32, Vector
from lsp2py_runtime.engines.local.scheduling.network_state import (
    ArcRecord,
    Branch,
    DisjunctionRecord,
    Incidence,
    NodeRecord,
    OrderedItem,
    TrailEntry,
)
from lsp2py_runtime.engines.local.state import NONE
from lsp2py_runtime.structure.scheduling.schedule import UNBOUND
from lsp2py_runtime.structure.scheduling.temporal import ORIGIN, Lag, TemporalNetwork, TimePoint

_TRAIL_ENTRIES_A_NODE = 400


class TimingTables:
    def __init__(self, network: Network) -> None:
        self._temporal = temporal = network.problem.analysis(TemporalNetwork)
        alternatives = [lags for disjunction in temporal.disjunctions for lags in disjunction]
        fixed = [*temporal.lags, *_lags_of_lengths(temporal)]
        self._arcs = self._arc_records([*fixed, *(lag for lags in alternatives for lag in lags)])
        self._arcs.array["is_active"][: len(fixed)] = True
        first_arcs = np.cumsum([len(fixed), *map(len, alternatives)])
        ends = np.cumsum([0, *map(len, temporal.disjunctions)])
        self._disjunctions = Vector.of_columns(
            DisjunctionRecord,
            len(ends) - 1,
            first_alternative=ends[:-1],
            end_alternative=ends[1:],
            chosen=NONE,
        )
        sources, targets = self._arcs.array["source"], self._arcs.array["target"]
        owners = np.repeat(np.arange(len(ends) - 1), np.diff(first_arcs[ends]))
        both_ends = np.concatenate([sources[len(fixed) :], targets[len(fixed) :]])
        self._nodes = self._node_records(fixed)
        self._shared = {
            "calendars": Vector.of(
                int, np.concatenate([[0], *(x - x.min() for x in temporal.calendars)])
            ),
            "first_arcs": Vector.of(Int32, first_arcs),
            "arcs_out": self._incidence(sources, np.arange(len(sources))),
            "arcs_in": self._incidence(targets, np.arange(len(targets))),
            "disjunctions_at": self._incidence(both_ends, np.tile(owners, 2)),
            "component_count": int(self._nodes.array["component"].max()) + 1,
            "has_makespan": bool(temporal.makespan),
            "items": _items(temporal, network),
        }

    def _least(self, point: TimePoint) -> int:
        """The offset, with the least that its calendar adds."""
        is_plain = point.calendar is None
        return point.offset + (
            0 if is_plain else int(self._temporal.calendars[point.calendar or 0].min())
        )

    def _arc_records(self, lags: list[Lag]) -> Vector[ArcRecord]:
        starts = np.cumsum([1, *map(len, self._temporal.calendars)])
        return Vector.of_columns(
            ArcRecord,
            len(lags),
            source=[lag.source.node for lag in lags],
            target=[lag.target for lag in lags],
            calendar=[
                NONE if x.source.calendar is None else starts[x.source.calendar] for x in lags
            ],
            lag=[self._least(lag.source) for lag in lags],
        )

    def _node_records(self, fixed: list[Lag]) -> Vector[NodeRecord]:
        nodes = self._temporal.nodes
        records = Vector.of_columns(
            NodeRecord,
            len(nodes),
            low=[node.low for node in nodes],
            high=[node.high for node in nodes],
            tail=UNBOUND,
            decision=[node.decision.data if node.decision else NONE for node in nodes],
            start=[node.start for node in nodes],
            component=_components(len(nodes), fixed),
        )
        tails = records.array["tail"]
        for point in self._temporal.makespan:
            tails[point.node] = max(tails[point.node], self._least(point))
        return records

    def _incidence(self, nodes: Any, items: Any) -> Incidence:
        pairs = np.unique(np.stack([nodes, items], axis=1), axis=0)
        first = np.searchsorted(pairs[:, 0], np.arange(len(self._nodes) + 1))
        return Incidence(first=Vector.of(Int32, first), items=Vector.of(Int32, pairs[:, 1]))

    def fields(self) -> dict[str, Any]:
        """For one thread's `Timing`."""
        nodes, disjunctions = len(self._nodes), len(self._disjunctions)
        return self._shared | {
            "nodes": self._nodes.copy(),
            "arcs": self._arcs.copy(),
            "disjunctions": self._disjunctions.copy(),
            "item_order": Vector.of(
                Int32, np.arange(sum(map(len, self._temporal.orders.values())))
            ),
            "by_time": Vector.of(Int32, np.arange(nodes)),
            "queue": Vector.zeros(Int32, nodes),
            "trail": Vector.zeros(TrailEntry, _TRAIL_ENTRIES_A_NODE * nodes),
            "branches": Vector.zeros(Branch, disjunctions + 1),
            "open": Vector.zeros(Int32, disjunctions),
            "ruined": Vector.zeros(Int32, nodes),
        }


def _lags_of_lengths(temporal: TemporalNetwork) -> list[Lag]:
    """The domain of a length ties its end to its start."""
    lags = []
    for end, node in enumerate(temporal.nodes):
        if node.decision and node.start != ORIGIN:
            shortest, longest = map(int, node.decision.bounds)
            lags += [
                Lag(TimePoint(node.start, shortest), end),
                Lag(TimePoint(end, -longest), node.start),
            ]
    return lags


def _components(count: int, lags: list[Lag]) -> Any:
    """By union-find. The origin joins nothing."""
    parents = list(range(count))

    def root(node: int) -> int:
        while parents[node] != node:
            parents[node] = parents[parents[node]]
            node = parents[node]
        return node

    for lag in lags:
        if ORIGIN not in (lag.source.node, lag.target):
            parents[root(lag.source.node)] = root(lag.target)
    return np.unique(list(map(root, range(count))), return_inverse=True)[1]


def _items(temporal: TemporalNetwork, network: Network) -> Vector[OrderedItem]:
    rows = [
        {
            "collection": network.collections.index_of[order],
            "element": element,
            "start": start.node,
            "end": end.node,
            "start_offset": start.offset,
            "end_offset": end.offset,
        }
        for order, spans in temporal.orders.items()
        for element, (start, end) in enumerate(spans)
    ]
    return Vector.of_rows(OrderedItem, rows)
