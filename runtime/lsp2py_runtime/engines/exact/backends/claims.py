"""Solving a scaled LP or MIP, and accepting only the claims that pass a check.

For an LP, a bound or an infeasibility is certified from the solver's dual values. A MIP has no such
certificate, so the range of its coefficients decides which solver is trusted.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, replace

import numpy as np

from lsp2py_runtime.engines.exact.backends import units
from lsp2py_runtime.engines.exact.backends.backends import Answer, Call, Reason
from lsp2py_runtime.engines.exact.backends.matrix import Matrix, Vector
from lsp2py_runtime.engines.exact.backends.program import Listener, SolveRequest
from lsp2py_runtime.engines.exact.backends.units import ScaledMatrix
from lsp2py_runtime.model.bounds import Bounds

# SCIP is trusted if a row's coefficients span at most this many bits; up to the second number, only
# if HiGHS agrees.
EVEN_SPREAD = 20
WIDEST_SPREAD = 33
# A scaled cost below this is too near the solvers' tolerances for them to be trusted with it.
FAINTEST_COST = 1e-4
# Where costs vary widely, a solver's bound may be too high by this share of the largest one.
_DOUBT_SHARE = 1e-10
# Once a solution's cost is known, larger scaled costs are capped to keep that error small.
_LARGEST_KNOWN_COST = 2.0**24
# SCIP takes a smaller value for 0.
_SCIP_ZERO = 1e-9
# The shares by which a point may miss a row, and its bound.
ROW_SHARE = 1e-9
GAP_SHARE = 1e-8
PLAUSIBLE_SHARE = 5e-7
# A row whose terms add up to more than this may miss the language's tolerance by rounding alone.
_LARGE_ROW = 1e8
_SAFETY_SHARE = 2.0**-42
# Dual values below this share of the largest may be mere rounding.
_FAINTEST_PRICE = 1e-12
_WITHOUT_OPTIMUM = (Reason.INFEASIBLE, Reason.UNBOUNDED, Reason.INFEASIBLE_OR_UNBOUNDED)

# The program with some domains narrowed, or None if it plainly has no solution then.
Restriction = Callable[[Mapping[int, Bounds]], Matrix | None]


@dataclass
class Finding:
    """In the program's own units. An infinite bound means that there is no solution."""

    point: Vector | None = None
    bound: float = -math.inf
    is_cut_short: bool = False
    work: float = 0.0
    fault: str = ""


def _scalings(matrix: Matrix) -> Iterator[ScaledMatrix]:
    yield units.scaled(matrix, units.sizes_by_rows(matrix))
    yield units.scaled(matrix, units.sizes_by_bounds(matrix))


def solve_continuous(matrix: Matrix, request: SolveRequest, listener: Listener) -> Finding:
    """Try solvers and scalings in turn, until an answer is certified."""
    finding, is_point_sound = Finding(), False
    for scaled, solve in _linear_methods(matrix, request, listener):
        answer = solve(scaled.matrix)
        if answer.reason in _WITHOUT_OPTIMUM:
            prices = solve(scaled.matrix.elastic()).prices
            if not is_point_sound and _proved_bound(scaled.matrix.without_costs(), prices) > 0:
                return Finding(bound=math.inf)
            # An unbounded LP gives no bound, but it may have a feasible solution to report.
            answer = solve(scaled.matrix.without_costs())._replace(prices=None)
        finding.fault = answer.fault or finding.fault
        bound = _proved_bound(scaled.matrix, answer.prices) * scaled.cost_unit
        finding.bound = max(finding.bound, bound)
        if answer.point is not None:
            point = np.clip(answer.point * scaled.units, matrix.low, matrix.high)
            is_sound = matrix.holds(point, ROW_SHARE)
            known = math.inf if finding.point is None else matrix.cost(finding.point)
            if (not is_sound, matrix.cost(point)) < (not is_point_sound, known):
                finding.point, is_point_sound = point, is_sound
        finding.is_cut_short = listener.must_stop()
        if finding.is_cut_short or (is_point_sound and _is_closed(matrix, finding)):
            break
    return finding


def _linear_methods(
    matrix: Matrix, request: SolveRequest, listener: Listener
) -> Iterator[tuple[ScaledMatrix, Callable[[Matrix], Answer]]]:
    for scaled in _scalings(matrix):
        yield scaled, lambda each: Call(each, listener.must_stop).glop()
        yield scaled, lambda each: Call(each, listener.must_stop).highs(replace(request, hint={}))


