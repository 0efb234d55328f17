"""Small smooth problems, whose optima are known in closed form or from the literature."""

import pytest

PROBLEMS = {
    "curved valley": (
        """x <- float(-5, 5); y <- float(-5, 5);
        f <- 100 * pow(y - x * x, 2) + pow(1 - x, 2); minimize f;""",
        0,
    ),
    "many valleys": (
        """x[0...3] <- float(-5.12, 5.12);
        f <- sum[i in 0...3](pow(x[i] - 1.3, 2) - 10 * cos(6.28318530717959 * (x[i] - 1.3)));
        minimize f;""",
        -30,
    ),
    "on a sphere": (
        """x[0...4] <- float(-9, 9); constraint sum[i in 0...4](x[i] * x[i]) == 4;
        f <- x[0] + 2 * x[1] + 2 * x[2] + 4 * x[3]; maximize f;""",
        10,
    ),
    "two curved equalities": (
        """x[0...4] <- float(-10, 10);
        constraint x[1] - pow(x[0], 3) - pow(x[2], 2) == 0;
        constraint pow(x[0], 2) - x[1] - pow(x[3], 2) == 0;
        f <- x[0] + 0; maximize f;""",
        1,
    ),
    # Hock and Schittkowski's problem 71.
    "an equality and an inequality": (
        """x[0...4] <- float(1, 5);
        constraint prod[i in 0...4](x[i]) >= 25; constraint sum[i in 0...4](x[i] * x[i]) == 40;
        f <- x[0] * x[3] * (x[0] + x[1] + x[2]) + x[2]; minimize f;""",
        17.0140173,
    ),
    "transportation": (
        """supply = {20, 30, 25}; need = {10, 35, 30};
        cost = {{8, 6, 10}, {9, 12, 13}, {14, 9, 16}};
        x[0...3][0...3] <- float(0, 100);
        for [i in 0...3] {
            constraint sum[j in 0...3](x[i][j]) == supply[i];
            constraint sum[j in 0...3](x[j][i]) == need[i];
        }
        f <- sum[i in 0...3][j in 0...3](cost[i][j] * x[i][j]); minimize f;""",
        735,
    ),
    "with a switch and no bounds": (
        """on <- bool(); x <- float(-inf, inf); y <- float(0, inf);
        constraint x + y == 700.5 * on + 1;
        f <- pow(x - 300, 2) + pow(y - 400, 2) + 5 * on; minimize f;""",
        6.125,
    ),
}


@pytest.mark.parametrize("name", PROBLEMS)
def test_floats_reach_the_optimum(run, name):
    statements, optimum = PROBLEMS[name]
    outcome = run(
        f"""function model() {{ {statements} }}
        function output() {{ println(lsSolution.status, " ", f.value); }}""",
        "lsIterationLimit=600000",
        options=["--engine", "local"],
    )
    status, value = outcome.out.split()
    assert (outcome.err, status in ("FEASIBLE", "OPTIMAL")) == ("", True)
    assert float(value) == pytest.approx(optimum, rel=1e-5, abs=1e-5)
