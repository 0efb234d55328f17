"""Scaling a linear program's columns, rows and costs, so that its numbers are near 1.

A solver's tolerances are absolute, so they only make sense after scaling. Each unit is a power of
two, which adds no rounding error. Sizes here are binary logarithms; nan is an unknown one.
"""

from __future__ import annotations

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from lsp2py_runtime.engines.exact.backends.matrix import Matrix, Vector

_SWEEPS = 8
# A big-M row suggests far too large a unit, so none is this far above the least suggestion.
_ABOVE_LEAST = 6
# The smallest cost becomes 1, unless that would take the largest one beyond this.
_COST_BITS = 30
# The cost of a known solution becomes a number of this size.
_KNOWN_COST_BITS = 14
_MODERATE_BITS = 16


class ScaledMatrix(NamedTuple):
    matrix: Matrix
    # What one unit of each variable, and of the cost, is worth in the program.
    units: Vector
    cost_unit: float
    # By how many bits the numbers within one row differ, at most.
    spread: float


def _sizes(numbers: Vector) -> Vector:
    is_sized = np.isfinite(numbers) & (numbers != 0)
    return np.log2(np.abs(numbers), out=np.full(len(numbers), np.nan), where=is_sized)


def _extreme(choose: np.ufunc, groups: np.ndarray, sizes: Vector, count: int) -> Vector:
    result = np.full(count, np.nan)
    choose.at(result, groups, sizes)
    return result


def _mean(groups: np.ndarray, sizes: Vector, count: int) -> Vector:
    is_known = ~np.isnan(sizes)
    known = np.bincount(groups[is_known], minlength=count)
    totals = np.bincount(groups[is_known], sizes[is_known], count)
    return np.where(known > 0, totals / np.maximum(known, 1), np.nan)


def _limit_sizes(matrix: Matrix) -> Vector:
    return np.fmax(_sizes(matrix.row_low), _sizes(matrix.row_high))


def sizes_by_bounds(matrix: Matrix) -> Vector:
    return np.fmax(_sizes(matrix.low), _sizes(matrix.high))


def sizes_by_rows(matrix: Matrix) -> Vector:
    """How large each variable must be to matter in its rows. Bounds are often far too wide."""
    rows, columns, width = matrix.rows, matrix.columns, len(matrix.low)
    entries, limits = _sizes(matrix.entries), _limit_sizes(matrix)
    bounds = sizes_by_bounds(matrix)
    largest = np.where(np.isfinite(matrix.high - matrix.low), bounds, np.nan)
    smallest = _sizes(np.clip(0.0, matrix.low, matrix.high))
    sizes = np.where(matrix.is_integer, 0.0, np.nan)
    for sweep in range(2 * _SWEEPS):
        if sweep == _SWEEPS:
            sizes = np.where(np.isnan(sizes), bounds, sizes)
        terms = _mean(rows, entries + sizes[columns], len(limits))
        suggested = np.where(np.isnan(limits), terms, limits)[rows] - entries
        least = _extreme(np.fmin, columns, suggested, width)
        found = np.fmin(_mean(columns, suggested, width), least + _ABOVE_LEAST)
        found = np.where(np.isnan(found), sizes, np.fmax(np.fmin(found, largest), smallest))
        sizes = np.where(matrix.is_integer, 0.0, found)
    return sizes


def scaled(matrix: Matrix, sizes: Vector) -> ScaledMatrix:
    units = np.exp2(np.round(np.where(matrix.is_integer, 0.0, np.nan_to_num(sizes))))
    entries, count = matrix.entries * units[matrix.columns], len(matrix.row_low)
    least = _extreme(np.fmin, matrix.rows, _sizes(entries), count)
    most = _extreme(np.fmax, matrix.rows, _sizes(entries), count)
    limits = _limit_sizes(matrix)
    spreads = np.nan_to_num(np.fmax(most, limits) - np.fmin(least, limits))
    middles = np.fmin((least + most) / 2, np.fmax(limits, least))
    row_units = np.exp2(np.round(np.nan_to_num(middles)))
    costs = matrix.costs * units
    cost_sizes = _sizes(costs[costs != 0])
    cost_size = max(cost_sizes.min(), cost_sizes.max() - _COST_BITS) if costs.any() else 0
    cost_unit = 2.0 ** round(cost_size)
    result = replace(
        matrix,
        entries=entries / row_units[matrix.rows],
        row_low=matrix.row_low / row_units,
        row_high=matrix.row_high / row_units,
        low=matrix.low / units,
        high=matrix.high / units,
        costs=costs / cost_unit,
        offset=matrix.offset / cost_unit,
    )
    return ScaledMatrix(result, units, cost_unit, float(spreads.max(initial=0)))


def scaled_for_cuts(matrix: Matrix) -> ScaledMatrix:
    """Columns of moderate size keep their unit: with mixed ones, a MIP solver misses most cuts."""
    sizes = sizes_by_rows(matrix)
    if not (sizes > _MODERATE_BITS).any():
        plain = scaled(matrix, np.minimum(sizes, 0.0))
        if plain.spread <= _MODERATE_BITS:
            return plain
    return scaled(matrix, sizes)


def for_cost_of(program: ScaledMatrix, size: float) -> ScaledMatrix:
    """With a unit of cost that suits solutions which cost about this much."""
    unit = 2.0 ** (math.frexp(size)[1] - _KNOWN_COST_BITS)
    matrix, factor = program.matrix, program.cost_unit / unit
    matrix = replace(matrix, costs=matrix.costs * factor, offset=matrix.offset * factor)
    return program._replace(matrix=matrix, cost_unit=unit)
