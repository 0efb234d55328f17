"""A model as named columns and rows, by way of the exact engine's encoding for linear solvers."""

from __future__ import annotations

import math
import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cache
from typing import NamedTuple

from lsp2py_runtime.base.errors import Unsupported, warn
from lsp2py_runtime.base.positions import locate
from lsp2py_runtime.engines.exact import memory, size
from lsp2py_runtime.engines.exact.backends.affine import Affine, Literal
from lsp2py_runtime.engines.exact.backends.mip import MipProgram
from lsp2py_runtime.engines.exact.encoding.costs import Cost
from lsp2py_runtime.engines.exact.encoding.encoder import Encoding
from lsp2py_runtime.engines.exact.encoding.quantity import Quantity
from lsp2py_runtime.engines.exact.refusals import Inexpressible
from lsp2py_runtime.engines.protocol import Refusal
from lsp2py_runtime.ir.problem import Problem
from lsp2py_runtime.ir.terms import Term
from lsp2py_runtime.model.bounds import Bounds
from lsp2py_runtime.model.formulation import Formulation
from lsp2py_runtime.model.ops import INTERVAL_DECISIONS, Op
from lsp2py_runtime.model.types import Number
from lsp2py_runtime.solving.export.labels import Labels, ascii_word
from lsp2py_runtime.solving.names import Names
from lsp2py_runtime.solving.statement_text import loop_variables
from lsp2py_runtime.structure.analysis import analyse

# Readers of LP take these for keywords, or for the start of a number.
_RESERVED = re.compile(
    r"(inf|nan|e\d).*|e|free|end|st|subject|such|bounds?|bin(ary|aries)?|gen(erals?)?|integers?"
    r"|semis?|sos|(min|max)(imi[sz]e|imum)?|rhs|ranges|rows|columns|endata|name|objsense|marker",
    re.IGNORECASE,
)
# An encoding that is off by more than this share of an expression's range is refused.
_LARGEST_ERROR = 1e-7
_INTERVAL_PARTS = (".start", ".length", ".present")


class Column(NamedTuple):
    name: str
    bounds: Bounds
    is_integer: bool


class Row(NamedTuple):
    name: str
    # By the index of the column.
    weights: dict[int, Number]
    # "<=", ">=" or "=".
    sense: str
    limit: Number


class LinearModel(NamedTuple):
    columns: dict[int, Column]
    rows: list[Row]
    objective_name: str
    objective: Affine
    is_maximised: bool


def linear_model(names: Names) -> LinearModel:
    model = names.model
    if not model.objectives:
        raise Unsupported("cannot write a model without an objective as MPS or LP")
    formulation = Formulation(model.graph, tuple(model.constraints), tuple(model.objectives))
    problem = analyse(formulation)[0]
    encoding = _encoded(problem)
    if isinstance(encoding, Refusal):
        raise Unsupported(
            f"MPS and LP cannot express {encoding.what}; export it as .hxm instead",
            site=model.graph.site(encoding.node),
        )
    if len(model.objectives) > 1:
        warn(f"MPS and LP have one objective, so only the first of {len(model.objectives)} is kept")
    if problem.is_plainly_inconsistent:
        warn(
            "the decisions' bounds alone rule out a constraint, so the file has a row that never "
            "holds in its place; `lsp2py explain` names it"
        )
    return _Naming(names, encoding).model()


def _encoded(problem: Problem) -> _TracedEncoding | Refusal:
    """With a float among the decisions, the encoding rounds no number and uses only rows."""
    spare = problem.loops.builder.leaf(
        Op.FLOAT, len(problem.decisions), Bounds(0.0, 0.0), is_double=True
    )
    problem = replace(problem, decisions=[*problem.decisions, spare])
    largest = memory.allowance() // memory.BYTES_PER_UNIT
    try:
        return size.estimate(problem, largest)[1] or _TracedEncoding(problem)
    except Inexpressible as refused:
        return refused.refusal


