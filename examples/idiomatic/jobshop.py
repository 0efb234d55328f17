"""Translated from jobshop.lsp by lsp2py."""

# The job shop: each job visits every machine in an order of its own, a machine does one
# operation at a time, and the last job should end as early as it can.
#
#     lsp2py run jobshop.lsp [inFileName=...] [solFileName=...] [lsTimeLimit=...]

from dataclasses import dataclass, field

import lsp2py_runtime as ls


@dataclass
class Data:
    nb_jobs: int = 0
    nb_machines: int = 0
    route: dict[int, dict[int, int]] = field(default_factory=dict)
    duration: dict[tuple[int, int], int] = field(default_factory=dict)
    horizon: int = 0


@dataclass
class Variables:
    task: list[dict[int, ls.Expr]]
    makespan: ls.Expr


def read_instance(data: Data, in_file_name: str | None) -> None:
    """Reads a line for each job, with a machine and a duration for each of its operations."""
    with ls.open_read(in_file_name) as file:
        data.nb_jobs = file.read_int()
        data.nb_machines = file.read_int()
        for j in range(data.nb_jobs):
            for step in range(data.nb_machines):
                m = file.read_int()
                data.route.setdefault(j, {})[step] = m
                data.duration[j, m] = file.read_int()


def invent_instance(data: Data) -> None:
    """Makes up six jobs on five machines, so that the model also runs without a file."""
    data.nb_jobs = 6
    data.nb_machines = 5
    data.route = {
        j: {
            step: ls.mod(j + step * (1 + j % 4), data.nb_machines)
            for step in range(data.nb_machines)
        }
        for j in range(data.nb_jobs)
    }
    data.duration = {
        (j, m): 1 + (7 * j * j + 11 * m + 5 * j * m) % 19
        for j in range(data.nb_jobs)
        for m in range(data.nb_machines)
    }


def read_input(in_file_name: str | None) -> Data:
    data = Data()
    if in_file_name is None:
        invent_instance(data)
    else:
        read_instance(data, in_file_name)
    data.horizon = sum(
        data.duration[j, m]
        for j in range(data.nb_jobs)
        for m in range(data.nb_machines)
    )
    return data


def build_model(model: ls.Model, data: Data) -> Variables:
    task = [
        {i: model.interval(0, data.horizon) for i in range(data.nb_machines)}
        for _ in range(data.nb_jobs)
    ]
    for j in range(data.nb_jobs):
        for m in range(data.nb_machines):
            model.constraint(model.length(task[j][m]) == data.duration[j, m])
    for j in range(data.nb_jobs):
        for step in range(1, data.nb_machines):
            model.constraint(
                task[j][data.route[j][step - 1]] < task[j][data.route[j][step]]
            )

    # A machine is the order in which it takes the jobs.
    task_array = model.array(task)
    for m in range(data.nb_machines):
        order = model.list(data.nb_jobs)
        model.constraint(model.count(order) == data.nb_jobs)
        model.constraint(
            model.and_(
                range(data.nb_jobs - 1),
                lambda i, order=order, m=m: task_array[order[i]][m]
                < task_array[order[i + 1]][m],
            )
        )

    makespan = model.max(
        model.end(task[j][data.route[j][data.nb_machines - 1]])
        for j in range(data.nb_jobs)
    )
    model.minimize(makespan)
    return Variables(task, makespan)


def write_output(data: Data, variables: Variables, sol_file_name: str | None) -> None:
    """Writes the makespan, then a line for each job with the starts of its operations."""
    file = ls.io.stdout if sol_file_name is None else ls.open_write(sol_file_name)
    file.write(f"{variables.makespan.value}\n")
    for j in range(data.nb_jobs):
        for _, m in sorted(data.route[j].items()):
            file.print(variables.task[j][m].value.start, " ")
        file.write("\n")


def main(
    in_file_name: str | None = None,
    time_limit: float = 5,
    sol_file_name: str | None = None,
) -> None:
    data = read_input(in_file_name)
    model = ls.Model()
    variables = build_model(model, data)
    model.solve(time_limit=time_limit)
    write_output(data, variables, sol_file_name)


if __name__ == "__main__":
    ls.command_line(main)

# lsp2py hash=1f1876c2bc0a source=jobshop.lsp:76862cdad9d9 lines=CqbccfbcfbcfbcfbaAbcjbcjbcjdkbccfbcfbcfhcfhgbccfbaCcckbcfigbbcfecfbaAbaWbbcfbaAbcjfmTbbffbcjbcjbcjigfecfeqbccfbcfbcfbcjbaDbcj