def _proved_bound(matrix: Matrix, prices: Vector | None) -> float:
    if prices is None:
        prices = np.zeros(len(matrix.row_low))
    is_faint = np.abs(prices) < _FAINTEST_PRICE * np.abs(prices).max(initial=0)
    return max(matrix.dual_bound(prices), matrix.dual_bound(np.where(is_faint, 0.0, prices)))


def _is_closed(matrix: Matrix, finding: Finding, share: float = GAP_SHARE) -> bool:
    assert finding.point is not None
    return matrix.cost(finding.point) - finding.bound <= share * matrix.cost_size(finding.point)


def _with_integers_of(point: Vector, matrix: Matrix, restricted: Restriction) -> Matrix | None:
    whole = {v: round(point[v]) for v in np.flatnonzero(matrix.is_integer).tolist()}
    return restricted({v: Bounds(value, value) for v, value in whole.items()})


def safely_inside(
    point: Vector,
    matrix: Matrix,
    restricted: Restriction,
    request: SolveRequest,
    listener: Listener,
) -> Vector | None:
    """A nearby solution with enough slack that rounding cannot violate a large inequality."""
    if matrix.by_row(np.abs(matrix.entries * point[matrix.columns])).max(initial=0) < _LARGE_ROW:
        return None
    if (rest := _with_integers_of(point, matrix, restricted)) is None:
        return None
    sizes = rest.by_row(np.abs(rest.entries * point[rest.columns]))
    margins = np.where(rest.row_low < rest.row_high, _SAFETY_SHARE * sizes, 0.0)
    inner = replace(rest, row_low=rest.row_low + margins, row_high=rest.row_high - margins)
    # The safety margins must not influence the scaling.
    scaled = units.scaled(inner, units.sizes_by_rows(rest))
    found = Call(scaled.matrix, listener.must_stop).glop().point
    return None if found is None else found * scaled.units


def solve_mixed(
    matrix: Matrix, restricted: Restriction, request: SolveRequest, listener: Listener
) -> Finding:
    """If a first solve leaves a gap, solve again, scaled by the magnitudes in its solution."""
    first = _MixedSolve(matrix, restricted, request, listener).run()
    if first.point is None or first.is_cut_short or _is_closed(matrix, first, PLAUSIBLE_SHARE):
        return first
    narrow = restricted(_domains_within_cost(first.point, matrix)) or matrix
    second = _MixedSolve(narrow, restricted, request, listener, narrow.cost_size(first.point)).run()
    if second.point is None or matrix.cost(second.point) > matrix.cost(first.point):
        second.point = first.point
    # A bound that a solution refutes is worth nothing.
    most = matrix.cost(second.point) + PLAUSIBLE_SHARE * matrix.cost_size(second.point)
    bound = max((x for x in (first.bound, second.bound) if x <= most), default=-math.inf)
    return replace(second, bound=bound, work=first.work + second.work)


def _domains_within_cost(point: Vector, matrix: Matrix) -> dict[int, Bounds]:
    """Domains that keep every solution which costs no more than this one."""
    room = 2 * (matrix.cost(point) - _proved_bound(matrix, None)) + matrix.cost_size(point)
    usual = _evenest(matrix).units
    domains = {}
    for v in np.flatnonzero((matrix.costs != 0) & ~matrix.is_integer).tolist():
        low, high = float(matrix.low[v]), float(matrix.high[v])
        width = float(max(room / abs(matrix.costs[v]), usual[v]))
        if width < high - low:
            is_dear = matrix.costs[v] > 0
            domains[v] = Bounds(low, low + width) if is_dear else Bounds(high - width, high)
    return domains


