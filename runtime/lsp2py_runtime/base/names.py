"""Python names for LSP's variables, members and modules, and the built-in methods' names.

The translator and the runtime must agree on them.
"""

from __future__ import annotations

import builtins
import keyword
import re

# Added to the name of a translation that would otherwise hide one of Python's modules.
SUFFIX = "_lsp"

# In an idiomatic translation: the parameters of `main` that are not named as usual, by LSP name,
# the names that the command line may not set, and the `hx` parameters that the program assigns.
PARAMETERS_NAME = "__parameters__"
INTERNAL_NAME = "__internal__"
FIXED_NAME = "__fixed__"

# Each has the globals `ls...` and `hx...`.
SOLVER_PARAMETERS = (
    *("TimeLimit", "IterationLimit", "Seed", "NbThreads", "Verbosity", "TimeBetweenDisplays"),
    *("TimeBetweenTicks", "IterationBetweenTicks", "ObjectiveThreshold", "AnnealingLevel"),
    *("NbDisplayedObjectives", "NbDisplayedViolatedConstraints", "WarningLevel", "GapLimit"),
)

MAP_METHODS = frozenset({"add", "count", "keys", "sort", "values"})
STRING_METHODS = frozenset(
    {
        *("endsWith", "indexOf", "isDigit", "isLetter", "isLower", "isSpace"),
        *("isUpper", "isWhitespace", "length", "replace", "split", "startsWith"),
        *("substring", "toDouble", "toInt", "toLowerCase", "toUpperCase", "trim"),
    }
)

_TAKEN_IN_CLASSES = frozenset({*keyword.kwlist, "ls", "staticmethod"})
_TAKEN = _TAKEN_IN_CLASSES | {"range", "self", "super"}
_WORD_START = re.compile(r"(?<=[a-z0-9])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z]{2})")
# Those that only an interactive session has are listed too, so that every process agrees.
_BUILTINS = {*vars(builtins), "copyright", "credits", "exit", "help", "license", "quit"} - {
    *("_", "display", "get_ipython", "execfile", "runfile")
}
# Python gives names with two leading underscores a meaning, or rewrites them inside classes.
_SPECIAL = re.compile(r"v*__")


def python_name(name: str) -> str:
    """The Python name of an LSP variable. No two names get the same one."""
    return _respell(name, _TAKEN)


def member_name(name: str) -> str:
    """The Python name of a field or method of an LSP class."""
    return _respell(name, _TAKEN_IN_CLASSES)


def snake_case(name: str) -> str:
    return _WORD_START.sub("_", name).lower()


def parameter_name(name: str) -> str:
    """The usual name of an LSP variable in the idiomatic style. Two names may get the same one."""
    words = snake_case(name.lstrip("_") or "unnamed") if name.startswith("__") else snake_case(name)
    words = f"v{words}" if words[0].isdigit() else words
    return f"{words}_" if words in _TAKEN or words in _BUILTINS else words


def lsp_name(name: str) -> str:
    """The inverse of `python_name`."""
    if name.startswith("v") and _SPECIAL.match(name):
        return name[1:]
    return name[:-1] if name.endswith("_") and name.rstrip("_") in _TAKEN else name


def _respell(name: str, taken: frozenset[str]) -> str:
    if _SPECIAL.match(name):
        return "v" + name
    return name + "_" if name.rstrip("_") in taken else name
