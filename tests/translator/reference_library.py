"""What one run of the reference interpreter shares: its output, files, solver and built-ins."""

import json
from functools import partial

from translator import reference_model as model
from translator.reference_model import Term, any_term
from translator.reference_values import Table, TooLong, is_number, require, table_of, text


class Native:
    """A module or an object of the library."""

    def __init__(self, **members):
        self.members = members


def string_methods(string):
    def to_int():
        require(string.removeprefix("-").isdigit())
        return int(string)

    return {
        "length": lambda: len(string),
        "trim": string.strip,
        "toUpperCase": string.upper,
        "startsWith": string.startswith,
        "toInt": to_int,
        "toDouble": lambda: float(to_int()),
        "split": lambda separator: table_of(string.split(separator)),
        "substring": lambda start, length=None: string[start:][:length],
    }


def _from_json(value):
    if not isinstance(value, list | dict):
        return value
    table = Table()
    for key, each in enumerate(value) if isinstance(value, list) else value.items():
        table.set(key, _from_json(each))
    return table


class Run:
    def __init__(self, files):
        self.printed, self.solves = [], []
        self.files = dict(files)
        self.steps = self.depth = 0
        self.optimizer = None
        # The name of a premise of the idiomatic style, and a module and line where it is untrue.
        self.broken = set()
        stdout = self._writer(self.printed.append)
        self.modules = {
            "io": Native(
                stdout=stdout,
                openRead=self._reader,
                openWrite=partial(self._file, keeps=False),
                openAppend=partial(self._file, keeps=True),
            ),
            "json": Native(deserialize=lambda text: _from_json(json.loads(text))),
            "hexaly": Native(create=self.create),
        }
        self.builtins = {
            **{name: stdout.members[name] for name in ("print", "println")},
            **{name: partial(self._aggregate, fold) for name, fold in model.AGGREGATES.items()},
            **{name: partial(self._scalar, each) for name, each in model.SCALARS.items()},
            **{name: partial(self._decide, name) for name in model.DECISIONS},
            **{name: partial(model.apply, each) for name, each in model.OF_INTERVALS.items()},
            "map": lambda *values: table_of(values),
            "count": lambda x: len(x.entries) if isinstance(x, Table) else model.apply(len, x),
            "contains": partial(model.apply, lambda values, value: value in values),
            "intExternalFunction": lambda function: function,
            "call": lambda function, *operands: model.apply(function, *operands),
        }

    @property
    def model(self):
        require(self.optimizer)
        return self.optimizer.model

    def _decide(self, kind, *domain):
        return self.model.decide(kind, *domain)

    def _scalar(self, function, *values):
        if any_term(*values):
            return model.apply(function, *values)
        require(all(map(is_number, values)))
        return function(*values)

    def _aggregate(self, fold, *values):
        if len(values) == 2 and callable(values[1]) and self.optimizer and self.model.is_open:
            return model.over_lambda(fold, *values)
        if len(values) == 1 and isinstance(values[0], Table):
            return self._scalar(fold, *map(values[0].get, values[0].keys()))
        if len(values) <= 2 and not all(is_number(x) or isinstance(x, Term) for x in values):
            raise TooLong  # The other forms with a container are left to written tests.
        return self._scalar(fold, *values)

    def create(self):
        built, callbacks, param = model.Model(), [], Native(timeLimit=None)

        def solve():
            require(not built.is_open)
            self.solves.append((*built.observed(), param.members["timeLimit"]))
            for callback in callbacks:
                callback()

        def add_callback(kind, function):
            callbacks.append(lambda: function(optimizer, kind))

        optimizer = Native(
            model=Native(close=built.close), param=param, solve=solve, addCallback=add_callback
        )
        optimizer.model, optimizer.callbacks = built, callbacks
        return optimizer

    def _writer(self, write, close=lambda: None):
        return Native(
            print=lambda *values: write("".join(map(text, values))),
            println=lambda *values: write("".join(map(text, values)) + "\n"),
            close=close,
        )

    def _file(self, name, keeps):
        self.files[name] = self.files.get(name, "") if keeps else ""
        closed = []

        def write(more):
            require(not closed)
            self.files[name] += more

        return self._writer(write, lambda: closed.append(True))

    def _reader(self, name):
        require(name in self.files)
        tokens, closed = self.files[name].split(), []

        def token():
            require(tokens and not closed)
            return tokens.pop(0)

        def is_at_end():
            require(not closed)
            return not tokens

        return Native(
            readInt=lambda: string_methods(token())["toInt"](),
            readString=token,
            eof=is_at_end,
            close=lambda: closed.append(True),
        )
