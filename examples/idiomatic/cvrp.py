"""Translated from cvrp.lsp by lsp2py."""

# The capacitated vehicle routing problem: serve every customer from one depot,
# with as many trucks as it takes, over the shortest total distance.
#
#     lsp2py run cvrp.lsp [inFileName=...] [solFileName=...] [lsTimeLimit=...]

import math
from dataclasses import dataclass, field

import lsp2py_runtime as ls


@dataclass
class Data:
    nb_nodes: int = field(init=False, repr=False)
    capacity: int = field(init=False, repr=False)
    x: list[float] = field(default_factory=list)
    y: list[float] = field(default_factory=list)
    demand: list[int] = field(default_factory=list)
    distance: list[list[int]] = field(default_factory=list)
    nb_customers: int = 0
    nb_trucks: int = 0


@dataclass
class Variables:
    routes: list[ls.Expr]
    route_length: list[ls.Expr]
    total_length: ls.Expr


def read_instance(data: Data, in_file_name: str | None) -> None:
    """Reads a CVRPLIB file whose first node is the depot."""
    with ls.open_read(in_file_name) as file:
        while True:
            fields = ls.split(file.read_line(), ":")
            if len(fields) == 0:
                continue
            key = ls.trim(fields[0])
            if key == "NODE_COORD_SECTION":
                break
            if key == "DIMENSION":
                data.nb_nodes = int(fields[1])
            if key == "CAPACITY":
                data.capacity = int(fields[1])
        for _ in range(data.nb_nodes):
            file.read_int()
            data.x.append(file.read_float())
            data.y.append(file.read_float())
        if file.read_word() != "DEMAND_SECTION":
            raise ls.Thrown("Expected DEMAND_SECTION")
        for _ in range(data.nb_nodes):
            file.read_int()
            data.demand.append(file.read_int())


def invent_instance(data: Data) -> None:
    """Makes up forty customers, so that the model also runs without a file."""
    data.nb_nodes = 41
    data.capacity = 100
    data.x = [
        (37 * node * node + 11 * node + 50) % 101 for node in range(data.nb_nodes)
    ]
    data.y = [
        (53 * node * node + 29 * node + 50) % 103 for node in range(data.nb_nodes)
    ]
    data.demand = [7 * node % 23 for node in range(data.nb_nodes)]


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
                    (data.x[a] - data.x[b]) ** 2.0 + (data.y[a] - data.y[b]) ** 2.0
                )
            )
            for b in range(data.nb_nodes)
        ]
        for a in range(data.nb_nodes)
    ]

    # Customer c is node c + 1. The fleet is free, so it gets some trucks to spare.
    data.nb_customers = data.nb_nodes - 1
    full_loads = (
        sum(data.demand[c + 1] for c in range(data.nb_customers)) / data.capacity
    )
    data.nb_trucks = min(data.nb_customers, math.ceil(1.3 * full_loads) + 3)
    return data


def build_model(m: ls.Model, data: Data) -> Variables:
    routes = [m.list(data.nb_customers) for _ in range(data.nb_trucks)]
    m.constraint(m.partition(routes[k] for k in range(data.nb_trucks)))

    demand_array = m.array(data.demand)
    distance_array = m.array(data.distance)
    distance_array_2 = m.array(data.distance[0])
    route_length: list[ls.Expr] = []
    for k in range(data.nb_trucks):
        route = routes[k]
        stops = m.count(route)
        m.constraint(m.sum(route, lambda c: demand_array[c + 1]) <= data.capacity)

        way = m.sum(
            m.range(1, stops),
            lambda i, route=route: distance_array[route[i - 1] + 1][route[i] + 1],
        )
        ends = distance_array_2[route[0] + 1] + distance_array[route[stops - 1] + 1][0]
        route_length.append(way + m.iif(stops > 0, ends, 0))

    total_length = m.sum(route_length[k] for k in range(data.nb_trucks))
    m.minimize(total_length)
    return Variables(routes, route_length, total_length)


def write_output(variables: Variables, sol_file_name: str | None) -> None:
    """Writes the total length, then the nodes of each route, without the depot."""
    file = ls.io.stdout if sol_file_name is None else ls.open_write(sol_file_name)
    file.write(f"{variables.total_length.value}\n")
    for route in variables.routes:
        if len(route.value) > 0:
            for c in route.value:
                file.write(f"{c + 1} ")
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

# lsp2py hash=358ca35c8cb8 source=cvrp.lsp:0d952fefeca1 lines=HbqbccfbcfbcjbcjbaIbbcjbcjbaQbbcjbaHbbcjbaGbbefbcjbcjbcjbefbaWbbcfbcjbcjdkbccfbcfbcfdcfdcfdgbccfbaCcckbcfnifbcfdcfegbbcfbcfckKbbeQbbcxclfbcjbcjbcjcejecjbcjcgfbcfeqbccfbcfbcfbaCbcjbaGbbcj
