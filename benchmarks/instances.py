"""Runs the examples on public instances, checks their solution files, and prints a table.

The folder holds a subfolder for each family, and best-known.tsv.
"""

import argparse
import csv
import os
import tempfile
from pathlib import Path

from families import FAMILIES, checked_value
from idioms import solve

EXAMPLES = Path(__file__).parents[1] / "examples"


def measure(instance, family, options, seed):
    with tempfile.TemporaryDirectory() as scratch:
        solution = Path(scratch) / "solution.txt"
        arguments = [f"inFileName={instance}", f"solFileName={solution}", f"lsSeed={seed}"]
        report = solve(EXAMPLES / f"{family}.lsp", options.engine, options.seconds, *arguments)
        return checked_value(family, instance, solution), report


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("names", nargs="*", help="families or files; by default, all")
    parser.add_argument("--engine", default="auto")
    parser.add_argument("--seconds", type=float, default=10)
    parser.add_argument("--seeds", type=int, default=1)
    options = parser.parse_args()
    print("| instance | gap for each seed | status | seconds | moves a second per core |")
    print("| --- | --- | --- | --- | --- |")
    with open(options.folder / "best-known.tsv", encoding="utf-8") as file:
        rows = [row for row in csv.DictReader(file, delimiter="\t") if row["family"] in FAMILIES]
    for row in rows:
        if options.names and not {row["family"], row["file"]} & set(options.names):
            continue
        instance, best = options.folder / row["family"] / row["file"], float(row["best_known"])
        runs = [measure(instance, row["family"], options, seed) for seed in range(options.seeds)]
        sign = 1 if row["sense"] == "min" else -1
        seconds = sum(report["seconds"] for _, report in runs)
        speed = sum(report["iterations"] for _, report in runs) / seconds / os.cpu_count()
        cells = [
            f"`{instance.stem}`",
            ", ".join(f"{sign * (value - best) / best + 0:.3%}" for value, _ in runs),
            ", ".join(sorted({report["status"] for _, report in runs})),
            f"{seconds / len(runs):.1f}",
            f"{speed / 1e6:.1f} million",
        ]
        print(f"| {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    main()
