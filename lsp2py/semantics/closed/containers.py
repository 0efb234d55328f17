"""Chooses a list, a dict or the runtime's `Map` for each family of maps."""

from __future__ import annotations

from lsp2py.semantics import kinds
from lsp2py.semantics.closed.creations import Creations
from lsp2py.semantics.closed.families import Families, Family, Form
from lsp2py.semantics.closed.inference import ClosedInference, NilSources
from lsp2py.semantics.closed.key_ranges import KeyRanges
from lsp2py.semantics.closed.map_uses import note_uses
from lsp2py.semantics.closed.map_writes import MapWrites
from lsp2py.semantics.closed.model_arrays import ModelArrays, is_changed_in
from lsp2py.semantics.closed.nil_flow import tested_reads
from lsp2py.semantics.effects import EffectFinder
from lsp2py.semantics.flow.nil_contexts import OnNil, on_nil
from lsp2py.semantics.flow.reaching import sets_start
from lsp2py.semantics.flow.storage import fills
from lsp2py.semantics.inference import label_of
from lsp2py.semantics.kinds import Tag
from lsp2py.semantics.variables import Variable
from lsp2py.syntax import nodes as lsp

_SORTABLE = (kinds.INTEGERS - kinds.BOOLEANS, kinds.STRING)
Read = lsp.Index | lsp.Member


