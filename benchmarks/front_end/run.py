"""Times whole commands of the front end, beside Python written by hand. Needs a POSIX system.

python benchmarks/front_end/run.py [--repeats N] [name ...]
"""

import argparse
import os
import re
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import NamedTuple

HERE = Path(__file__).parent.absolute()
RUN = ["-m", "lsp2py", "run", "--quiet"]
COMMANDS = {
    "toy": ([*RUN, HERE / "toy.lsp"], [HERE / "toy_by_hand.py"]),
    "distances": ([*RUN, HERE / "distances.lsp"], [HERE / "distances_by_hand.py"]),
    "loops": ([*RUN, HERE / "distances_in_loops.lsp"], [HERE / "distances_by_hand.py"]),
    "one_hot": ([*RUN, HERE / "one_hot.lsp"], [HERE / "one_hot_by_hand.py"]),
    "tokens": ([*RUN, HERE / "tokens.lsp"], None),
    "translate": (["-m", "lsp2py", "translate", "long.lsp"], None),
}


def write_inputs(folder):
    (folder / "tokens.txt").write_text("".join(f"{n * 7919 % 100003}\n" for n in range(750_000)))
    example = (HERE.parents[1] / "examples" / "cvrp.lsp").read_text().replace("use io;", "")
    copies = [re.sub(r"function (\w+)", rf"function \g<1>{n}", example) for n in range(100)]
    text = "use io;\n" + example
    while text.count("\n") < 1000:
        text += copies.pop()
    (folder / "long.lsp").write_text(text)


class Cost(NamedTuple):
    wall: float
    cpu: float
    megabytes: float
    printed: bytes


def measure(words, folder):
    start = time.perf_counter()
    with subprocess.Popen([sys.executable, *words], cwd=folder, stdout=subprocess.PIPE) as process:
        printed = process.stdout.read()
        _, status, usage = os.wait4(process.pid, 0)
    if status:
        raise SystemExit(f"{words} failed")
    cpu = usage.ru_utime + usage.ru_stime
    return Cost(time.perf_counter() - start, cpu, usage.ru_maxrss / 1024, printed)


def compare(name, folder, repeats):
    for words in filter(None, COMMANDS[name]):
        measure(words, folder)  # Leaves the bytecode that an installed package has.
    # Taking turns spreads any other load of the machine over both sides.
    runs = [[measure(words, folder) for words in COMMANDS[name] if words] for _ in range(repeats)]
    if len({cost.printed for run in runs for cost in run}) > 1:
        raise SystemExit(f"{name}: the two sides print different results")
    print(f"{name}: {runs[0][0].megabytes:.0f} MB")
    for clock in ("wall", "cpu"):
        sides = zip(*runs, strict=True)
        ours, *theirs = [statistics.median(getattr(c, clock) for c in side) for side in sides]
        versus = f", by hand {theirs[0]:.2f} s, ratio {ours / theirs[0]:.2f}" if theirs else ""
        print(f"  {clock}: {ours:.2f} s{versus}", flush=True)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", help=", ".join(COMMANDS))
    parser.add_argument("--repeats", type=int, default=3)
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        write_inputs(Path(folder))
        os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
        os.environ["PYTHONPYCACHEPREFIX"] = str(Path(folder) / "bytecode")
        for name in options.names or COMMANDS:
            compare(name, folder, options.repeats)


if __name__ == "__main__":
    main()
