"""Noting the lists and sets that a search passes through, for the exact engine to recombine."""

from __future__ import annotations

from collections import deque

from lsp2py_runtime.engines.local import tuning
from lsp2py_runtime.engines.local.searcher import Searcher
from lsp2py_runtime.engines.protocol import Sample
from lsp2py_runtime.model.ops import Op
from lsp2py_runtime.structure.separable import Separable


class Sampler:
    def __init__(self, searcher: Searcher, separable: Separable, samples: deque[Sample]) -> None:
        self._searcher, self._samples = searcher, samples
        self._kinds = {x.data: k for k, kind in enumerate(separable.kinds) for x in kind.members}
        self._is_ordered = separable.family.members[0].op is Op.LIST
        self._seen: set[Sample] = set()

    def sample(self) -> None:
        if len(self._seen) > tuning.MOST_REMEMBERED_SAMPLES:
            self._seen.clear()
        for place, items in enumerate(self._searcher.current().values()):
            sample = (self._kinds[place], tuple(items if self._is_ordered else sorted(items)))
            if items and sample not in self._seen:
                self._seen.add(sample)
                self._samples.append(sample)
