"""The values of the reference interpreter. They share nothing with the product's."""

import math


class Fault(Exception):
    """A thrown value, or a fault of the language."""

    def __init__(self, value="fault"):
        self.value = value
        self.line = None


class TooLong(Exception):
    """The program takes too many steps, or makes values too large to be worth comparing."""


class Table:
    def __init__(self):
        self.entries = {}

    def get(self, key):
        require(key is not None)
        return self.entries.get(key)

    def set(self, key, value):
        require(key is not None and key == key)
        if isinstance(key, bool) or (isinstance(key, float) and key.is_integer()):
            key = int(key)
        if value is None:
            self.entries.pop(key, None)
        else:
            self.entries[key] = value

    def add(self, value):
        if value is not None:
            self.set(max((k for k in self.entries if isinstance(k, int)), default=-1) + 1, value)

    def keys(self):
        numbers = sorted(key for key in self.entries if is_number(key))
        texts = sorted(key for key in self.entries if isinstance(key, str))
        return numbers + texts + [k for k in self.entries if not isinstance(k, int | float | str)]


def table_of(values):
    table = Table()
    for value in values:
        table.add(value)
    return table


def require(condition):
    if not condition:
        raise Fault


def is_number(value):
    return isinstance(value, int | float)


def truth(value):
    require(isinstance(value, int) and value in (0, 1))
    return value == 1


def text(value, open_tables=()):
    if value is None:
        return "nil"
    if isinstance(value, str):
        return value
    if is_number(value):
        return f"{value:.15g}" if isinstance(value, float) else str(int(value))
    if isinstance(value, range):
        return f"{value.start}...{value.stop}"
    if not isinstance(value, Table):
        return "<function>"
    if value in open_tables:
        return "{...}"

    def item(each):
        return f'"{each}"' if isinstance(each, str) else text(each, (*open_tables, value))

    keys = value.keys()
    items = [item(value.entries[key]) for key in keys]
    if keys != list(range(len(keys))):
        items = [f"{item(key)}: {each}" for key, each in zip(keys, items, strict=True)]
    return bounded("{" + ", ".join(items) + "}")


def bounded(value):
    if len(value) > 2000 if isinstance(value, str) else 2**50 < abs(value) < math.inf:
        raise TooLong
    return value


def arithmetic(operator, left, right):
    if operator == "+" and (isinstance(left, str) or isinstance(right, str)):
        return bounded(text(left) + text(right))
    require(is_number(left) and is_number(right))
    if operator == "%":
        require(isinstance(left, int) and isinstance(right, int) and right != 0)
        return int(math.fmod(left, right))
    if operator == "/" and right == 0:
        return left * math.inf * math.copysign(1, right)
    if operator == "/":
        return bounded(left / right)
    return bounded({"+": left + right, "-": left - right, "*": left * right}[operator])


def compare(operator, left, right):
    if left is not None and right is not None and (isinstance(left, str) or isinstance(right, str)):
        left, right = text(left), text(right)
    if operator in ("==", "!="):
        return (left == right) == (operator == "==")
    require(isinstance(left, int | float | str) and isinstance(right, int | float | str))
    return {"<": left < right, "<=": left <= right, ">": left > right, ">=": left >= right}[
        operator
    ]
