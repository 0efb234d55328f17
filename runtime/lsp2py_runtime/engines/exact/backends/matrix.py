"""A linear program as arrays, and the safe bounds that hold for it under any scaling."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from lsp2py_runtime.engines.exact.backends.affine import Affine
from lsp2py_runtime.engines.exact.backends.program import SolverProgram
from lsp2py_runtime.model.bounds import Bounds
from lsp2py_runtime.model.types import Number

Vector = NDArray[np.float64]
Indices = NDArray[np.intp]
Row = tuple[Affine, Bounds]

# A sum below this share of the sizes of its addends is taken for rounding.
CANCELLATION = 1e-11
# A term that cannot move its row by this share of the row's limit is left out.
_NEGLIGIBLE_TERM = 2.0**-40
_ROUNDING = 2.0**-48


@dataclass(frozen=True)
class Matrix:
    """Minimise `costs @ x + offset`, with x and each row's sum between their limits."""

    rows: Indices
    columns: Indices
    entries: Vector
    row_low: Vector
    row_high: Vector
    low: Vector
    high: Vector
    is_integer: NDArray[np.bool_]
    costs: Vector
    offset: float

    @property
    def has_integers(self) -> bool:
        return bool(self.is_integer.any())

    def by_row(self, values: Vector) -> Vector:
        """The sums of values that go with the entries."""
        return np.bincount(self.rows, values, len(self.row_low)).astype(float)

    def by_column(self, values: Vector) -> Vector:
        return np.bincount(self.columns, values, len(self.low)).astype(float)

    def cost(self, point: Vector) -> float:
        return math.fsum(self.costs * point) + self.offset

    def cost_size(self, point: Vector) -> float:
        """The magnitude of the cost's addends, before any of them cancel."""
        return float(np.abs(self.costs * point).sum()) + abs(self.offset)

    def holds(self, point: Vector, share: float) -> bool:
        """Whether no row is off by more than a share of the size of its terms."""
        terms = self.entries * point[self.columns]
        sums, room = self.by_row(terms), share * self.by_row(np.abs(terms))
        return bool(np.all((sums >= self.row_low - room) & (sums <= self.row_high + room)))

    def dual_bound(self, prices: Vector) -> float:
        """A safe bound from any dual values (Neumaier and Shcherbina). Poor ones only weaken it."""
        sides = np.where(prices > 0, self.row_low, self.row_high)
        prices = np.where(np.isfinite(sides), prices, 0.0)
        charges = self.entries * prices[self.rows]
        reduced = self.costs - self.by_column(charges)
        sizes = np.abs(self.costs) + self.by_column(np.abs(charges))
        reduced[np.abs(reduced) <= CANCELLATION * sizes] = 0.0
        ends = np.where(reduced > 0, self.low, self.high)
        weights, values = np.append(prices, reduced), np.append(sides, ends)
        parts = weights[weights != 0] * values[weights != 0]
        total = math.fsum([*parts, self.offset])
        is_rounding = math.isfinite(total) and abs(total) <= _ROUNDING * np.abs(parts).sum()
        return 0.0 if is_rounding else total

    def without_costs(self) -> Matrix:
        return replace(self, costs=np.zeros_like(self.costs), offset=0.0)

    def elastic(self) -> Matrix:
        """The elastic LP, which minimises total violation. Its duals can certify infeasibility."""
        count, width = len(self.row_low), len(self.low)
        zeros = np.zeros(2 * count)
        return replace(
            self,
            rows=np.append(self.rows, np.repeat(np.arange(count), 2)),
            columns=np.append(self.columns, width + np.arange(2 * count)),
            entries=np.append(self.entries, np.tile([1.0, -1.0], count)),
            low=np.append(self.low, zeros),
            high=np.append(self.high, zeros + np.inf),
            is_integer=np.zeros(width + 2 * count, dtype=bool),
            costs=np.append(np.zeros(width), zeros + 1),
            offset=0.0,
        )


