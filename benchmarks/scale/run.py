"""How soon a search starts, and how well it keeps its limit. Needs a POSIX system.

python benchmarks/scale/run.py [--problems FOLDER] [--inputs FOLDER] [name ...]
python benchmarks/scale/run.py --model FILE [--seconds S] [name=value ...]
python benchmarks/scale/run.py --first-run

Each model of this folder runs at its size up to the first move, and at ten times that size for 10
seconds. Each row of the problems' `problems.tsv` runs up to the first move. Each of the inputs runs
for 10 seconds: `NAME_SIZE.txt` with the example `NAME.lsp`, and `NAME.lsp` at the larger size of
its namesake here. Every run has a process of its own. The kernels must be compiled.
"""

import argparse
import csv
import io
import os
import resource
import shlex
import subprocess
import sys
import tempfile
import threading
import time
from contextlib import redirect_stdout
from pathlib import Path

HERE = Path(__file__).resolve().parent
EXAMPLES = HERE.parents[1] / "examples"
SIZES = {"roster": 200, "assignment": 500, "packing": 1000, "routing": 200, "project": 120}
SECONDS = 10
MEMORY_CAP = 4 * 2**30
HEADINGS = (
    *("Model", "Expressions", "To the first move", "Its CPU time", "Memory by then"),
    *("Feasible after", "Past the limit", "Memory in all", "Status"),
)


def peak_memory():
    return f"{resource.getrusage(resource.RUSAGE_SELF).ru_maxrss >> 10:,} MB"


def show(cells):
    row = " | ".join([*cells, *[""] * (len(HEADINGS) - len(cells))])
    print(f"| {row} |", file=sys.__stdout__, flush=True)


class Marks:
    """Times count from the closing of the model, and the limit from the call of `solve`."""

    def __init__(self, label):
        self.label, self.first_move = label, ["no move", "", ""]

    def close(self, model):
        self.closed, self.nodes = (time.monotonic(), time.process_time()), len(model.graph)

    def move(self):
        wall, cpu = time.monotonic() - self.closed[0], time.process_time() - self.closed[1]
        self.first_move = [f"{wall:.2f} s", f"{cpu:.2f} s", peak_memory()]

    def show(self, *more):
        show([self.label, f"{self.nodes:,}", *self.first_move, *more])


def measure(label, path, words, seconds):
    import lsp2py
    from lsp2py_runtime.engines.local.control.pacing import Turn
    from lsp2py_runtime.model.model import Model
    from lsp2py_runtime.solving.optimizer import Optimizer

    marks, close, solve = Marks(label), Model.close, Optimizer.solve

    def closing(model):
        marks.close(model)
        close(model)

    def solving(optimizer):
        began = time.monotonic()
        solve(optimizer)
        marks.overshoot = time.monotonic() - began - seconds

    def counting(turn, name, value):
        vars(turn)[name] = value
        if name == "moves_made" and value and unmoved.acquire(blocking=False):
            marks.move()
            if not seconds:
                marks.show()
                os._exit(0)

    unmoved = threading.Lock()
    Model.close, Optimizer.solve, Turn.__setattr__ = closing, solving, counting
    with redirect_stdout(io.StringIO()):
        result = lsp2py.run(lsp2py.load(path), args=words, quiet=True, time_limit=seconds or 60)
    history = result.solves[-1].history
    first = f"{history[0][0]:.1f} s" if history else "never"
    overshoot = f"{marks.overshoot:.2f} s" if marks.overshoot > 0 else "no"
    marks.show(first, overshoot, peak_memory(), f"{result.status} {result.objectives}")


def first_run():
    """The demo's model with an empty cache, up to its first solution."""
    program, words = EXAMPLES / "cvrp.lsp", ["lsObjectiveThreshold=1000000000"]
    for engine in ("auto", "local"):
        with tempfile.TemporaryDirectory() as cache:
            began, before = time.monotonic(), os.times()
            subprocess.run(
                [sys.executable, "-m", "lsp2py", "run", "--engine", engine, program, *words],
                env={**os.environ, "LSP2PY_CACHE_DIR": cache},
                capture_output=True,
                check=True,
            )
            cpu = sum(os.times()[2:4]) - sum(before[2:4])
            print(f"{engine}: {time.monotonic() - began:.1f} s ({cpu:.1f} s of CPU)")


def cap_memory():
    resource.setrlimit(resource.RLIMIT_AS, (MEMORY_CAP, MEMORY_CAP))


def run_apart(label, program, words, seconds=0, folder=None):
    options = [f"--label={label}", f"--model={program}", f"--seconds={seconds}"]
    command = [sys.executable, HERE / "run.py", *options, *words]
    if subprocess.run(command, cwd=folder, preexec_fn=cap_memory).returncode:
        show([label, "failed"])


def compare_sizes(names):
    for name in names:
        for size, seconds in ((SIZES[name], 0), (10 * SIZES[name], SECONDS)):
            run_apart(f"{name} of {size:,}", HERE / f"{name}.lsp", [f"n={size}"], seconds)


def start_problems(folder):
    with (folder / "problems.tsv").open(encoding="utf-8") as lines:
        for row in csv.DictReader(lines, delimiter="\t", quoting=csv.QUOTE_NONE):
            words = shlex.split(row["args"])
            run_apart(row["problem"], row["program"], words, folder=folder / row["folder"])


def solve_inputs(folder):
    for path in sorted(folder.resolve().glob("*_*.txt")):
        program = EXAMPLES / f"{path.stem.rpartition('_')[0]}.lsp"
        run_apart(path.name, program, [f"inFileName={path}"], SECONDS)
    for path in sorted(folder.glob("*.lsp")):
        run_apart(path.name, path, [f"n={10 * SIZES[path.stem]}"], SECONDS)


def main():
    parser = argparse.ArgumentParser(usage=__doc__)
    parser.add_argument("words", nargs="*")
    parser.add_argument("--problems", type=Path)
    parser.add_argument("--inputs", type=Path)
    parser.add_argument("--model")
    parser.add_argument("--label")
    parser.add_argument("--seconds", type=int, default=0)
    parser.add_argument("--first-run", action="store_true")
    options = parser.parse_args()
    if options.first_run:
        first_run()
        return
    if not options.label:
        show(HEADINGS)
        show(["---"] * len(HEADINGS))
    if options.model:
        measure(options.label or options.model, options.model, options.words, options.seconds)
        return
    compare_sizes(options.words or SIZES)
    if options.problems:
        start_problems(options.problems)
    if options.inputs:
        solve_inputs(options.inputs)


if __name__ == "__main__":
    main()
