"""Sorts the globals that several functions share into `Data`, `Variables` and `State`."""

from __future__ import annotations

from lsp2py.semantics.flow.homes import Home, Place, Record
from lsp2py.semantics.flow.storage import Storage, is_solver_parameter
from lsp2py.semantics.variables import Variable
from lsp2py.syntax import nodes as lsp
from lsp2py.syntax.outline import unconditional

# With more inputs than this, the model gets them in a record.
_MOST_INPUTS = 3


def records_of(storage: Storage) -> list[Record]:
    """Complete the homes of the fields, and give the records that have any."""
    return _Sorter(storage, storage.entry).records() if storage.entry else []


class _Sorter:
    def __init__(self, storage: Storage, entry: lsp.Function) -> None:
        self.storage, self.graph, self.entry = storage, storage.graph, entry
        self.homes = storage.homes
        self.functions = {function.name: function for function in self.graph.functions}
        self.steps = list(unconditional(entry.body))

    def _phase(self, name: str) -> set[lsp.Node]:
        function = self.functions.get(name)
        return {function} | self.graph.below(function) if function else set()

    def records(self) -> list[Record]:
        data, variables, state = Record("Data"), Record("Variables"), Record("State")
        reading, modelling = self._phase("input"), self._phase("model")
        for variable, home in self.homes.items():
            writers = self.storage.writers_of(variable) & self.storage.live
            is_linked = any(write.operator == "<-" for write in variable.writes)
            if home.is_input or not writers:
                record = state
            elif writers <= reading:
                record = data
            else:
                record = variables if is_linked or writers <= modelling else state
            if home.place is Place.FIELD or (record is not state and self._is_result(variable)):
                record.fields.append(variable)
        given = Record("Inputs" if data.fields else "Data", self._model_inputs(modelling))
        for record, name in ((given, ""), (data, "input"), (variables, "model"), (state, "")):
            self._complete(record, self.functions.get(name))
        return [each for each in (given, data, variables, state) if each.fields]

    def _is_result(self, variable: Variable) -> bool:
        """Nothing reads it, so it is there for whoever runs the program."""
        home = self.homes[variable]
        is_lost = home.place is Place.LOCAL and not variable.reads and self._is_lasting(variable)
        return is_lost and not self.graph.leading_to(variable.writes, self.entry) & self.graph.fixed

    def _is_lasting(self, variable: Variable) -> bool:
        whole = self.storage.wholes[variable]
        if len(whole.writes) != len(variable.writes) or self.homes[variable].is_input:
            return False
        return all(write.steps or not self.graph.outline.repeaters(write) for write in whole.writes)

    def _model_inputs(self, modelling: set[lsp.Node]) -> list[Variable]:
        found = [
            variable
            for variable, home in self.homes.items()
            if home.is_input and home.place is Place.LOCAL and (home.default or not variable.writes)
            if home.receivers & modelling and not is_solver_parameter(self.storage, variable)
            if home.default is None and variable.is_indexed or not variable.is_tested_for_nil
        ]
        return found if len(found) > _MOST_INPUTS else []

    def _complete(self, record: Record, builder: lsp.Function | None) -> None:
        graph = self.graph
        routines = {each for field in record.fields for each in self.storage.routines_of(field)}
        record.creator = self.entry
        if builder and self._can_create(builder, routines):
            record.creator = builder
            record.is_made_last = self._can_be_made_last(builder, record, routines)
        if builder and record.is_made_last and builder.name == "model":
            record.fields += [
                each for each in self.homes if self._is_named_expression(each, record)
            ]
        inside = graph.below(builder) if builder and record.is_made_last else set()
        record.receivers = graph.leading_to(routines - inside - {record.creator}, self.entry)
        record.receivers -= {record.creator}
        record.fields.sort(key=lambda v: min(each.start for each in v.writes or v.reads))
        for variable in record.fields:
            home = self.homes[variable]
            home.place, home.record, home.owner, home.receivers = Place.FIELD, record, None, set()
            if builder and record.is_made_last:
                self._keep_local(variable, home, builder, inside)

    def _keep_local(
        self, variable: Variable, home: Home, builder: lsp.Function, inside: set[lsp.Node]
    ) -> None:
        whole, flow = self.storage.wholes[variable], self.storage.flow
        home.owner, home.shares_name = builder, False
        home.receivers = self.graph.leading_to(self.storage.routines_of(variable) & inside, builder)
        calls = [call for each in home.receivers for call in self.graph.call_sites[each]]
        home.needs_start |= flow.at_exit(whole, builder).is_unset
        home.needs_start |= any(flow.at_call(whole, call).is_unset for call in calls)

    def _is_named_expression(self, variable: Variable, record: Record) -> bool:
        home = self.homes[variable]
        if home.owner is not record.creator or variable in record.fields:
            return False
        return all(each.operator == "<-" for each in variable.writes) and self._is_lasting(variable)

    def _can_create(self, builder: lsp.Function, routines: set[lsp.Node]) -> bool:
        """Whether the entry point calls it once, as a statement, before any use of the record."""
        graph = self.graph
        calls = [graph.outline.parents[call] for call in graph.call_sites[builder]]
        if len(calls) != 1 or builder in graph.indirect or calls[0] not in self.steps:
            return False
        if not isinstance(calls[0], lsp.Evaluate):
            return False
        if any(isinstance(node, lsp.Return) and node.value for node in self._own_nodes(builder)):
            return False
        needing = graph.leading_to(routines, self.entry)
        for node in lsp.walk(self.entry.body):
            if node is calls[0]:
                return True
            variable = graph.scopes.variable(node)
            is_field = (
                variable is not None and self.homes.get(variable, _NOWHERE).place is Place.FIELD
            )
            if (is_field and self.entry in routines) or graph.scopes.declared(node) in needing:
                break
        return False

    def _own_nodes(self, function: lsp.Function) -> list[lsp.Node]:
        return [node for node in lsp.walk(function) if self.graph.routine_of[node] is function]

    def _can_be_made_last(
        self, builder: lsp.Function, record: Record, routines: set[lsp.Node]
    ) -> bool:
        """Whether it alone assigns the fields, and its helpers that read them serve it alone."""
        graph, storage = self.graph, self.storage
        if any(storage.writers_of(field) != {builder} for field in record.fields):
            return False
        if any(isinstance(node, lsp.Return) for node in self._own_nodes(builder)):
            return False
        if any(map(storage.is_written_in_lambda, record.fields)):
            return False
        needing = graph.leading_to(routines, builder)
        helpers = needing & graph.below(builder)
        # A lambda that a helper keeps may run later, and must then see the record.
        later = graph.indirect & (routines | helpers)
        if any(graph.definition_of[each] in helpers for each in later):
            return False
        return all(graph.users[each] <= helpers | {builder} for each in helpers)


_NOWHERE = Home(Place.MODULE)