class Containers:
    def __init__(self, inference: ClosedInference, effects: EffectFinder) -> None:
        self.inference, self.effects = inference, effects
        self.storage = inference.storage
        self.scopes, self.outline = self.storage.scopes, self.storage.outline
        self.families = Families(inference)
        self.ranges = KeyRanges(inference)
        note_uses(self.families, effects)
        self.creations = Creations(self.families, self.ranges, effects)
        self.writes = MapWrites(self.creations)
        self.arrays = ModelArrays(self.families, self.ranges, effects)
        # The reads that may find nothing, and must then give None.
        self.tolerant: set[lsp.Node] = set()
        # For each read with an expression as its key, where its array is made.
        self.array_places: dict[lsp.Index, lsp.Node] = {}
        # The variables that must start as None, though they are filled as maps.
        self.start_as_none: set[Variable] = set()
        self._tested = tested_reads(inference)
        self.reads = [
            node
            for node in self.outline.nodes
            if isinstance(node, Read) and node not in inference.calls.callees
        ]
        for read in self.reads:
            if family := self.families.of(read.base):
                self._note_read(read, family)
        self._note_iterations()
        self._settle()

    def nil_sources(self) -> NilSources:
        found = NilSources(set(self.tolerant), set(self.start_as_none))
        for read in self.reads:
            family = self.families.of(read.base)
            label = read.name if isinstance(read, lsp.Member) else label_of(read.key)
            if family and (family.holds_none_under(label) or not family.is_plain):
                found.reads.add(read)
        return found

    def _note_read(self, read: Read, family: Family) -> None:
        if isinstance(read, lsp.Index) and self.inference.may_be_model(read.key):
            is_expression = kinds.surely(self.inference.of(read.key) - kinds.NIL, kinds.MODEL)
            is_table = kinds.surely_map(self.inference.of(read.base) - kinds.SCALAR_DATA)
            is_table &= not self.storage.graph.is_caught(read)
            if is_expression and is_table and (place := self.arrays.place(read)):
                self.array_places[read] = place
            else:
                family.at_least(Form.MAP)
            return
        if not family.class_name and self._must_tolerate(read, family):
            self.tolerant.add(read)
            family.at_least(Form.DICT)
        if not (isinstance(read, lsp.Index) and self.writes.suits_list(read.key, family)):
            family.at_least(Form.DICT)
        if self.storage.graph.is_caught(read) and self.storage.graph.shows_faults:
            family.at_least(Form.MAP)

    def _must_tolerate(self, read: Read, family: Family) -> bool:
        context = on_nil(self.outline, self.scopes, read)
        if context is OnNil.FAILS:
            # The source fails only later, and a `catch` may see what it did in between.
            around = self.outline.ancestors(read)
            statement = next(n for n in around if isinstance(n, lsp.Statement))
            return self.storage.graph.is_caught(read) and not self._has_no_effect(statement)
        if (
            read in self._tested
            or self.storage.graph.is_caught(read)
            or self.writes.is_emptied(family)
        ):
            return True
        if isinstance(read, lsp.Member):
            return self.writes.may_lack_label(read.name, family)
        if (label := label_of(read.key)) is not None:
            return self.writes.may_lack_label(label, family)
        if self.writes.may_lack(read.key, family):
            return True
        # A sparse table is often compared with a flag.
        is_flag = context is OnNil.COMPARES and Tag.MODEL not in family.values
        sides = lsp.children(self.outline.parents[read])
        compared = (self.inference.of(n) for n in sides if isinstance(n, lsp.Expression))
        is_flag &= not any(map(kinds.surely_model, compared))
        return is_flag and not self.writes.surely_has(read.key, family)

    def _has_no_effect(self, statement: lsp.Statement) -> bool:
        parts = [each for each in lsp.children(statement) if not isinstance(each, lsp.Statement)]
        return self.effects.of(*parts).is_pure

    def _note_iterations(self) -> None:
        for node in self.outline.nodes:
            family = self.families.of(node.iterable) if isinstance(node, lsp.Bracket) else None
            if family and is_changed_in(self.families, family, self.outline.parents[node]):
                family.at_least(Form.MAP)

    def _settle(self) -> None:
        """A `Map` makes one of all that is written through it or held in it."""
        families = self.families
        forms = None
        while forms != (forms := {family: family.form for family in families}):
            self._note_starts()
            for family in list(families):
                if not self._can_be_plain(family):
                    family.at_least(Form.MAP)
                if not family.is_plain:
                    for row in families.rows(family):
                        row.at_least(Form.MAP)
            self.writes.settle()
        for family in list(families):
            family.is_joined_to_rows = self._can_join(family)
        self.with_default_rows = {each for each in list(families) if self._makes_rows_itself(each)}

    def _makes_rows_itself(self, family: Family) -> bool:
        """Whether it can be a `defaultdict`: it starts empty, and no read lets nil pass."""
        starts_filled = family.starts_filled
        while family.is_joined_to_rows:
            (family,) = self.families.rows(family)
        if starts_filled or not family.makes_rows or family.form is not Form.DICT:
            return False
        if len(self.families.rows(family)) != 1 or not kinds.surely_map(family.values):
            return False
        reads = (each for each in self.reads if self.families.of(each.base) is family)
        return all(
            read in self.tolerant
            or (
                on_nil(self.outline, self.scopes, read) is OnNil.FAILS
                and not self.storage.graph.is_caught(read)
            )
            for read in reads
        ) and not any(sets_start(w) for w, path in self.writes.paths.items() if family in path)

    def _can_be_plain(self, family: Family) -> bool:
        keys = family.keys - kinds.NIL
        if family in self.families.below(family) or keys & (kinds.MODEL | kinds.OPAQUE):
            return False
        if family.holds_none and (
            family.is_enumerated or family.is_model_array and self.writes.is_emptied(family)
        ):
            return False
        if family.form is Form.LIST:
            if family.holds_none and family.is_shown:
                family.at_least(Form.DICT)
            return True
        if self.writes.is_appended(family):
            return False
        is_sortable = any(keys <= each for each in _SORTABLE)
        return is_sortable or not family.needs_order

    def _note_starts(self) -> None:
        """An unset variable may start as an empty container only if nothing can tell."""
        variables = {self.scopes.variables[write.root] for write in self.writes.all if fills(write)}
        for variable in variables:
            kind = self.inference.held_by(variable)
            family = self.families.of_kind(kind)
            if family and self._may_show_nil(variable, family):
                self.start_as_none.add(variable)
            starts_empty = variable.is_declared_bare and variable.lookups == len(variable.reads)
            is_unsure = Tag.NIL in kind and not (starts_empty and self._is_only_filled(variable))
            if family and (variable in self.start_as_none or is_unsure or variable.needs_cell):
                family.at_least(Form.MAP)

    def _is_only_filled(self, variable: Variable) -> bool:
        return all(write.steps for write in variable.writes) and not self._is_looked_into_by_catch(
            variable
        )

    def _is_looked_into_by_catch(self, variable: Variable) -> bool:
        return any(map(self.storage.graph.is_caught, variable.reads))

    def _may_show_nil(self, variable: Variable, family: Family) -> bool:
        if variable.is_global:
            if variable not in self.storage.wholes or self.storage.homes[variable].is_input:
                return False
            unset = self.storage.unset_reads(variable)
            first = [
                w for w in variable.writes if fills(w) and self.storage.at_use(w.root).is_unset
            ]
        else:
            unset, first = [], [write for write in variable.writes if write.declares]
        if not all(self.creations.has_passes(list(lsp.brackets_of(w)), []) for w in first):
            unset = variable.reads
        if any(map(self.storage.graph.is_caught, unset)):
            return True
        is_seen = any(on_nil(self.outline, self.scopes, n) is not OnNil.FAILS for n in unset)
        is_plain_or_shown = self.creations.emptiness_matters(family)
        return is_seen and is_plain_or_shown

    def _can_join(self, family: Family) -> bool:
        """Whether `x[i][j]` can be `x[i, j]`: nothing ever takes a row by itself."""
        rows = self.families.rows(family)
        if family.form is not Form.DICT or len(rows) != 1 or not kinds.surely_map(family.values):
            return False
        (row,) = rows
        is_whole = family.is_enumerated or family.is_shown or family.is_model_array
        if is_whole or row.form is not Form.DICT or row.escapes or row.is_made_whole:
            return False
        is_labelled = not family.keys.isdisjoint(kinds.STRINGS) and all(
            text.startswith('"') for text in family.key_texts
        )
        return not is_labelled and self.creations.holders_of(row) == [family]
