"""Families: the maps that may meet in one expression, and so must have one Python type."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field
from enum import Enum, auto

from lsp2py.semantics import kinds
from lsp2py.semantics.closed.inference import ClosedInference
from lsp2py.semantics.closed.key_ranges import Span
from lsp2py.semantics.inference import label_of
from lsp2py.semantics.kinds import Kind, MapSite
from lsp2py.syntax import nodes as lsp


class Form(Enum):
    LIST = auto()
    DICT = auto()
    # The runtime's `Map`, as in the exact style.
    MAP = auto()


@dataclass(eq=False)
class Family:
    sites: list[MapSite]
    form: Form = Form.LIST
    # Its length, keys or values are taken as a whole.
    is_enumerated: bool = False
    needs_order: bool = False
    shows_keys: bool = False
    # It is printed, written as JSON, or given to the library.
    is_shown: bool = False
    is_model_array: bool = False
    is_tested_for_nil: bool = False
    # It is used in some other way than as the base of an index.
    escapes: bool = False
    # The keys under which it may hold None, which stands for no entry: literal strings, or None.
    none_labels: set[str | None] = field(default_factory=set)
    # Something else than a write through a missing row makes one.
    is_made_whole: bool = False
    # Something makes one with entries, or from the library.
    starts_filled: bool = False
    # Its keys are not known to be written once and in ascending order.
    is_unordered: bool = False
    # A write may have to make one of its rows.
    makes_rows: bool = False
    # Its rows are no objects: their keys are joined to its own in a tuple.
    is_joined_to_rows: bool = False
    # The variables, each with a depth, through which it is written.
    paths: set[object] = field(default_factory=set)
    # The keys that it is given: as ranges, and as the text of any other key.
    spans: set[Span] = field(default_factory=set)
    key_texts: set[str] = field(default_factory=set)
    changes: list[lsp.Node] = field(default_factory=list)

    @property
    def is_plain(self) -> bool:
        return self.form is not Form.MAP

    @property
    def class_name(self) -> str:
        """Empty, unless it is the objects of a class."""
        return self.sites[0].class_name

    @property
    def holds_none(self) -> bool:
        return bool(self.none_labels)

    def holds_none_under(self, label: str | None) -> bool:
        return self.holds_none if label is None else not self.none_labels.isdisjoint({label, None})

    @property
    def keys(self) -> Kind:
        return kinds.NOTHING.union(*(site.keys.kind for site in self.sites))

    @property
    def values(self) -> Kind:
        return kinds.NOTHING.union(*(site.values.kind for site in self.sites))

    def at_least(self, form: Form) -> None:
        if form.value > self.form.value:
            self.form = form


class Families:
    def __init__(self, inference: ClosedInference) -> None:
        self.inference = inference
        self._of: dict[MapSite, Family] = {}
        variables = [slot.kind for slot in inference.heap.variables.values()]
        results = [slot.kind for slot in inference.heap.results.values()]
        writes = [n for n in inference.storage.outline.nodes if isinstance(n, lsp.Assign)]
        holders = [kind for write in writes for kind in self.holders(write)]
        values = (kind for node, kind in inference.kinds.items() if not self._is_method(node))
        found = list({*values, *variables, *results, *holders})
        for kind in found:
            self._join(kinds.sites(kind))
        for kind in found:
            is_mixed = any(not isinstance(atom, MapSite) for atom in kind - kinds.NIL)
            if is_mixed and (family := self.of_kind(kind)):
                family.at_least(Form.MAP)

    def _is_method(self, node: lsp.Expression) -> bool:
        """A member that is called. It may be a function in a map, but never a map."""
        return isinstance(node, lsp.Member) and node in self.inference.calls.callees

    def holders(self, write: lsp.Assign) -> list[Kind]:
        """What each step of an assignment may write into."""
        found = [self.inference.held_by(self.inference.scopes.variables[write.root])]
        for step in write.steps[:-1]:
            found.append(self.inference.heap.under(found[-1], label_of(step), write))
        return found[: len(write.steps)]

    def _join(self, sites: list[MapSite]) -> None:
        families = sorted({*map(self._of_site, sites)}, key=lambda each: -len(each.sites))
        for other in families[1:]:
            families[0].sites += other.sites
            families[0].at_least(other.form)
            self._of.update(dict.fromkeys(other.sites, families[0]))

    def _of_site(self, site: MapSite) -> Family:
        if site not in self._of:
            is_lost = site.holds_data or site.values.is_exposed
            least = Form.DICT if site.class_name else Form.LIST
            self._of[site] = Family([site], Form.MAP if is_lost else least)
        return self._of[site]

    def __iter__(self) -> Iterator[Family]:
        return iter(dict.fromkeys(self._of.values()))

    def of_kind(self, kind: Kind) -> Family | None:
        return next((self._of_site(atom) for atom in kind if isinstance(atom, MapSite)), None)

    def of(self, node: lsp.Expression) -> Family | None:
        return None if self._is_method(node) else self.of_kind(self.inference.of(node))

    def rows(self, family: Family) -> set[Family]:
        return {self._of_site(site) for site in kinds.sites(family.values)}

    def below(self, family: Family) -> set[Family]:
        """Its rows, their rows, and so on."""
        found: set[Family] = set()
        pending = list(self.rows(family))
        while pending:
            if (each := pending.pop()) not in found:
                found.add(each)
                pending += self.rows(each)
        return found

    def path(self, write: lsp.Assign) -> list[Family | None]:
        return [self.of_kind(kind) for kind in self.holders(write)]