class _TracedEncoding(Encoding):
    """Notes the graph node that each row and each variable was made for."""

    def __init__(self, problem: Problem) -> None:
        self._linear = MipProgram()
        self.rows = self._linear._rows
        self.row_origins: list[int | None] = []
        self.variable_origins: list[int | None] = []
        self._origins: list[int | None] = [None]
        self._decisions = problem.decisions[:-1]
        super().__init__(problem, self._linear)
        self._note_origin()

    def _note_origin(self) -> None:
        origin = self._origins[-1]
        self.row_origins += [origin] * (len(self.rows) - len(self.row_origins))
        self.variable_origins += [origin] * (len(self.program.domains) - len(self.variable_origins))

    def _enter(self, origin: int | None) -> None:
        self._note_origin()
        self._origins.append(origin)

    def _leave(self) -> None:
        self._note_origin()
        self._origins.pop()

    def _require(self, term: Term, when: Sequence[Literal]) -> None:
        self._enter(term.origin if self._origins[-1] is None else self._origins[-1])
        super()._require(term, when)
        self._leave()

    def _encode(self, term: Term) -> Quantity:
        self._enter(term.origin)
        quantity = super()._encode(term)
        if quantity.error > _LARGEST_ERROR * max(1, quantity.bounds.size):
            raise Inexpressible("without rounding it")
        self._leave()
        return quantity

    def _cost(self, flat: Term, original: Term) -> Cost:
        cost = super()._cost(flat, original)
        if not self._quantity(flat).is_finite:
            raise Inexpressible("in an objective that may be infinite", original)
        return cost

    @property
    def first_cost(self) -> Affine:
        cost = self.costs[0]
        return cost.objective if cost._scale == 1 else cost.objective.times(1 / cost._scale)

    def decision_variables(self) -> Iterator[tuple[Term, str, Literal]]:
        """Each variable that tells of a decision, with what it tells."""
        for decision in self._decisions:
            if decision in self._variables:
                yield decision, "", self._variables[decision]
                continue
            for label, literal in self._views[decision].labelled_literals():
                yield decision, f".{label}", literal


class _Naming:
    def __init__(self, names: Names, encoding: _TracedEncoding) -> None:
        self._names, self._encoding = names, encoding
        self._graph = names.model.graph
        self._labels = Labels(_RESERVED.fullmatch)
        self._constraints = {each.node: each for each in names.model.constraints}
        self._line_of = cache(lambda site: locate(*site).line)
        self._fixed: dict[int, Number] = {0: 1}
        # Comparisons that rounding could decide are read as they are written.
        if encoding.nominal is not None:
            self._fixed[encoding.nominal] = 1

    def model(self) -> LinearModel:
        first = self._names.model.objectives[0]
        cost = self._varying(self._encoding.first_cost)
        columns = self._decision_columns()
        name = self._labels.new(self._label(first.node, "objective"))
        rows = list(self._rows())
        for variable in sorted(
            {*cost.terms, *(x for row in rows for x in row.weights)} - {*columns}
        ):
            stem = self._label(self._encoding.variable_origins[variable])
            columns[variable] = self._column(variable, self._labels.numbered(f"{stem}.aux"))
        # Readers want a column.
        columns = columns or {0: self._column(0, "one")}
        objective = cost.times(-1) if first.maximize else cost
        return LinearModel(columns, rows, name, objective, first.maximize)

    def _decision_columns(self) -> dict[int, Column]:
        columns: dict[int, Column] = {}
        parts: dict[int, Iterator[str]] = defaultdict(lambda: iter(_INTERVAL_PARTS))
        stem_of = cache(self._decision_label)
        for decision, part, variable in self._encoding.decision_variables():
            if self._graph.ops[node := decision.origin] in INTERVAL_DECISIONS:
                part = next(parts[node])
            if variable > 0 and variable not in columns:
                columns[variable] = self._column(variable, self._labels.new(stem_of(node) + part))
        return columns

    def _decision_label(self, node: int) -> str:
        label = self._label(node)
        return label if node in self._names.of_nodes else self._labels.numbered(label)

    def _column(self, variable: int, name: str) -> Column:
        program = self._encoding.program
        return Column(name, program.domains[variable], variable not in program.continuous)

    def _rows(self) -> Iterator[Row]:
        encoding, label = self._encoding, cache(self._label)
        for (whole, (low, high)), origin in zip(encoding.rows, encoding.row_origins, strict=True):
            form = self._varying(whole)
            if not form.terms and low <= form.constant <= high:
                continue
            # The encoding has turned each `>=` round.
            if max(form.terms.values(), default=0) < 0:
                form, low, high = form.times(-1), -high, -low
            for sense, end in [("=", low)] if low == high else [(">=", low), ("<=", high)]:
                if math.isfinite(end):
                    yield Row(
                        self._labels.new(label(origin)), form.terms, sense, end - form.constant
                    )

    def _varying(self, form: Affine) -> Affine:
        fixed = self._fixed
        constant = form.constant + sum(form.terms.get(x, 0) * value for x, value in fixed.items())
        return Affine({x: w for x, w in form.terms.items() if w and x not in fixed}, constant)

    def _label(self, node: int | None, fallback: str = "") -> str:
        """A node's name in the program, or else its line, with the values of its loops."""
        if node is None:
            return "link"
        if path := self._names.of_nodes.get(node):
            return _indexed(path[0], path[1:])
        constraint = self._constraints.get(node)
        loops = loop_variables(constraint, self._names).values() if constraint else ()
        site = constraint.site if constraint else self._graph.site(node)
        return fallback or _indexed(f"line{self._line_of(site)}", [x.strip('"') for x in loops])


def _indexed(name: str, keys: Sequence[object]) -> str:
    """LP has no square brackets in names."""
    return ascii_word(name) + (f"({','.join(map(ascii_word, keys))})" if keys else "")
