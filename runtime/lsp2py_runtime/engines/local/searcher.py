"""One thread's state over the shared network, and the way solutions get in and out of it."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from random import Random

import numpy as np

from lsp2py_runtime.engines.local import tuning
from lsp2py_runtime.engines.local.compile.cardinalities import cardinality_tables
from lsp2py_runtime.engines.local.compile.memory import Words, from_word, to_word
from lsp2py_runtime.engines.local.compile.network import Network
from lsp2py_runtime.engines.local.compile.owner_costs import owner_cost_tables
from lsp2py_runtime.engines.local.jit.records import Int32, Vector, address_of
from lsp2py_runtime.engines.local.neighbourhoods import make_arms
from lsp2py_runtime.engines.local.pool import Pool
from lsp2py_runtime.engines.local.starts import conforming
from lsp2py_runtime.engines.local.state import (
    NONE,
    Annealing,
    Change,
    Deferral,
    Outcomes,
    RandomGenerator,
    Search,
    Target,
)
from lsp2py_runtime.model.types import Number, Value

# Lower is better: the number of violated constraints, then the costs if there is none.
Rank = tuple[int, tuple[Number, ...]]


def _converted_decisions(network: Network) -> list[int]:
    """Those whose word is not their value."""
    cells = network.shared["cells"].array[: len(network.decisions)]
    found: list[int] = np.flatnonzero(cells["is_double"] | (cells["collection"] != NONE)).tolist()
    return found


@dataclass(frozen=True)
class Snapshot:
    """A copy of a search's best solution."""

    network: Network
    rank: Rank
    words: Words

    def values(self) -> list[Value]:
        decisions = self.network.decisions
        values: list[Value] = self.words[: len(decisions)].tolist()
        for index in _converted_decisions(self.network):
            term = decisions[index]
            values[index] = from_word(self.words, values[index], term.is_double, len(term.lengths))
        return values


class Searcher:
    def __init__(self, network: Network, seed: str, start: Sequence[Value]) -> None:
        self.network = network
        self.start = start
        self.random = Random(seed)
        self.pool = Pool[Snapshot]()
        self.search = _blank_search(network, make_rng(self.random))
        network.externals.searches[address_of(self.search)] = self.search
        self.call("solutions.prime")
        self.load(start)

    def twin(self) -> Searcher:
        """Another search over the same network, at this one's best solution."""
        return Searcher(self.network, str(self.random.random()), self.snapshot().values())

    def call(self, entry: str, *integers: int) -> int:
        return self.network.kernels.call(entry, self.search, *integers)

    def run(self, moves: int) -> None:
        self.call("anneal.run", moves)

    def load(self, values: Sequence[Value]) -> None:
        """Make a solution the current and the best one."""
        network, best = self.network, self.search.best.array
        values = conforming(values, network, self.random)
        tables = network.collections
        placed = {k: v for rooms in tables.shared_rooms for k, v in rooms.place(values).items()}
        for index in _converted_decisions(network):
            if (term := network.decisions[index]).lengths:
                sequence, items = placed.get(index) or tables.sequence_of(term), values[index]
                best[sequence : sequence + 1 + len(items)] = (len(items), *items)
                values[index] = sequence
            else:
                values[index] = to_word(values[index], True)
        best[: len(values)] = values
        self.return_to_best()

    def adopt(self, snapshot: Snapshot) -> None:
        if any(rooms.is_crowded(snapshot.words) for rooms in self.network.collections.shared_rooms):
            self.load(snapshot.values())
            return
        self.search.best.array[:] = snapshot.words
        self.return_to_best()

    def adopt_best_of(self, *snapshots: Snapshot) -> None:
        self.adopt(min(snapshots, key=lambda snapshot: snapshot.rank))

    def return_to_best(self) -> None:
        self.call("solutions.load_best")

    @property
    def best_rank(self) -> Rank:
        search, memory = self.search, self.search.memory.array
        if search.best_violated_count:
            return search.best_violated_count, ()
        goals = search.goals.array[["best", "is_double"]].tolist()
        return 0, tuple(from_word(memory, word, is_double, 0) for word, is_double in goals)

    @property
    def is_first_cost_lowest(self) -> bool:
        violated, costs = self.best_rank
        return not violated and bool(costs[0] <= self.search.goals.array["lowest"][0])

    def snapshot(self) -> Snapshot:
        return Snapshot(self.network, self.best_rank, self.search.best.array.copy())

    def current(self) -> Snapshot:
        """The solution that the search is at, with no rank."""
        words = self.search.memory.array[: len(self.search.best)].copy()
        return Snapshot(self.network, (len(self.search.constraints) + 1, ()), words)


def make_rng(random: Random) -> RandomGenerator:
    shares = (np.arange(tuning.THRESHOLD_QUANTILES) + 0.5) / tuning.THRESHOLD_QUANTILES
    return RandomGenerator(state=random.getrandbits(63), thresholds=Vector(-np.log(shares)))


def _blank_deferral(network: Network) -> Deferral:
    cells, is_late = network.shared["cells"].array, network.is_late_constraint
    return Deferral(
        is_useful=not is_late.all() and (cells["first_late_edge"] < cells["end_edge"]).any(),
        has_late_constraints=is_late.any(),
        changes=Vector.zeros(Change, len(cells)),
        is_listed=Vector.zeros(Int32, len(cells)),
        outcomes=Vector.zeros(Outcomes, tuning.VIOLATION_CLASSES),
    )


def _blank_search(network: Network, rng: RandomGenerator) -> Search:
    cells, constraints = network.shared["cells"], len(network.constraints)
    levels = int(cells.array["level"].max(initial=0)) + 1
    decisions = len(network.decisions)
    longest = max((family.size for family in network.collections.families), default=0)
    changes = 2**17 + 16 * (len(cells) + len(network.shared["edges"])) + 128 * longest
    return Search(
        **network.shared | {"collections": network.shared["collections"].copy()},
        scratch=network.scratch,
        rest_cell=network.rest_cell,
        lowest_rest=network.lowest_rest,
        memory=Vector(network.layout.fresh_memory()),
        journal=Vector.zeros(Change, min(changes, 2**24)),
        move=1,
        stage=1,
        first_stage=1,
        spare_items=Vector.zeros(int, 2 * longest + 2),
        next_waiting=Vector.zeros(Int32, len(cells)),
        first_waiting=Vector.zeros(Int32, levels),
        waiting_levels=Vector.zeros(int, levels // 64 + 1),
        constraints=network.constraints.copy(),
        goals=network.goals.copy(),
        change_samples=Vector.zeros(float, len(network.goals) * tuning.CHANGE_SAMPLES),
        violated=Vector.zeros(Int32, constraints),
        repriced=Vector.zeros(Int32, constraints),
        collection_gains=Vector.zeros(float, len(network.shared["collections"])),
        vacated_place=NONE,
        last_handed_over=Vector.zeros(int, longest),
        best=Vector.zeros(int, network.collections.end_of_decisions if longest else decisions),
        last_changed=Vector.zeros(int, decisions),
        unsaved=Vector.zeros(Int32, decisions),
        saved_at=1,
        arms=make_arms(network),
        roulette=Vector.zeros(Int32, tuning.ROULETTE_SLOTS),
        annealing=Annealing(),
        recreation=network.recreation.fresh_state(constraints),
        target=Target(kind=network.target_kind, first=network.first_target),
        deferral=_blank_deferral(network),
        cardinalities=network.derived(cardinality_tables),
        owner_costs=network.derived(owner_cost_tables),
        rng=rng,
    )
