"""Translated from tsp.lsp by lsp2py."""

# The travelling salesman problem: the shortest closed tour through all cities.
#
#     lsp2py run tsp.lsp [inFileName=...] [solFileName=...] [lsTimeLimit=...]

import math
from dataclasses import dataclass, field
from typing import Any

import lsp2py_runtime as ls

# The command line may not set these.
__internal__ = ["nbCities"]


@dataclass
class Data:
    nb_cities: Any = None
    x: list[float] = field(default_factory=list)
    y: list[float] = field(default_factory=list)
    distance: list[list[int]] = field(default_factory=list)


@dataclass
class Variables:
    tour: ls.Expr
    way: ls.Expr
    tour_length: ls.Expr


def read_instance(data: Data, in_file_name: str | None) -> None:
    """Reads a TSPLIB file of type EUC_2D."""
    with ls.open_read(in_file_name) as file:
        while True:
            fields = ls.split(file.read_line(), ":")
            if len(fields) == 0:
                continue
            key = ls.trim(fields[0])
            if key == "NODE_COORD_SECTION":
                break
            if key == "DIMENSION":
                data.nb_cities = int(fields[1])
            if key == "EDGE_WEIGHT_TYPE" and ls.trim(fields[1]) != "EUC_2D":
                raise ls.Thrown(
                    f"Only EUC_2D distances are supported, not {ls.trim(fields[1])}"
                )
        for _ in range(data.nb_cities):
            file.read_int()
            data.x.append(file.read_float())
            data.y.append(file.read_float())


def invent_instance(data: Data) -> None:
    """Makes up thirty cities, so that the model also runs without a file."""
    data.nb_cities = 30
    data.x = [(37 * i * i + 11 * i) % 101 for i in range(data.nb_cities)]
    data.y = [(53 * i * i + 29 * i) % 103 for i in range(data.nb_cities)]


def read_input(in_file_name: str | None) -> Data:
    data = Data()
    if in_file_name is None:
        invent_instance(data)
    else:
        read_instance(data, in_file_name)
    data.distance = [
        [
            ls.round(
                math.sqrt(
                    (data.x[i] - data.x[j]) ** 2.0 + (data.y[i] - data.y[j]) ** 2.0
                )
            )
            for j in range(data.nb_cities)
        ]
        for i in range(data.nb_cities)
    ]
    return data


def build_model(m: ls.Model, data: Data) -> Variables:
    tour = m.list(data.nb_cities)
    m.constraint(m.count(tour) == data.nb_cities)

    distance_array = m.array(data.distance)
    way = m.sum(
        range(1, data.nb_cities), lambda i: distance_array[tour[i - 1]][tour[i]]
    )
    tour_length = way + distance_array[tour[data.nb_cities - 1]][tour[0]]
    m.minimize(tour_length)
    return Variables(tour, way, tour_length)


def write_output(variables: Variables, sol_file_name: str | None) -> None:
    """Writes the length, then the cities in order."""
    file = ls.io.stdout if sol_file_name is None else ls.open_write(sol_file_name)
    file.write(f"{variables.tour_length.value}\n")
    for city in variables.tour.value:
        file.write(f"{city} ")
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
    write_output(variables, sol_file_name)


if __name__ == "__main__":
    ls.command_line(main)

# lsp2py hash=54d5a2034d3a source=tsp.lsp:2f39aa2912b9 lines=GbobccfbcfbcjbcjbaIbbcjbcjbaQbbcjbaHbbcjbcndefbcjbcjbcjdkbccfbcfbcfdgbccfbaCcckbcfoibbcfbcfceJbbafdcfbcfeqbccfbcfbcfbaEbcf
