"""Solves each problem of a table, and prints its gap to the best known value.

The folder holds `problems.tsv`, with the columns problem, group, folder, program, args, sense and
best_known. `benchmarks/planning` is one. Each run is added to the results file as it ends.
"""

import argparse
import csv
import json
import shlex
import subprocess
import sys
import tempfile
from pathlib import Path
from statistics import mean

from peers import fleets

# In percent. No run counts for more, nor does one without a solution.
LARGEST_GAP = 100.0
# Published values are rounded.
TOLERANCE = 5e-6
GRACE_SECONDS = 120
PEER = "pyvrp"


def gap_of(solve, row):
    """On the first objective that differs from the best known."""
    if solve.get("status") not in ("FEASIBLE", "OPTIMAL"):
        return LARGEST_GAP
    sign = -1 if row["sense"] == "max" else 1
    for value, known in zip(
        solve["objectives"], map(float, row["best_known"].split()), strict=True
    ):
        if abs(value - known) > TOLERANCE * abs(known) + 1e-9:
            return min(100 * sign * (value - known) / (abs(known) or 1), LARGEST_GAP)
    return 0.0


def run(folder, row, engine, seconds, seed):
    """The run's last solve, or nothing if it failed."""
    if engine == PEER:
        instance = folder / row["folder"] / row["args"].removeprefix("inFileName=")
        return fleets.solve(row["problem"], instance, seconds, seed)
    with tempfile.TemporaryDirectory() as scratch:
        report = Path(scratch, "report.json")
        options = ["--quiet", "--engine", engine, "--time-limit", str(seconds), "--report", report]
        arguments = [row["program"], *shlex.split(row["args"]), f"hxSeed={seed}"]
        subprocess.run(
            [sys.executable, "-m", "lsp2py", "run", *options, *arguments],
            cwd=folder / row["folder"],
            stdout=subprocess.DEVNULL,
            timeout=seconds + GRACE_SECONDS,
        )
        solves = json.loads(report.read_text())["solves"] if report.exists() else []
    return solves[-1] if solves else {}


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--only", nargs="+", default=[], metavar="NAME", help="problems or groups")
    parser.add_argument("--seconds", type=float, default=10)
    parser.add_argument("--engines", nargs="+", default=["auto"], help=f"ours, or {PEER}")
    parser.add_argument("--seeds", nargs="+", type=int, default=[0, 1, 2])
    parser.add_argument("--results", type=Path, default=Path("build/problems.jsonl"))
    options = parser.parse_args()
    try:
        with open(options.folder / "problems.tsv", encoding="utf-8") as table:
            rows = list(csv.DictReader(table, delimiter="\t", quoting=csv.QUOTE_NONE))
    except OSError as error:
        parser.error(str(error))
    rows = [x for x in rows if not options.only or {x["problem"], x["group"]} & set(options.only)]
    options.results.parent.mkdir(parents=True, exist_ok=True)
    print("| Problem | Engine | Mean gap | Last objective | Best known |\n" + "| --- " * 5 + "|")
    for row in rows:
        for engine in options.engines:
            if engine == PEER and row["problem"] not in fleets.EARLIER_OBJECTIVES:
                continue
            solves = []
            for seed in options.seeds:
                solves.append(solve := run(options.folder, row, engine, options.seconds, seed))
                entry = {"problem": row["problem"], "choice": engine, "seed": seed, **solve}
                with options.results.open("a") as results:
                    print(json.dumps(entry), file=results)
            gap = mean(gap_of(solve, row) for solve in solves)
            values = [f"{x['objectives'][-1]:.9g}" if x.get("history") else "none" for x in solves]
            cells = (
                f"`{row['problem']}`",
                engine,
                f"{gap:.2f}%",
                ", ".join(values),
                row["best_known"],
            )
            print(f"| {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    main()
