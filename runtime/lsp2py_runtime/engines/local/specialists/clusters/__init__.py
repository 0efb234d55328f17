"""k-means."""

from __future__ import annotations

import math
from collections.abc import Sequence
from functools import partial

import numpy as np

from lsp2py_runtime.engines.local.jit.library import Kernels
from lsp2py_runtime.engines.local.jit.records import Int32, Vector
from lsp2py_runtime.engines.local.searcher import Searcher, make_rng
from lsp2py_runtime.engines.local.specialists.clusters.state import Clustering
from lsp2py_runtime.engines.local.specialists.common.cycles import KernelSearch, grouped, owners_in
from lsp2py_runtime.engines.local.specialists.protocol import Specialist, SpecialistSearch
from lsp2py_runtime.model.types import Value
from lsp2py_runtime.structure.patterns.clusters import Clusters, find_clusters
from lsp2py_runtime.structure.patterns.context import RecognitionContext


def recognise(context: RecognitionContext) -> Specialist | None:
    if (clusters := find_clusters(context)) is None:
        return None
    return Specialist.of(
        context, "clusters", partial(_make_search, clusters), clusters.has_all_costs
    )


def _make_search(clusters: Clusters, kernels: Kernels, searcher: Searcher) -> SpecialistSearch:
    (size, dimensions), points = clusters.points.shape, clusters.points
    decisions = [member.data for member in clusters.family.members]
    seeds = points[searcher.random.sample(range(size), len(decisions))]
    owners = (np.square(seeds).sum(axis=1) - 2 * points @ seeds.T).argmin(axis=1)
    clustering = Clustering(
        dimensions=dimensions,
        points=Vector.of(float, points.ravel()),
        noise=1e-24 * float(np.square(points).max(initial=0)),
        owners=Vector.of(Int32, owners),
        sizes=Vector.zeros(float, len(decisions)),
        means=Vector.zeros(float, len(decisions) * dimensions),
        distances=Vector.zeros(float, len(decisions)),
        kept=Vector.of(Int32, owners),
        kept_cost=math.inf,
        best=Vector.of(Int32, owners),
        best_cost=math.inf,
        improvements=1,
        rng=make_rng(searcher.random),
    )
    kernels.call("kernels.consider", clustering)

    def go_to(values: Sequence[Value]) -> None:
        clustering.owners.array[:] = owners_in([values[place] for place in decisions], size)
        kernels.call("kernels.consider", clustering)

    return KernelSearch(
        kernels, clustering, lambda: grouped(clustering.best.array.tolist(), decisions), go_to
    )
