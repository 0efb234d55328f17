"""The examples run on their own data, and read and write the files of their families."""

from pathlib import Path
from random import Random

import pytest

from families import checked_value
from programs import lsp2py

EXAMPLES = Path(__file__).parents[1] / "examples"
# The examples set a time limit only when there is none, so this makes iterations the only limit.
BY_ITERATIONS = ("lsTimeLimit=100000", "lsIterationLimit=30000")


def knapsack_file(random):
    rows = [[30], *([random.randrange(1, 99) for _ in range(30)] for _ in range(2)), [700]]
    return "\n".join(" ".join(map(str, row)) for row in rows)


def coordinates(random, size, spelling):
    points = ((random.randrange(900), random.randrange(900)) for _ in range(size))
    return [spelling.format(node, *point) for node, point in enumerate(points, 1)]


def tsp_file(random):
    header = ["NAME: t", "DIMENSION : 25", "EDGE_WEIGHT_TYPE: EUC_2D", "NODE_COORD_SECTION"]
    return "\n".join([*header, *coordinates(random, 25, " {} {:.5e} {:.5e}"), "EOF"])


def cvrp_file(random):
    header = ["NAME : \tc", "DIMENSION : \t25\t", "CAPACITY : \t60\t", "NODE_COORD_SECTION\t"]
    demands = [f"{node}\t{random.randrange(1, 30) if node > 1 else 0}" for node in range(1, 26)]
    rest = ["DEMAND_SECTION\t", *demands, "DEPOT_SECTION", "1", "-1", "EOF"]
    return "\r\n".join([*header, *coordinates(random, 25, "{}\t{}\t{}"), *rest])


@pytest.mark.parametrize("model", sorted(EXAMPLES.glob("*.lsp")), ids=lambda path: path.stem)
def test_an_example_finds_a_solution_without_a_file(model, folder):
    outcome = lsp2py("run", "--engine", "local", model, *BY_ITERATIONS)
    assert outcome.status == 0, outcome.err
    log, _, output = outcome.out.partition("Run output...\n")
    assert "Feasible solution:" in log or "Optimal solution:" in log
    assert output.strip()


@pytest.mark.parametrize("make", [knapsack_file, tsp_file, cvrp_file])
def test_a_solution_file_is_feasible_and_states_its_value(make, folder):
    family = make.__name__.removesuffix("_file")
    (folder / "in.txt").write_bytes(make(Random(4)).encode())
    files = ("inFileName=in.txt", "solFileName=out.txt")
    outcome = lsp2py("run", "--engine", "local", EXAMPLES / f"{family}.lsp", *files, *BY_ITERATIONS)
    assert outcome.status == 0, outcome.err
    assert checked_value(family, folder / "in.txt", folder / "out.txt") > 0
