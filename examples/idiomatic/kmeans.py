"""Translated from kmeans.lsp by lsp2py."""

# k-means: split points into k clusters, with the least sum of squared distances to the means.
#
#     lsp2py run kmeans.lsp [inFileName=...] [solFileName=...] [lsTimeLimit=...] [k=...]

from dataclasses import dataclass, field

import lsp2py_runtime as ls


@dataclass
class Data:
    nb_points: int = 0
    nb_dimensions: int = 0
    point: list[list[float]] = field(default_factory=list)


@dataclass
class Variables:
    clusters: list[ls.Expr]
    spread: dict[tuple[int, int], ls.Expr]
    total_spread: ls.Expr


def read_instance(data: Data, in_file_name: str | None) -> None:
    """Reads a line for each point: its coordinates, and a label that plays no part."""
    with ls.open_read(in_file_name) as file:
        data.nb_points = file.read_int()
        data.nb_dimensions = file.read_int()
        for _ in range(data.nb_points):
            data.point.append([file.read_float() for _ in range(data.nb_dimensions)])
            file.read_word()


def invent_instance(data: Data) -> None:
    """Makes up forty points in the plane, so that the model also runs without a file."""
    data.nb_points = 40
    data.nb_dimensions = 2
    data.point = [
        [(37 * i * i + 11 * i) % 101 / 10, (53 * i * i + 29 * i) % 103 / 10]
        for i in range(data.nb_points)
    ]


def read_input(in_file_name: str | None) -> Data:
    data = Data()
    if in_file_name is None:
        invent_instance(data)
    else:
        read_instance(data, in_file_name)
    return data


def build_model(m: ls.Model, data: Data, k: int) -> Variables:
    clusters = [m.set(data.nb_points) for _ in range(k)]
    m.constraint(m.partition(clusters))

    point_array = m.array(data.point)
    spread: dict[tuple[int, int], ls.Expr] = {}
    for c in range(k):
        for d in range(data.nb_dimensions):
            cluster = clusters[c]
            size = m.count(cluster)
            mean = m.iif(
                size == 0, 0, m.sum(cluster, lambda i, d=d: point_array[i][d]) / size
            )
            spread[c, d] = m.sum(
                cluster, lambda i, d=d, mean=mean: m.pow(point_array[i][d] - mean, 2)
            )

    total_spread = m.sum(
        spread[c, d] for c in range(k) for d in range(data.nb_dimensions)
    )
    m.minimize(total_spread)
    return Variables(clusters, spread, total_spread)


def write_output(variables: Variables, sol_file_name: str | None) -> None:
    """Writes the sum of squares, then the points of each cluster."""
    file = ls.io.stdout if sol_file_name is None else ls.open_write(sol_file_name)
    file.println(variables.total_spread.value)
    for cluster in variables.clusters:
        if len(cluster.value) > 0:
            for i in cluster.value:
                file.write(f"{i} ")
            file.write("\n")


def main(
    in_file_name: str | None = None,
    k: int = 4,
    time_limit: float = 5,
    sol_file_name: str | None = None,
) -> None:
    data = read_input(in_file_name)
    m = ls.Model()
    variables = build_model(m, data, k)
    m.solve(time_limit=time_limit)
    write_output(variables, sol_file_name)


if __name__ == "__main__":
    ls.command_line(main)

# lsp2py hash=7c0af88e74fb source=kmeans.lsp:9630a41c4f18 lines=AobccfbcfbcfbcfbcjbcjdkbccfbcfbcfggbccfbaCcckeibbcfbcfck5bcffbavbcjbcjbcjdcjegfdcfeqbccfbcfbcfbaGbbcjbaIbbcj
