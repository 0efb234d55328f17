"""A whole module in the idiomatic style."""

from __future__ import annotations

import ast

from lsp2py.lower import build, imports, module, walking
from lsp2py.lower.closures import bind_loop_variables
from lsp2py.lower.comments import BLANK
from lsp2py.lower.declarations import first_value
from lsp2py.lower.idiomatic import classes, driver, functions, records
from lsp2py.lower.idiomatic.context import IdiomaticContext
from lsp2py.lower.idiomatic.dispatch import IdiomaticLowering
from lsp2py.lower.idiomatic.unused import mark_unused
from lsp2py.lower.module import Lowered
from lsp2py.semantics import library
from lsp2py.semantics.assumptions import Premise
from lsp2py.semantics.closed.world import closed
from lsp2py.semantics.flow.homes import Place
from lsp2py.semantics.flow.storage import fills, is_solver_parameter
from lsp2py.semantics.unit import Unit
from lsp2py.syntax import nodes as lsp
from lsp2py_runtime.base.dialects import dialect_of
from lsp2py_runtime.base.names import FIXED_NAME, INTERNAL_NAME, PARAMETERS_NAME, parameter_name

_SOLVER_NAMES = {parameter_name(each[at:]) for each in library.SOLVER_PARAMETERS for at in (0, 2)}


def lower_idiomatic(source_unit: Unit, version: str | None) -> Lowered:
    unit = closed(source_unit, version)
    cx = IdiomaticLowering(unit, dialect_of(version).integer_division, version)
    runtime = ast.Import([ast.alias(imports.PACKAGE, build.RUNTIME)])
    lowered, closing = module.declarations(cx, runtime)
    heading = cx.comments.notes.pop(runtime).before
    main = cx.functions.get(unit.entry) if unit.entry else None
    functions.hand_over_models(cx, cx.functions)
    bound = [made for use in unit.uses for made in lowered.pop(use)]
    defined = [made for node in module.parents_first(cx, list(lowered)) for made in lowered[node]]
    on_load = module.on_load(cx)
    if main:
        driver.complete(cx, main, [*bound, *defined, *on_load])
    for made in cx.functions.values():
        functions.drop_placeholders(cx, made)
    if unit.is_in_cycle:
        early: list[ast.stmt] = [made for made in defined if isinstance(made, ast.FunctionDef)]
        defined, bound = [*early, *bound, *(made for made in defined if made not in early)], []
    variables = _module_variables(cx)
    plain = [made for made in defined if isinstance(made, ast.ClassDef) and unit.classes]
    classes.complete(plain, set(cx.naming.classes.values()))
    dataclasses = [records.dataclass(cx, record) for record in unit.records]
    defined = [*plain, *dataclasses, *(made for made in defined if made not in plain)]
    groups = [module.dialect(cx, version), _command_line(cx), bound, cx.constants, variables]
    body = [*(each for group in groups for each in group), *defined, *on_load]
    used = {name.id.partition(".")[0] for name in walking.names(*body)}
    header = _imports(cx, used)
    groups.append([runtime])
    for group in groups:
        if group:
            cx.comments.put_before(group[0], [BLANK])
    cx.comments.put_before([*header, runtime][0], heading)
    start = build.helper("command_line", build.name(main.name)) if main else build.helper("main")
    guard = [module.main_guard(cx, start, closing)] if main or unit.is_main else []
    if not guard:
        cx.comments.put_after([runtime, *body][-1], closing)
    uses_runtime = guard or build.RUNTIME in used
    header += [runtime] if uses_runtime or not header else []
    tree = ast.Module([module.docstring(cx), *header, *body, *guard], [])
    mark_unused(tree)
    bind_loop_variables(tree)
    assumptions = sorted(
        cx.assumptions, key=lambda each: (each.position.line, each.position.column)
    )
    return Lowered(tree, cx.comments.notes, assumptions)


