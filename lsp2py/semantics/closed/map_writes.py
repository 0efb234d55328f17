"""Notes on each family how its maps are made and written, and which keys they get."""

from __future__ import annotations

from collections import defaultdict

from lsp2py.semantics import kinds
from lsp2py.semantics.closed.creations import Creations
from lsp2py.semantics.closed.families import Family, Form
from lsp2py.semantics.closed.key_ranges import Linear, Span
from lsp2py.semantics.closed.precedence import comes_first
from lsp2py.semantics.flow.reaching import sets_start
from lsp2py.semantics.flow.storage import fills
from lsp2py.semantics.inference import label_of
from lsp2py.semantics.kinds import Tag
from lsp2py.semantics.scopes import is_nil
from lsp2py.syntax import nodes as lsp


class MapWrites:
    def __init__(self, creations: Creations) -> None:
        self.creations, self.families, self.ranges = creations, creations.families, creations.ranges
        self.inference = self.families.inference
        self.outline = creations.outline
        self.all = [n for n in self.outline.nodes if isinstance(n, lsp.Assign) and n.steps]
        self.paths = {write: self.families.path(write) for write in self.all}
        # For an iterated assignment, the step from which on it is a comprehension.
        self.fresh: dict[lsp.Assign, int] = {}
        self.appending: set[lsp.Assign] = set()
        self._appended: set[Family] = set()
        self._emptied: set[Family] = set()
        self._literals: dict[Family, list[lsp.MapLiteral]] = defaultdict(list)
        # The keys under which a family is given whole rows.
        self._row_keys: dict[Family, list[lsp.Node]] = defaultdict(list)
        for write, path in self.paths.items():
            variable = creations.scopes.variables[write.root]
            for depth, family in enumerate(path):
                if family and fills(write):
                    family.paths.add((variable, depth))
        for node in self.outline.nodes:
            if isinstance(node, lsp.MapLiteral):
                self._literal(node)
            elif isinstance(node, lsp.Call):
                self._call(node)
        for write in self.all:
            self._note_keys(write)
        for write in self.all:
            self._note_form(write)

    def is_appended(self, family: Family) -> bool:
        """Whether `add` is called on it, which needs its largest key."""
        return family in self._appended

    def is_emptied(self, family: Family) -> bool:
        """Whether the program deletes a key of it on purpose."""
        return family in self._emptied

    def may_lack_label(self, label: str, family: Family) -> bool:
        records = [{label_of(e.key) for e in each.entries} for each in self._literals[family]]
        is_written = any(site.labelled[key].kind for site in family.sites for key in (label, None))
        return not is_written or any(keys and label not in keys for keys in records)

    def may_lack(self, key: lsp.Node, family: Family) -> bool:
        """Whether the key evidently goes beyond those that the family is given."""
        if (span := self.ranges.span(key)) is None:
            return False
        if isinstance(key, lsp.Literal | lsp.Unary) and (
            family.key_texts or family in self._appended
        ):
            return family not in self._appended and not any(map(span.is_within, family.spans))
        if family.key_texts or family in self._appended:
            return False
        if family.starts_filled and not family.spans:
            return isinstance(key, lsp.Literal)
        if (
            span.first.symbol
            or not span.stop.symbol
            and not span.stop.offset - span.first.offset > 1
        ):
            return all(map(span.leaves, family.spans))
        starts_before = all(each.first.exceeds(span.first) for each in family.spans)
        return starts_before or all(span.stop.exceeds(each.stop) for each in family.spans)

    def surely_has(self, key: lsp.Node, family: Family) -> bool:
        """Whether each map of the family is made with all its keys, or has no gap."""
        return not family.is_unordered or (family in self._appended and not family.key_texts)

    def has_row(self, key: lsp.Node, family: Family) -> bool:
        """Whether the program evidently stores a row under this key before it writes into one."""
        span, text = self.ranges.span(key), self._text(key)
        for known in self._row_keys[family]:
            other = self.ranges.span(known)
            is_same = span.is_within(other) if span and other else text == self._text(known)
            if is_same and known is not key and comes_first(self.ranges, known, key):
                return not self._is_replaced(known, key)
        return False

    def _is_replaced(self, known: lsp.Node, key: lsp.Node) -> bool:
        """Whether the variable that `key` indexes gets another map after the write of `known`."""
        write = self.outline.parents[key]
        writes = (
            self.creations.scopes.variables[write.root].writes
            if isinstance(write, lsp.Assign)
            else []
        )
        return any(not each.steps and known.end <= each.start < key.start for each in writes)

    def suits_list(self, key: lsp.Node, family: Family) -> bool:
        """Python takes only an int as an index, and counts a negative one from the end."""
        if isinstance(key, lsp.Bracket):
            source = key.iterable
            return isinstance(source, lsp.Range) and self.ranges.least(source.first) >= 0
        if not isinstance(key, lsp.Expression):
            return False
        if not self.inference.of(key) - kinds.NIL <= kinds.INTEGERS:
            return False
        symbol, offset = self.ranges.linear(key)
        # If `n - 1` is negative, the list of length `n` is empty, and refuses it.
        is_last = offset == -1 and {span.stop for span in family.spans} == {Linear(symbol, 0)}
        is_last = is_last and family not in self._appended and self.ranges.has_one_value(key)
        return is_last or self.ranges.least(key) >= 0

    def _text(self, key: lsp.Node) -> str:
        return f'"{label}"' if (label := label_of(key)) is not None else self.outline.text(key)

    def _note_key(self, key: lsp.Node, family: Family) -> None:
        if span := self.ranges.span(key):
            family.spans.add(span)
        else:
            family.key_texts.add(self._text(key))

    def _may_be_nil(self, node: lsp.Expression | None) -> bool:
        return node is None or not self.inference.of(node).isdisjoint({Tag.NIL, Tag.ANY})

    def _literal(self, node: lsp.MapLiteral) -> None:
        if (family := self.families.of(node)) is None:
            return
        self._literals[family].append(node)
        family.is_made_whole = True
        family.starts_filled |= bool(node.entries)
        keys = [entry.key for entry in node.entries if entry.key]
        may_be_nil = any(self._may_be_nil(entry.value) for entry in node.entries)
        if not keys:
            family.at_least(Form.MAP if may_be_nil else Form.LIST)
            if node.entries:
                family.spans.add(Span(Linear("", 0), Linear("", len(node.entries))))
            return
        family.is_unordered = True
        family.none_labels |= {label_of(e.key) for e in node.entries if self._may_be_nil(e.value)}
        constants = {key.value if isinstance(key, lsp.Literal) else self._text(key) for key in keys}
        is_constant = all(isinstance(key, lsp.Literal | lsp.Unary) for key in keys)
        is_clear = len(constants) == len(node.entries) and (is_constant or not may_be_nil)
        family.at_least(Form.DICT if is_clear else Form.MAP)
        if any(is_nil(entry.value) for entry in node.entries):
            self._emptied.add(family)
        for key in keys:
            self._note_key(key, family)
            self._row_keys[family].append(key)

    def _call(self, node: lsp.Call) -> None:
        callee, made = node.callee, self.families.of(node)
        owner = self.families.of(callee.base) if isinstance(callee, lsp.Member) else None
        name = (
            callee.name if isinstance(callee, lsp.Member) else self.creations.scopes.builtin(callee)
        )
        if owner and name == "add":
            self._appended.add(owner)
            owner.changes.append(node)
            if any(map(self._may_be_nil, node.arguments)):
                owner.at_least(Form.MAP)
        if owner and name == "sort":
            owner.changes.append(node)
        if made and name and not self.inference.calls.targets.get(node):
            made.is_made_whole = made.starts_filled = True
            is_listed = name in ("keys", "values") and owner is not None
            is_comprehension = name == "map" and callee not in self.inference.calls.targets
            is_comprehension &= bool(node.brackets) and len(node.arguments) == 1
            if not (is_listed or (is_comprehension and not self._may_be_nil(node.arguments[0]))):
                made.at_least(Form.MAP)

    def _note_keys(self, write: lsp.Assign) -> None:
        path = self.paths[write]
        if sets_start(write) and path[-1] is None:
            return
        if (depth := self.creations.fresh_depth(write)) is not None:
            self.fresh[write] = depth
        if path[0] not in self._appended and self.creations.appends(write, depth):
            self.appending.add(write)
        for at, (step, family) in enumerate(zip(write.steps, path, strict=True)):
            if family is None:
                continue
            family.changes.append(write)
            if write.operator in ("=", "<-"):
                self._note_key(step, family)
                is_new = depth is not None and at >= depth
                family.starts_filled |= is_new
                is_ordered = (
                    is_new and self.ranges.span(step) and not getattr(step, "condition", None)
                )
                family.is_unordered |= not (is_ordered or (at == 0 and write in self.appending))
                if at == len(path) - 1 or (depth is not None and at >= depth - 1):
                    self._row_keys[family].append(step)
        if (last := path[-1]) and write.operator == "=" and self._may_be_nil(write.value):
            last.none_labels.add(label_of(write.steps[-1]))
            if write.value and any(map(is_nil, _branches(write.value))):
                self._emptied.add(last)

    def _note_form(self, write: lsp.Assign) -> None:
        path, depth = self.paths[write], self.fresh.get(write)
        is_start = sets_start(write) and path[-1] is None
        for at, (step, family) in enumerate(zip(write.steps, path, strict=True)):
            if family is None:
                continue
            if depth != 0 and not self._has_plain_order(write):
                family.at_least(Form.MAP)
            if depth is not None and at >= depth:
                span = self.ranges.span(step)
                is_dense = span and span.is_from_zero and not getattr(step, "condition", None)
                family.at_least(Form.LIST if is_dense else Form.DICT)
            elif is_start or write.operator not in ("=", "<-"):
                family.at_least(Form.LIST if self.suits_list(step, family) else Form.DICT)
                # Setting the start of an element that is not there is no fault.
                is_sparse = self.may_lack(step, family) or family in self._emptied
                if is_start and is_sparse and not family.class_name:
                    family.at_least(Form.MAP)
            elif not (at == 0 and write in self.appending):
                is_last = at == len(path) - 1
                if is_last:
                    has_key = self._has_element(step, family)
                else:
                    is_of_object = any(each and each.class_name for each in path[at : at + 2])
                    has_key = is_of_object or self.has_row(step, family)
                family.makes_rows |= not (is_last or has_key)
                family.at_least(
                    Form.LIST if has_key and self.suits_list(step, family) else Form.DICT
                )

    def _has_plain_order(self, write: lsp.Assign) -> bool:
        """Whether no `catch` sees its faults, and `+=` reads its element as LSP would."""
        if self.creations.is_caught(write):
            return False
        if write.operator in ("=", "<-"):
            return True
        effects = self.creations.effects.of(*write.steps, write.value)
        return not (effects.changes_maps or effects.rebinds)

    def _has_element(self, key: lsp.Node, family: Family) -> bool:
        """Whether each list of the family is made with this key."""
        span = self.ranges.span(key)
        made = [
            write.steps[at]
            for write, depth in self.fresh.items()
            for at in range(depth, len(write.steps))
            if self.paths[write][at] is family
        ]
        spans = map(self.ranges.span, made)
        is_covered = span and all(each and span.is_within(each) for each in spans)
        is_made = any(comes_first(self.ranges, each, key) for each in made)
        return bool(is_covered) and is_made and not self._literals[family]

    def settle(self) -> None:
        """A write goes either through Python's containers alone, or through `Map`s alone."""
        for write, path in self.paths.items():
            holders = self.families.holders(write)
            if sets_start(write) and kinds.surely(holders[-1] - kinds.NIL, kinds.MODEL):
                path = path[:-1]
            is_plain = all(family and family.is_plain for family in path)
            # None in the way of a write stands for a row to make.
            ends_in_object = bool(path and path[-1] and path[-1].class_name)
            is_passed = sets_start(write) and not ends_in_object
            passed = zip(path if is_passed else path[:-1], write.steps, strict=False)
            is_plain &= not any(f and f.holds_none_under(label_of(step)) for f, step in passed)
            for family in filter(None, path) if not is_plain else ():
                family.at_least(Form.MAP)

    def is_plain(self, write: lsp.Assign) -> bool:
        first = self.paths[write][0]
        return first is not None and first.is_plain


def _branches(node: lsp.Expression) -> list[lsp.Expression]:
    if isinstance(node, lsp.Ternary):
        return [*_branches(node.then), *_branches(node.otherwise)]
    return [node]
