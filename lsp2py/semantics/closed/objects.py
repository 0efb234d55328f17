"""Whether objects are used only through their members, as those of a plain Python class are."""

from __future__ import annotations

from lsp2py.semantics import kinds
from lsp2py.semantics.closed.containers import Containers
from lsp2py.semantics.flow.plain_classes import PlainClass, is_method
from lsp2py.semantics.kinds import kind_of
from lsp2py.syntax import nodes as lsp


def are_plain(classes: list[PlainClass], containers: Containers) -> bool:
    fields = {each.name: each.fields for each in classes}
    return (
        _are_apart(containers)
        and _reads_name_fields(containers, fields)
        and all(_names_fields(write, containers, fields) for write in containers.writes.all)
    )


def _are_apart(containers: Containers) -> bool:
    """Nothing takes an object for a map, or calls one of its methods on something else."""
    inference = containers.inference
    for site in inference.objects.values():
        family = containers.families.of_kind(kind_of(site))
        assert family is not None
        is_whole = family.is_enumerated or family.is_shown or family.is_model_array
        if is_whole or not family.is_plain or family.sites != [site]:
            return False
    methods = filter(is_method, containers.storage.graph.functions)
    receivers = (containers.scopes.variables[each.parameters[0]] for each in methods)
    return all(len(inference.held_by(each)) == 1 for each in receivers)


def _reads_name_fields(containers: Containers, fields: dict[str, set[str]]) -> bool:
    return all(
        isinstance(read, lsp.Member) and read.name in fields[family.class_name]
        for read in containers.reads
        if (family := containers.families.of(read.base)) and family.class_name
    )


def _names_fields(write: lsp.Assign, containers: Containers, fields: dict[str, set[str]]) -> bool:
    """Whether the write sets only declared fields, and makes no map for want of an object."""
    storage, path = containers.storage, containers.writes.paths[write]
    for step, family in zip(write.steps, path, strict=True):
        name = step.name if isinstance(step, lsp.Field) else None
        if family and family.class_name and name not in fields[family.class_name]:
            return False
    if containers.inference.names_field(write):
        holders = containers.families.holders(write)
        if not all(kind - kinds.NIL for kind in holders):
            return False
    is_global = containers.scopes.variables[write.root] in storage.wholes
    is_of_object = path[0] is not None and bool(path[0].class_name)
    return not (is_of_object and is_global and storage.at_use(write.root).is_unset)
