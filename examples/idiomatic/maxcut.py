"""Translated from maxcut.lsp by lsp2py."""

# The maximum cut: split a graph's vertices in two, with the most weight between the sides.
#
#     lsp2py run maxcut.lsp [inFileName=...] [solFileName=...] [lsTimeLimit=...]

from dataclasses import dataclass, field

import lsp2py_runtime as ls


@dataclass
class Data:
    nb_vertices: int = 0
    nb_edges: int = 0
    tail: list[int] = field(default_factory=list)
    head: list[int] = field(default_factory=list)
    weight: list[int] = field(default_factory=list)


@dataclass
class Variables:
    side: dict[int, ls.Expr]
    cut: ls.Expr


def read_instance(data: Data, in_file_name: str | None) -> None:
    """Reads a line for each edge: its two vertices, numbered from 1, and its weight."""
    with ls.open_read(in_file_name) as file:
        data.nb_vertices = file.read_int()
        data.nb_edges = file.read_int()
        for _ in range(data.nb_edges):
            data.tail.append(file.read_int())
            data.head.append(file.read_int())
            data.weight.append(file.read_int())


def invent_instance(data: Data) -> None:
    """Makes up a graph of forty vertices, so that the model also runs without a file."""
    data.nb_vertices = 40
    data.nb_edges = 120
    data.tail = [1 + ls.mod(e, data.nb_vertices) for e in range(data.nb_edges)]
    data.head = [
        1 + ls.mod(e + 1 + 7 * e * e % 37, data.nb_vertices)
        for e in range(data.nb_edges)
    ]
    data.weight = [1 + 5 * e % 9 for e in range(data.nb_edges)]


def read_input(in_file_name: str | None) -> Data:
    data = Data()
    if in_file_name is None:
        invent_instance(data)
    else:
        read_instance(data, in_file_name)
    return data


def build_model(m: ls.Model, data: Data) -> Variables:
    side = {i: m.bool() for i in range(1, data.nb_vertices + 1)}

    cut = m.sum(
        data.weight[e] * (side[data.tail[e]] != side[data.head[e]])
        for e in range(data.nb_edges)
    )
    m.maximize(cut)
    return Variables(side, cut)


def write_output(data: Data, variables: Variables, sol_file_name: str | None) -> None:
    """Writes the weight of the cut, then the side of each vertex."""
    file = ls.io.stdout if sol_file_name is None else ls.open_write(sol_file_name)
    file.write(f"{variables.cut.value}\n")
    for v in range(1, data.nb_vertices + 1):
        file.write(f"{variables.side[v].value} ")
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

# lsp2py hash=0fcfdb4d6f10 source=maxcut.lsp:382cc97bd88e lines=BobccfbcfbcfbcfbcjbcjbcjdkbccfbcfbcfbcfecfdgbccfbaCcckegbbcfcefecfeqbccfbcfbcfbaEbcf
