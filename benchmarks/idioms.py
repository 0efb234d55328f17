"""Solves one model of realistic size for each common modelling idiom, and prints a table."""

import argparse
import json
import subprocess
import sys
import tempfile
from pathlib import Path

FOLDERS = (Path(__file__).parent / "idioms", Path(__file__).parents[1] / "examples")


def solve(model, engine, seconds, *arguments):
    """The report of a model's solve, from a process of its own."""
    with tempfile.TemporaryDirectory() as scratch:
        report = Path(scratch) / "report.json"
        options = ["--quiet", "--engine", engine, "--time-limit", str(seconds), "--report", report]
        command = [sys.executable, "-m", "lsp2py", "run", *options, model, *arguments]
        subprocess.run(command, check=True, stdout=subprocess.DEVNULL)
        return json.loads(report.read_text())["solves"][-1]


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*")
    parser.add_argument("--engine", default="auto")
    parser.add_argument("--seconds", type=float, default=10)
    options = parser.parse_args()
    print("| model | status | objectives | first feasible | found by |")
    print("| --- | --- | --- | --- | --- |")
    for model in sorted(
        (x for folder in FOLDERS for x in folder.glob("*.lsp")), key=lambda x: x.name
    ):
        if "function model" in model.read_text() and model.stem in (options.names or [model.stem]):
            result = solve(model, options.engine, options.seconds)
            first = f"{result['history'][0][0]:.1f} s" if result["history"] else "none"
            values = ", ".join("-" if x is None else f"{x:.7g}" for x in result["objectives"])
            cells = [f"`{model.stem}`", result["status"], values, first, result["engine"]]
            print(f"| {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    main()
