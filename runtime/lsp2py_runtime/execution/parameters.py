"""The parameters of an idiomatic translation's `main`, from the words that its source takes."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from inspect import Parameter, signature
from types import CodeType, FunctionType, ModuleType
from typing import Any

from lsp2py_runtime.base.errors import UsageError
from lsp2py_runtime.base.names import (
    FIXED_NAME,
    INTERNAL_NAME,
    PARAMETERS_NAME,
    SOLVER_PARAMETERS,
    parameter_name,
    python_name,
)
from lsp2py_runtime.base.session import Session
from lsp2py_runtime.execution.arguments import assignment
from lsp2py_runtime.execution.given_data import warn_if_unused
from lsp2py_runtime.execution.program import Program
from lsp2py_runtime.values import Map, Native, sequence
from lsp2py_runtime.values.user_modules import Globals

# By each spelling that the command line takes, the solver's own name.
_OF_SOLVER = {
    spelling: name[0].lower() + name[1:]
    for name in SOLVER_PARAMETERS
    for word in (name, f"ls{name}", f"hx{name}")
    for spelling in {parameter_name(word), word} - {name}
}
# The global in which `command_line` leaves the function to run.
ENTRY_NAME = "__entry__"


def entry_of(program: Program) -> FunctionType | None:
    """The `main` of an idiomatic translation. That of an exact one has no annotations."""
    if named := program.namespace.get(ENTRY_NAME):
        return named  # type: ignore[no-any-return]
    main = program.namespace.get("main")
    return main if isinstance(main, FunctionType) and main.__annotations__ else None


def call_entry(
    program: Program,
    main: FunctionType,
    session: Session,
    words: Sequence[str],
    data: Mapping[str, Any],
) -> None:
    """A first parameter with no default gets all the words, as that of LSP's `main(args)` does."""
    parameters = list(signature(main).parameters.values())
    takes_words = bool(parameters) and parameters[0].default is Parameter.empty
    names = [each.name for each in parameters[takes_words:]]
    given: dict[str, Any] = {}
    for word in words:
        if found := assignment(word):
            given[found[0]] = found[1]
        elif not takes_words:
            hint = "; options come before the program's arguments" if word.startswith("--") else ""
            raise UsageError(f"expected name=value, not '{word}'{hint}")
    keywords: dict[str, Any] = {}
    # If both spellings of a solver's parameter are set, that with `hx` wins.
    for name, value in sorted({**given, **data}.items(), key=lambda each: each[0].startswith("hx")):
        is_fixed = name in program.namespace.get(FIXED_NAME, ())
        if name.startswith("hx") and name in _OF_SOLVER and not (is_fixed or value is None):
            session.overrides[_OF_SOLVER[name]] = value
        if parameter := parameter_for(program, name, names):
            keywords[parameter] = value
        elif name in _OF_SOLVER:
            session.parameters[_OF_SOLVER[name]] = value
        elif _is_module_variable(program, name):
            program.set(name, value)
        elif name in data or _is_internal(program, name, value):
            known = f"its parameters are {', '.join(names)}" if names else "it has no parameters"
            raise UsageError(f"{program.name} does not take '{name}' from outside; {known}")
        elif not takes_words:
            warn_if_unused(program, name, names)
    main(*([sequence(words)] if takes_words else []), **keywords)


def parameter_for(program: Program, name: str, parameters: list[str]) -> str | None:
    renamed: dict[str, str] = program.namespace.get(PARAMETERS_NAME, {})
    if name in program.namespace.get(INTERNAL_NAME, ()):
        return None
    if name in renamed or name in parameters:
        return renamed.get(name, name)
    usual = (each for each in parameters if each not in renamed.values())
    if name in _OF_SOLVER:
        same = [each for each in usual if _OF_SOLVER.get(each) == _OF_SOLVER[name]]
        return parameter_name(name) if parameter_name(name) in same else next(iter(same), None)
    return next((p for p in usual if p == parameter_name(name) and p not in _OF_SOLVER), None)


def _is_module_variable(program: Program, name: str) -> bool:
    """Whether the global kept its exact form. A name in capitals with a value is a constant."""
    if python_name(name) not in program.namespace:
        return False
    value = program.get(name)
    is_declared = callable(value) or isinstance(value, ModuleType | Globals | Native)
    return value is None or not (is_declared or name.isupper())


def _is_internal(program: Program, name: str, value: Any) -> bool:
    """Whether the source would have used the value, where the translation cannot.

    It replaces any other value by a map of its own, but adds to a map.
    """
    if name in program.namespace.get(INTERNAL_NAME, ()):
        return True
    if not isinstance(value, Map):
        return False
    functions = [each for each in program.namespace.values() if isinstance(each, FunctionType)]
    codes = [each.__code__ for each in functions if each.__globals__ is program.namespace]
    for code in codes:
        codes += [each for each in code.co_consts if isinstance(each, CodeType)]
    used = (
        each for code in codes for each in (*code.co_names, *code.co_varnames, *code.co_cellvars)
    )
    return _stem(name) in map(_stem, used)


def _stem(name: str) -> str:
    return parameter_name(name).removeprefix("big_").strip("_0123456789")
