"""Translated from golfers.lsp by lsp2py."""

# The social golfers: form groups each week so that the fewest pairs meet more than once.

from collections import defaultdict
from dataclasses import dataclass
from typing import Any

import lsp2py_runtime as ls


@dataclass
class Data:
    nb_golfers: Any


@dataclass
class Variables:
    plays: dict[int, dict[int, dict[int, ls.Expr]]]
    meetings: dict[int, dict[int, ls.Expr]]


def read_input(nb_groups: int, group_size: int) -> Data:
    nb_golfers = nb_groups * group_size
    return Data(nb_golfers)


def build_model(
    m: ls.Model, data: Data, nb_groups: int, group_size: int, nb_weeks: int
) -> Variables:
    plays: dict[int, dict[int, dict[int, ls.Expr]]] = defaultdict(
        lambda: defaultdict(dict)
    )
    for i in range(nb_weeks):
        for j in range(nb_groups):
            for k in range(data.nb_golfers):
                plays[i][j][k] = m.bool()
    for _, week in sorted(plays.items()):
        for p in range(data.nb_golfers):
            m.constraint(m.sum(group[p] for _, group in sorted(week.items())) == 1)
        for _, group in sorted(week.items()):
            m.constraint(m.sum(group[p] for p in range(data.nb_golfers)) == group_size)

    meetings: dict[int, dict[int, ls.Expr]] = defaultdict(dict)
    for a in range(data.nb_golfers):
        for b in range(a + 1, data.nb_golfers):
            meetings[a][b] = m.sum(
                group[a] & group[b]
                for _, week in sorted(plays.items())
                for _, group in sorted(week.items())
            )
    m.minimize(
        m.sum(
            m.max(0, times - 1)
            for _, row in sorted(meetings.items())
            for _, times in sorted(row.items())
        )
    )
    return Variables(plays, meetings)


def write_output(data: Data, variables: Variables) -> None:
    for _, week in sorted(variables.plays.items()):
        for _, group in sorted(week.items()):
            ls.print(
                *(
                    item
                    for p in range(data.nb_golfers)
                    if group[p].value
                    for item in (p, " ")
                )
            )
            print("| ", end="")
        print()


def main(
    nb_groups: int = 8, group_size: int = 4, nb_weeks: int = 7, time_limit: float = 5
) -> None:
    data = read_input(nb_groups, group_size)
    m = ls.Model()
    variables = build_model(m, data, nb_groups, group_size, nb_weeks)
    m.solve(time_limit=time_limit)
    write_output(data, variables)


if __name__ == "__main__":
    ls.command_line(main)

# lsp2py hash=3fac52f0e289 source=golfers.lsp:5387eb0153eb lines=xgbbifegbgcfbaxbaLbbafbcfbcjbaIbbcjbaDdgfbaHbbaffefkobbcfbcjbcnicnbej
