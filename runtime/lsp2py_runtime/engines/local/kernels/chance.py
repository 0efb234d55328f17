"""Random numbers, from the search's own seed."""

from __future__ import annotations

import math

from lsp2py_runtime.engines.local.native.primitives import (
    high_product,
    kernel,
    wrapping_multiply_add,
)
from lsp2py_runtime.engines.local.state import Search


@kernel
def random_below(search: Search, count: int) -> int:
    # Knuth's linear congruential generator. Only its upper bits are good, and only they are used.
    state = wrapping_multiply_add(search.random_state, 6364136223846793005, 1442695040888963407)
    search.random_state = state
    return high_product(state, count)


@kernel
def random_fraction(search: Search) -> float:
    return random_below(search, 2**53) / 2.0**53


@kernel
def happens(search: Search, probability: float) -> bool:
    return random_fraction(search) < probability


@kernel
def coin(search: Search) -> bool:
    return random_below(search, 2) == 1


@kernel
def random_stride(search: Search, longest: float) -> int:
    """A nonzero whole step in either direction. Each order of magnitude is as likely."""
    size = int(min(math.exp(random_fraction(search) * math.log(longest + 1.0)), 2.0**62))
    return size if coin(search) else -size
