"""Who gets the cores, and when the search ends, on a clock that the tests set."""

import pytest

from lsp2py_runtime.engines import exact, local, protocol
from lsp2py_runtime.engines.portfolio.checker import Checker
from lsp2py_runtime.engines.portfolio.clock import Clock
from lsp2py_runtime.engines.portfolio.incumbent import Incumbent, OpenCost
from lsp2py_runtime.engines.portfolio.portfolio import Portfolio
from lsp2py_runtime.engines.portfolio.sharing import Share, Sharing
from lsp2py_runtime.model import functions as ls
from lsp2py_runtime.structure.analysis import analyse
from random_models import building

BOTH, LOCAL, CPSAT = Share


def changes(
    limit=60,
    local=(),
    cpsat=(),
    bound=lambda now: 0,
    until=60,
    ready=1,
    is_last=True,
    first=BOTH,
    is_specialised=True,
    **kind,
):
    """When the shares change, given the seconds at which each engine gains. The cost is 1000."""
    sharing = Sharing(limit, first, **kind)
    if is_specialised:
        sharing.local_specialised()
    shares = {0: sharing.decide(0, None)}
    sharing.local_reported(0)
    for now in range(until):
        share = shares[max(shares)]
        if now == ready:
            sharing.cpsat_reported(now)
        if now in local and share is not CPSAT:
            sharing.local_gained(now)
        if now in cpsat and share is not LOCAL:
            sharing.cpsat_gained(now)
        cost = None if bound(now) is None else OpenCost(0, 1000, bound(now), is_last)
        if (decided := sharing.decide(now, cost)) is not share:
            shares[now] = decided
    return list(shares.items())[1:]


def test_local_search_that_leads_and_gains_gets_the_cores_after_a_tenth_of_the_limit():
    assert changes(local=range(60)) == [(7, LOCAL)]
    assert changes(10, local=range(10), until=10) == [(2, LOCAL)]
    assert changes(10**8, local=range(60)) == [(31, LOCAL)]


def test_cpsat_stays_without_a_time_limit_or_without_a_solution():
    assert changes(None, local=range(999), until=999) == []
    assert changes(local=range(60), bound=lambda now: None) == []


def test_cpsat_stays_while_its_bound_is_close_or_closing():
    assert changes(local=range(60), bound=lambda now: 998) == []
    assert changes(local=range(60), bound=lambda now: 1000 - 500 * 0.8**now, until=20) == []
    assert changes(local=range(60), bound=lambda now: 500 + now) == [(7, LOCAL)]


@pytest.mark.parametrize(("bound", "share"), [(980, BOTH), (900, LOCAL)])
def test_cpsat_stays_longer_if_its_own_bound_has_come_near(bound, share):
    sharing = Sharing(60, BOTH)
    sharing.local_specialised()
    sharing.cpsat_reported(1)
    sharing.cpsat_bounded(2, 0, bound)
    sharing.local_gained(9)
    assert sharing.decide(10, OpenCost(0, 1000, 985, is_last=True)) is share


def test_cpsat_gets_time_to_encode():
    assert changes(local=range(60), ready=8) == [(12, LOCAL)]
    assert changes(local=range(60), ready=None) == [(16, LOCAL)]


def test_a_close_bound_on_an_earlier_cost_does_not_keep_cpsat():
    assert changes(local=range(60), bound=lambda now: 998, is_last=False) == [(7, LOCAL)]


def test_cpsat_stays_while_it_shares_in_the_gains_and_as_long_again():
    assert changes(local=range(60), cpsat=range(0, 60, 4)) == []
    assert changes(local=range(60), cpsat=range(15)) == [(29, LOCAL)]


def test_cpsat_returns_after_a_stall_and_each_time_for_longer():
    assert changes(local=range(3), until=999) == [(13, LOCAL), (38, BOTH), (63, LOCAL)]


def test_a_model_that_is_too_large_to_encode_waits_for_local_search_to_be_stuck():
    assert changes(local=range(60), first=LOCAL) == []
    stalling = {"local": range(10), "first": LOCAL, "until": 40}
    assert changes(**stalling, cpsat=range(23, 40), is_specialised=False) == [(22, BOTH)]
    assert changes(**stalling, cpsat=range(35, 40)) == [(34, BOTH)]


def test_cpsat_gets_all_cores_while_it_alone_gains():
    assert changes(cpsat=range(30), suits_cpsat=True) == [(13, CPSAT), (35, BOTH)]
    assert changes(cpsat=range(30)) == []