def matrix_of(
    program: SolverProgram, rows: Iterable[Row], objective: Affine, narrowed: Mapping[int, Bounds]
) -> Matrix | None:
    """None if one row alone cannot hold. Fixed variables appear in no row and no cost."""
    domains = [narrowed.get(v, domain) for v, domain in enumerate(program.domains)]
    is_integer = [x.low < x.high and v not in program.continuous for v, x in enumerate(domains)]
    booleans = {v for v, domain in enumerate(domains) if is_integer[v] and domain == (0, 1)}
    kept: list[tuple[dict[int, Number], Bounds]] = []
    for form, span in rows:
        if (row := _reduced(form, span, domains)) is None:
            return None
        if row[1] != (-math.inf, math.inf):
            kept.append(_tightened(*row, domains, booleans))
    terms, settled = _split(objective, domains)
    costs = np.zeros(len(domains))
    costs[list(terms)] = list(terms.values())
    return Matrix(
        rows=np.repeat(np.arange(len(kept)), np.array([len(row) for row, _ in kept], np.intp)),
        columns=np.array([variable for row, _ in kept for variable in row], np.intp),
        entries=np.array([entry for row, _ in kept for entry in row.values()], float),
        row_low=np.array([span.low for _, span in kept], float),
        row_high=np.array([span.high for _, span in kept], float),
        low=np.array([domain.low for domain in domains], float),
        high=np.array([domain.high for domain in domains], float),
        is_integer=np.array(is_integer),
        costs=costs,
        offset=math.fsum(settled),
    )


def _split(form: Affine, domains: list[Bounds]) -> tuple[dict[int, Number], list[Number]]:
    """The terms that vary, and the values of the rest."""
    terms, settled = {}, [form.constant]
    for variable, weight in form.terms.items():
        low, high = domains[variable]
        if low == high:
            settled.append(weight * low)
        elif weight:
            terms[variable] = weight
    return terms, settled


def _reduced(
    form: Affine, span: Bounds, domains: list[Bounds]
) -> tuple[dict[int, Number], Bounds] | None:
    """A row without constants, negligible terms and redundant limits. None if it cannot hold."""
    terms, settled = _split(form, domains)
    low, high = (_cancelled([end, *(-x for x in settled)]) for end in span)
    least = [weight * domains[v][weight < 0] for v, weight in terms.items()]
    most = [weight * domains[v][weight > 0] for v, weight in terms.items()]
    if _cancelled([*least, -high]) > 0 or _cancelled([*most, -low]) < 0:
        return None
    low = -math.inf if low <= math.fsum(least) else low
    high = math.inf if high >= math.fsum(most) else high
    if (limit := min(abs(low), abs(high))) < math.inf:
        for variable, down, up in zip(list(terms), least, most, strict=True):
            if max(-down, up) < _NEGLIGIBLE_TERM * limit:
                del terms[variable]
                low, high = low - up, high - down
    return terms, Bounds(low, high)


def _cancelled(addends: list[Number]) -> float:
    total = math.fsum(addends)
    return 0.0 if abs(total) < _ROUNDING * sum(map(abs, addends)) else total


def _tightened(
    terms: dict[int, Number], span: Bounds, domains: list[Bounds], booleans: set[int]
) -> tuple[dict[int, Number], Bounds]:
    """Coefficient tightening: no big-M is larger than it takes to make the row redundant."""
    if span.is_finite or booleans.isdisjoint(terms):
        return terms, span
    sign = 1 if span.high < math.inf else -1
    limit = [span.high if sign > 0 else -span.low]
    most = (sign * weight * domains[v][sign * weight > 0] for v, weight in terms.items())
    excess = math.fsum([*most, -limit[0]])
    # A row that only rounding keeps from being redundant would get coefficients near 1e-16.
    if excess < _NEGLIGIBLE_TERM * min(abs(w) * domains[v].size for v, w in terms.items()):
        return terms, span
    for variable in booleans.intersection(terms):
        weight = sign * terms[variable]
        if abs(weight) > 2 * excess > 0:
            terms[variable] = sign * math.copysign(excess, weight)
            limit += [excess, -weight] if weight > 0 else []
    end = math.fsum(limit)
    return terms, Bounds(-math.inf, end) if sign > 0 else Bounds(-end, math.inf)
