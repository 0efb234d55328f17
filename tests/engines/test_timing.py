"""Times that follow from orders: what the temporal network reads, and what its search reaches."""

from pathlib import Path

import pytest

import lsp2py
from lsp2py_runtime.engines.local.control import methods
from lsp2py_runtime.engines.local.control.scheduler import Scheduler
from lsp2py_runtime.engines.local.scheduling.state import Operator

MODELS = Path(__file__).parent / "models" / "timing"
SHOP = {"n": 4, "m": 3}


def solved(name, data, engine, moves=None):
    limits = {"lsIterationLimit": moves, "lsNbThreads": 1} if moves else {}
    return lsp2py.run(lsp2py.load(MODELS / f"{name}.lsp"), data | limits, engine=engine, quiet=True)


@pytest.mark.parametrize(
    ("name", "data"),
    [
        ("shop", SHOP | {"rule": "no_wait"}),
        ("shop", SHOP | {"rule": "blocking"}),
        ("shop", SHOP | {"rule": "short_wait"}),
        ("shop", SHOP | {"rule": "calendar"}),
        ("shop", SHOP | {"rule": "blocking", "isLate": 1}),
        ("shop", {"n": 2, "m": 1, "rule": "blocking"}),
        ("line_without_waiting", {"n": 5, "m": 3}),
        ("strip", {"n": 6}),
    ],
)
def test_alone_it_reaches_the_proved_optimum(monkeypatch, name, data):
    proved = solved(name, data, "cpsat")
    assert proved.status == "OPTIMAL"
    monkeypatch.setenv("LSP2PY_SPECIALISTS", "off")
    monkeypatch.setattr(
        methods, "methods_for", lambda *means: [Scheduler(Operator.RECREATE, *means[:3])]
    )
    assert solved(name, data, "local", 50_000).objectives == proved.objectives


def test_it_leads_on_a_shop_without_waiting():
    result = solved("shop", {"n": 12, "m": 8, "rule": "no_wait"}, "local", 1_000_000)
    assert result.status == "FEASIBLE" and result.objectives[0] <= 300


def test_a_cost_of_earliness_is_left_to_the_other_methods():
    """Starting as early as possible is not always best."""
    proved = solved("landings", {"n": 7}, "cpsat")
    assert solved("landings", {"n": 7}, "local", 200_000).objectives == proved.objectives