def test_cpsat_stays_longer_beside_a_general_search():
    assert changes(local=range(60), is_specialised=False) == [(19, LOCAL)]


@pytest.mark.parametrize("limit", [60, None])
def test_on_one_core_the_engines_take_ever_longer_turns(limit):
    times, shares = zip(*changes(limit, bound=lambda now: None, has_one_core=True), strict=True)
    assert shares[:4] == (LOCAL, CPSAT, LOCAL, CPSAT) and BOTH not in shares
    assert times[-1] - times[-2] > 2 * (times[1] - times[0])


class SetClock(Clock):
    seconds: float = 0

    def resume(self):
        pass


class Rig:
    """A portfolio on four threads and 60 seconds, whose engines only record what they are told."""

    def __init__(self, monkeypatch, seconds_for_a_check=0, threads=4):
        self.threads, self.tasks, self.say = {"local": 0, "cpsat": 0}, {}, {}
        monkeypatch.setattr(local, "LocalEngine", self._engine("local"))
        monkeypatch.setattr(exact, "ExactEngine", self._engine("cpsat"))
        with building() as model:
            ls.minimize(ls.int(0, 1000) % 997)
        monkeypatch.setattr(exact.size, "is_nearly_linear", lambda problem: True)
        problem, decisions = analyse(model.formulation)
        self.clock, start = SetClock(), decisions.decode([900])
        self.best = best = Incumbent(model.formulation, start, [None], 0, self.clock)
        best.seconds_for_start = seconds_for_a_check
        task = protocol.SearchTask(
            model.formulation, problem, 1, [900], False, 0, threads, 60, None, True
        )
        self.portfolio = Portfolio(task, "auto", decisions, best, self.clock)
        self.portfolio.start()
        if "local" in self.say:
            self.say["local"](protocol.Specialised())

    def _engine(self, name):
        rig = self

        class Recording:
            iterations = 0

            def __init__(self, task, report):
                rig.tasks[name], rig.say[name] = task, report
                self.start = lambda: self.use_threads(task.threads)
                self.stop = lambda: self.use_threads(0)
                self.offer = lambda values: None

            def use_threads(self, count):
                rig.threads[name] = count

        return Recording

    def at(self, seconds, **found):
        self.clock.seconds = seconds
        for name, value in found.items():
            self.say[name](protocol.Found(lambda value=value: [value]))
        self.portfolio.collect()
        self.portfolio.wait(0)
        return self.threads["local"], self.threads["cpsat"]


def test_cpsat_is_paused_and_not_started_anew(monkeypatch):
    rig = Rig(monkeypatch)
    assert rig.at(1, cpsat=800) == (2, 2)
    task = rig.tasks["cpsat"]
    assert rig.at(8, local=700) == (4, 0)
    assert rig.at(33) == (2, 2)
    assert rig.tasks["cpsat"] is task


def test_one_thread_is_one_busy_core(monkeypatch):
    rig = Rig(monkeypatch, threads=1)
    shares = [rig.at(second, cpsat=800 - second) for second in range(12)]
    assert set(shares) == {(0, 1), (1, 0)}


@pytest.mark.parametrize(("failing", "threads"), [("local", (0, 4)), ("cpsat", (4, 0))])
def test_the_other_engine_takes_over_even_from_its_rest(monkeypatch, failing, threads):
    rig = Rig(monkeypatch)
    rig.at(1, local=850)
    rig.at(2, cpsat=800)
    resting = rig.at(14, **{failing: 700})
    assert resting == threads[::-1]
    rig.say[failing](protocol.Failure(RuntimeError("it broke")))
    assert rig.at(15) == threads


def test_the_search_leaves_time_for_a_long_last_check(monkeypatch):
    rig = Rig(monkeypatch, seconds_for_a_check=3.25)
    assert rig.tasks["local"].seconds == 57
    rig.at(57.1)
    assert not rig.portfolio.is_exhausted, "there is nothing to check"
    rig.say["local"](protocol.Found(lambda: [700]))
    rig.portfolio.wait(0)
    assert rig.portfolio.is_exhausted


@pytest.mark.parametrize(("seconds_for_a_check", "cost"), [(0.1, 600), (2, 700)])
def test_only_one_long_check_runs_past_the_limit(monkeypatch, seconds_for_a_check, cost):
    monkeypatch.setattr(Checker, "seconds", seconds_for_a_check)
    rig = Rig(monkeypatch)
    rig.at(61, local=700)
    rig.at(61, local=600)
    assert rig.best.verdict.objectives == (cost,)