class _MixedSolve:
    """One MIP solve. Solutions, and bounds that need no second solver, are reported as found."""

    def __init__(
        self,
        matrix: Matrix,
        restricted: Restriction,
        request: SolveRequest,
        listener: Listener,
        cost_size: float = 0.0,
    ) -> None:
        """`cost_size` is that of a good solution, if one is known."""
        self._matrix, self._restricted = matrix, restricted
        self._request, self._listener = request, listener
        self._lowest_told = math.inf
        scaled = _evenest(matrix)
        self._scaled = scaled = units.for_cost_of(scaled, cost_size) if cost_size else scaled
        # Tiny costs are dropped and huge ones capped. Bounds count the omitted part at its minimum.
        whole = scaled.matrix
        largest = _LARGEST_KNOWN_COST if cost_size else math.inf
        costs = np.clip(whole.costs, -largest, largest)
        costs[np.abs(costs) < FAINTEST_COST] = 0.0
        self._lowest_unseen = _proved_bound(
            replace(whole, costs=whole.costs - costs, offset=0.0), None
        )
        self._seen = replace(whole, costs=costs)
        dearest = float(np.abs(costs).max())
        self._doubt = _DOUBT_SHARE * dearest if dearest > 2**EVEN_SPREAD else 0.0

    def run(self) -> Finding:
        request, scaled = self._request, self._scaled
        hint = {v: float(x / scaled.units[v]) for v, x in request.hint.items()}
        call = Call(self._seen, self._listener.must_stop)
        answer = call.scip(replace(request, hint=hint), self._on_point, self._on_bound)
        finding = self._finding(answer)
        is_doubtful = scaled.spread > EVEN_SPREAD or not self._is_plausible(answer, finding)
        if is_doubtful and self._listener.must_stop():
            return replace(finding, bound=-math.inf, is_cut_short=True)
        if is_doubtful:
            second = self._finding(call.highs(replace(request, hint={})))
            has_failed = finding.point is None and finding.bound == -math.inf
            bound = second.bound if has_failed else min(finding.bound, second.bound)
            is_trusted = scaled.spread <= (EVEN_SPREAD if has_failed else WIDEST_SPREAD)
            finding = replace(min(finding, second, key=self._cost), work=finding.work + second.work)
            finding.bound = bound if is_trusted else -math.inf
        if (
            finding.point is None
            and answer.reason in _WITHOUT_OPTIMUM[1:]
            and self._seen.costs.any()
        ):
            unpriced = self._matrix.without_costs()
            finding = _MixedSolve(unpriced, self._restricted, request, self._listener).run()
            finding.bound = math.inf if finding.bound == math.inf else -math.inf
        return finding

    def _is_plausible(self, answer: Answer, finding: Finding) -> bool:
        """Whether the solver's optimum still meets its bound once its integers are whole."""
        if answer.is_cut_short or answer.reason is Reason.INFEASIBLE:
            return True
        if finding.point is None:
            return False
        size = self._matrix.cost_size(finding.point)
        return abs(self._cost(finding) - finding.bound) <= PLAUSIBLE_SHARE * size

    def _cost(self, finding: Finding) -> float:
        return math.inf if finding.point is None else self._matrix.cost(finding.point)

    def _finding(self, answer: Answer) -> Finding:
        finding = Finding(is_cut_short=answer.is_cut_short, work=answer.work, fault=answer.fault)
        is_empty = answer.reason is Reason.INFEASIBLE_OR_UNBOUNDED and not self._seen.costs.any()
        if answer.reason is Reason.INFEASIBLE or is_empty:
            finding.bound = math.inf
        elif answer.reason is Reason.OPTIMAL or answer.is_cut_short:
            finding.bound = self._unscaled(answer.bound)
        if answer.point is not None:
            finding.point = self._polished(answer.point * self._scaled.units)
        return finding

    def _polished(self, point: Vector) -> Vector | None:
        """The integers are only nearly whole. Round them, and solve for the rest again."""
        rest = _with_integers_of(point, self._matrix, self._restricted)
        return solve_continuous(rest, self._request, self._listener).point if rest else None

    def _unscaled(self, bound: float) -> float:
        return (bound - self._doubt + self._lowest_unseen) * self._scaled.cost_unit

    def _on_point(self, point: Vector) -> None:
        """SCIP also reports solutions that are no better, and polishing one is slow."""
        matrix = self._matrix
        point = np.where(np.abs(point) < _SCIP_ZERO, 0.0, point)
        point = np.where(matrix.is_integer, np.round(point), point * self._scaled.units)
        point = np.clip(point, matrix.low, matrix.high)
        if matrix.cost(point) >= self._lowest_told:
            return
        sound = point if matrix.holds(point, ROW_SHARE) else self._polished(point)
        if sound is not None:
            self._lowest_told = min(self._lowest_told, matrix.cost(sound))
            self._listener.on_solution(sound.tolist(), 0.0)

    def _on_bound(self, bound: float) -> None:
        if self._scaled.spread <= EVEN_SPREAD and self._seen.costs.any():
            # Only the final bound, which is checked, may complete a proof.
            self._listener.on_bound(self._unscaled(bound - 1e-5 * max(abs(bound), 1)))


def _evenest(matrix: Matrix) -> ScaledMatrix:
    first = units.scaled_for_cuts(matrix)
    if first.spread <= EVEN_SPREAD:
        return first
    return min(_scalings(matrix), key=lambda x: x.spread)
