"""Time and memory of whole processes, side by side.

    python -m benchmarks.speed EUROSTAT_FOLDER

rewrites the tables of docs/performance.md. It takes 15 minutes, and needs an idle machine.
"""

import os
import subprocess
import sys
import time
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory
from typing import NamedTuple

from tools.markdown import rewrite, table

PYTHON = sys.executable
POPAUDIT, FRICTIONLESS = (Path(PYTHON).with_name(name) for name in ("popaudit", "frictionless"))
ROUNDS = 5
REGIONS = {"base": (64, 31), "tenfold": (640, 31), "many": (1500, 13)}
"""Populations and years."""


class Cost(NamedTuple):
    seconds: float
    gibibytes: float


def cost(command: list) -> Cost:
    start = time.perf_counter()
    process = subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    seconds = time.perf_counter() - start
    if status:
        sys.exit(f"failed: {' '.join(map(str, command))}")
    return Cost(seconds, usage.ru_maxrss / 2 ** (30 if sys.platform == "darwin" else 20))


def measure(commands: dict[str, list]) -> dict[str, Cost]:
    """The commands take turns, so that a slow spell of the machine falls on them all."""
    costs = {name: [] for name in commands}
    for _ in range(ROUNDS):
        for name, command in commands.items():
            costs[name].append(cost(command))
            print(name, costs[name][-1], file=sys.stderr)
    return {
        name: Cost(median(each.seconds for each in tries), max(each.gibibytes for each in tries))
        for name, tries in costs.items()
    }


def main(eurostat: str, scratch: Path) -> None:
    # A child starts from its parent's peak memory, so even the inputs are made in other processes.
    make, rival = ([PYTHON, "-m", f"benchmarks.{name}"] for name in ("workloads", "rivals"))
    long = scratch / "long"
    cost([*make, "long", long, eurostat])
    for name, size in REGIONS.items():
        cost([*make, "regions", scratch / name, *map(str, size)])

    def run(inputs: str | Path) -> list:
        return [POPAUDIT, "run", inputs, "--out", scratch / f"{Path(inputs).name}-out"]

    def regions(name: str) -> str:
        return "`popaudit run`, {:,} simulated regions, {} years".format(*REGIONS[name])

    processes = {
        "floor": ("The floor", [*rival, "floor", eurostat]),
        "run": ("`popaudit run`, report included", run(eurostat)),
        "check": ("`popaudit check`", [POPAUDIT, "check", eurostat, "--fail-on", "never"]),
        "frictionless": (
            "`frictionless validate`",
            [FRICTIONLESS, "validate", long / "datapackage.json"],
        ),
        "pandera": ("Plain pandera", [*rival, "pandera", long]),
        "gx": ("Great Expectations", [*rival, "great_expectations", long]),
        **{name: (regions(name), run(scratch / name)) for name in REGIONS},
        "help": ("`popaudit --help`", [POPAUDIT, "--help"]),
    }
    costs = measure({name: command for name, (_, command) in processes.items()})

    def times(slow: str, fast: str) -> str:
        return f"{costs[slow].seconds / costs[fast].seconds:.1f}"

    results = [
        ["`run` over the floor", times("run", "floor"), "at most 5"],
        ["Memory of `run`, GiB", f"{costs['run'].gibibytes:.2f}", "at most 1.5"],
        ["`frictionless validate` over `check`", times("frictionless", "check"), "at least 6"],
        ["Time for ten times the populations", times("tenfold", "base"), "at most 12"],
        ["Memory for them, GiB", f"{costs['tenfold'].gibibytes:.2f}", "under 6"],
        ["`--help`, seconds", f"{costs['help'].seconds:.2f}", "under 0.5"],
    ]
    rows = ([processes[name][0], f"{s:.2f}", f"{gib:.2f}"] for name, (s, gib) in costs.items())
    tables = (
        table(["Measure", "Result", "Target"], results),
        table(["Process", "Seconds", "GiB"], rows),
    )
    rewrite("performance", "\n\n".join(tables))


if __name__ == "__main__":
    with TemporaryDirectory() as folder:
        main(sys.argv[1], Path(folder))