def _imports(cx: IdiomaticContext, used: set[str]) -> list[ast.stmt]:
    made: list[ast.stmt] = []
    for name, wanted in sorted(cx.imports.items()):
        if not (members := {each for each in wanted if each[1] in used}):
            continue
        aliases = [
            ast.alias(m or name, None if b == (m or name) else b) for m, b in sorted(members)
        ]
        is_whole = any(not member for member, _ in members)
        made.append(ast.Import(aliases) if is_whole else ast.ImportFrom(name, aliases, 0))
    return sorted(made, key=lambda each: isinstance(each, ast.ImportFrom))


def _module_variables(cx: IdiomaticContext) -> list[ast.stmt]:
    """The globals that keep their exact form, and the object through which they are assigned."""
    made: list[ast.stmt] = []
    kept = [v for v, home in cx.homes.items() if home.place is Place.MODULE]
    for variable in kept:
        use, name = variable.declaration, cx.naming.of(variable)
        if isinstance(use, lsp.UseDeclaration) and use.module not in cx.unit.user_modules:
            if variable.writes and not use.imports[0].member:
                made.append(
                    build.annotated(
                        name, cx.annotation("Any"), build.runtime(imports.library_name(use.module))
                    )
                )
        elif not use or (cx.unit.is_in_cycle and not isinstance(use, lsp.Function)):
            made.append(build.annotated(name, cx.annotation("Any"), first_value(cx, variable)))
    if cx.writes_module:
        own = build.helper("Globals", cx.call_builtin("globals"))
        made.append(build.assign(build.name(cx.naming.this_module), own))
    return made


def _has_usual_name(name: str, parameter: str) -> bool:
    """A parameter named as one of the solver's is taken to be that one."""
    if name in library.SOLVER_PARAMETERS:
        return parameter in (parameter_name(name), parameter_name(name[2:]))
    return parameter == parameter_name(name) and parameter not in _SOLVER_NAMES


def _command_line(cx: IdiomaticContext) -> list[ast.stmt]:
    """Tell `ls.command_line` of the names that it could not find, or must refuse."""
    inputs = [variable for variable, home in cx.homes.items() if home.is_input]
    renamed = {
        each.name: cx.naming.of(each)
        for each in inputs
        if not _has_usual_name(each.name, cx.naming.of(each))
    }
    parameters = set(map(cx.naming.of, inputs))
    refused: dict[str, None] = {}
    for variable in cx.storage.wholes:
        home = cx.homes[variable]
        if home.is_input or home.place is Place.MODULE or not cx.unit.entry:
            continue
        unset = cx.storage.unset_reads(variable)
        filled = [
            w.root for w in variable.writes if fills(w) and cx.storage.at_use(w.root).is_unset
        ]
        for name in filled[:1]:
            cx.assume(Premise.STARTS_EMPTY, name)
        for name in unset[:1] if not filled else ():
            cx.assume(Premise.SET_BY_PROGRAM, name)
        is_mistaken = parameter_name(variable.name) in parameters
        is_seen = home.starts_nil or variable in cx.containers.start_as_none
        if (is_seen or is_mistaken) and all(each.name != variable.name for each in inputs):
            refused[variable.name] = None
    made: list[ast.stmt] = []
    if renamed:
        table = ast.Dict([*map(build.constant, renamed)], [*map(build.constant, renamed.values())])
        made.append(build.assign(build.name(PARAMETERS_NAME), table))
    fixed = [
        variable.name
        for variable, home in cx.homes.items()
        if variable.name.startswith("hx") and is_solver_parameter(cx.storage, variable)
        if variable.writes and not home.default
    ]
    for target, names, comment in (
        (INTERNAL_NAME, refused, "# The command line may not set these."),
        (FIXED_NAME, fixed, "# The program's own values of these win over the command line's."),
    ):
        if names:
            listed = ast.List([*map(build.constant, names)], ast.Load())
            made.append(build.assign(build.name(target), listed))
            cx.comments.put_before(made[-1], [comment])
    return made
