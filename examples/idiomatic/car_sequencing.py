"""Translated from car_sequencing.lsp by lsp2py."""

# Car sequencing: order the cars on a line whose stations can each fit their option to only so
# many cars in a row of a given length. Each car too many in such a window is a violation.
#
#     lsp2py run car_sequencing.lsp [inFileName=...] [solFileName=...] [lsTimeLimit=...]

from collections import defaultdict
from dataclasses import dataclass, field

import lsp2py_runtime as ls


@dataclass
class Data:
    nb_cars: int = 0
    nb_options: int = 0
    nb_classes: int = 0
    limit: list[int] = field(default_factory=list)
    window: list[int] = field(default_factory=list)
    ordered: list[int] = field(default_factory=list)
    has_option: list[list[int]] = field(default_factory=list)
    class_of: list[int] = field(default_factory=list)


@dataclass
class Variables:
    line: ls.Expr
    excess: dict[int, dict[int, ls.Expr]]
    violations: ls.Expr


def read_instance(data: Data, in_file_name: str | None) -> None:
    """Reads a CSPLib file."""
    with ls.open_read(in_file_name) as file:
        data.nb_cars = file.read_int()
        data.nb_options = file.read_int()
        data.nb_classes = file.read_int()
        data.limit = [file.read_int() for _ in range(data.nb_options)]
        data.window = [file.read_int() for _ in range(data.nb_options)]
        for _ in range(data.nb_classes):
            file.read_int()
            data.ordered.append(file.read_int())
            data.has_option.append([file.read_int() for _ in range(data.nb_options)])


def invent_instance(data: Data) -> None:
    """Makes up thirty cars, so that the model also runs without a file."""
    data.nb_cars = 30
    data.nb_options = 3
    data.nb_classes = 6
    data.limit = [1, 2, 2]
    data.window = [2, 3, 5]
    data.ordered = [6, 5, 4, 7, 3, 5]
    data.has_option = [[1, 0, 0], [0, 1, 1], [1, 1, 0], [0, 1, 0], [1, 0, 1], [0, 0, 0]]


def read_input(in_file_name: str | None) -> Data:
    data = Data()
    if in_file_name is None:
        invent_instance(data)
    else:
        read_instance(data, in_file_name)
    data.class_of = []
    for c in range(data.nb_classes):
        for _ in range(data.ordered[c]):
            data.class_of.append(c)
    return data


def build_model(m: ls.Model, data: Data) -> Variables:
    line = m.list(data.nb_cars)
    m.constraint(m.count(line) == data.nb_cars)

    has_option_array = m.array(data.has_option)
    class_of_array = m.array(data.class_of)
    excess: dict[int, dict[int, ls.Expr]] = defaultdict(dict)
    for o in range(data.nb_options):
        for first in range(data.nb_cars - data.window[o] + 1):
            fitted = m.sum(
                has_option_array[class_of_array[line[p]]][o]
                for p in range(first, first + data.window[o])
            )
            excess[o][first] = m.max(0, fitted - data.limit[o])

    violations = m.sum(
        too_many
        for _, row in sorted(excess.items())
        for _, too_many in sorted(row.items())
    )
    m.minimize(violations)
    return Variables(line, excess, violations)


def write_output(data: Data, variables: Variables, sol_file_name: str | None) -> None:
    """Writes the number of violations, then the class at each position."""
    file = ls.io.stdout if sol_file_name is None else ls.open_write(sol_file_name)
    file.write(f"{variables.violations.value}\n")
    for car in variables.line.value:
        file.write(f"{data.class_of[car]} ")
    file.write("\n")


def main(
    in_file_name: str | None = None,
    time_limit: float = 5,
    sol_file_name: str | None = None,
) -> None:
    data = read_input(in_file_name)
    m = ls.Model()
    variables = build_model(m, data)
    m.solve(time_limit=time_limit)
    write_output(data, variables, sol_file_name)


if __name__ == "__main__":
    ls.command_line(main)

# lsp2py hash=171750934ff7 source=car_sequencing.lsp:5ab98c21d9ac lines=HbqbccfbcfbcfbcfbcfbcfbcfbcjbcjbcjdkbccfbcfbcfbcfbcfbcfbcfdgbccfbaCcckbcfbcfbaDbaUbegbbcfbcfcg9bbaNccbfbaDbcjecjcgffcfeqbccfbcfbcfbaDbcf
