"""Time one MPI rank against two, and estimate from the measurements what many would gain.

Times are those of the whole `mpirun`, with one thread in each rank, and the median of the runs.
The estimate is Brent's bound with the measured costs: on P cores a search takes

    serial + depth * (node + hop) + nodes * node * waste / P

where `serial` is the start of MPI and twice the root, since the other ranks bound it after rank 0
at worst; `hop` is the time for a cell to reach another rank; and `waste` is the processor time of
two ranks over that of one. It assumes a tree of the same size, and a rank 0 that keeps up.
"""

from __future__ import annotations

import argparse
import json
import re
import resource
import shlex
import statistics
import subprocess
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import solvers

HOP = 0.004  # seconds: a request and a cell wait for four looks at the network
CORES = (64, 1024)


@dataclass(frozen=True)
class Run:
    wall: float
    processor: float
    result: dict[str, Any]
    log: str

    def numbers(self, pattern: str) -> list[int]:
        """The numbers that stand for the #s of the pattern, in its last match in the log."""
        matches = list(re.finditer(pattern.replace("#", r"(\d+)"), self.log))
        return [int(group) for group in matches[-1].groups()]


def run(command: list[str]) -> Run:
    def used() -> float:
        usage = resource.getrusage(resource.RUSAGE_CHILDREN)
        return usage.ru_utime + usage.ru_stime

    start, before = time.perf_counter(), used()
    done = subprocess.run([*command, "--json"], capture_output=True, text=True, check=True)
    return Run(time.perf_counter() - start, used() - before, json.loads(done.stdout), done.stderr)


def median(runs: list[Run]) -> Run:
    middle = statistics.median_low(each.wall for each in runs)
    return next(each for each in runs if each.wall == middle)


def cell_bytes(solve: list[str], nodes: int) -> tuple[int, float]:
    """The open nodes halfway through the search, and the bytes for each in a checkpoint."""
    with tempfile.TemporaryDirectory() as scratch:
        path = Path(scratch) / "search"
        run([*solve, "--checkpoint", str(path), "--node-limit", str(nodes // 2)])
        opened = run([*solve, "--resume", str(path), "--time-limit", "0"])
        (cells,) = opened.numbers("with # open")
        return cells, path.stat().st_size / cells


def rows(name: str, one: Run, two: Run, root: float, halfway: tuple[int, float]) -> tuple[str, str]:
    """The measurements and the estimate, as rows of two tables."""
    nodes = one.result["nodes"]
    node = (one.result["seconds"] - root) / nodes
    (depth,), (traded,) = one.numbers("to depth #"), two.numbers("traded #")
    messages, size = two.numbers("exchanged # messages, # bytes")
    serial = one.wall - one.result["seconds"] + 2 * root
    waste = max(two.processor / one.processor, 1.0)

    def gain(scale: float, cores: int) -> str:
        work = scale * nodes * node
        path = serial + depth * (node + HOP) * (2 if scale > 1 else 1)
        return f"{(serial - root + work) / (path + work * waste / cores):.0f}"

    measured = [
        *(name, f"{one.wall:.1f}", f"{two.wall:.1f}", f"{one.wall / two.wall:.2f}"),
        *(f"{nodes:,}", f"{two.result['nodes']:,}", f"{traded:,}"),
        *(f"{messages / two.result['seconds']:.0f}", f"{size / messages:.0f}"),
    ]
    day = 86400 / one.wall
    estimated = [
        *(name, f"{root:.2f}", f"{1e3 * node:.2f}", str(depth), f"{halfway[0]:,}"),
        *(f"{halfway[1]:.0f}", f"{waste:.2f}"),
        *(gain(scale, cores) for scale in (1, day) for cores in CORES),
    ]
    return f"| {' | '.join(measured)} |", f"| {' | '.join(estimated)} |"


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("files", nargs="+", type=Path)
    parser.add_argument("--runs", type=int, default=3, help="each with another seed")
    parser.add_argument("--mpirun", default="mpirun --bind-to none")
    solvers.add_binary_argument(parser)
    args = parser.parse_args()
    binary = solvers.find_program(args.binary, "run `cargo build --release --features mpi`")

    tables = []
    for path in args.files:
        solve = [binary, "solve", str(path)]
        runs: dict[int, list[Run]] = {1: [], 2: []}
        for seed in range(args.runs):
            for ranks, own in runs.items():
                launcher = [*shlex.split(args.mpirun), "-np", str(ranks)]
                own.append(run([*launcher, *solve, "--mpi", "--seed", str(seed)]))
                print(f"{path.name} on {ranks}: {own[-1].wall:.1f} s", flush=True)
        one, two = median(runs[1]), median(runs[2])
        root = run([*solve, "--node-limit", "1"]).result["seconds"]
        tables.append(rows(path.stem, one, two, root, cell_bytes(solve, one.result["nodes"])))
    print("\n| Problem | One, s | Two, s | Ratio | Nodes | On two | Traded | Messages/s | Bytes |")
    print("\n".join(pair[0] for pair in tables))
    print("\n| Problem | Root, s | Node, ms | Depth | Open | Bytes | Waste | Gain on", end=" ")
    print(f"{CORES}, and for a tree twice as deep that takes a day |")
    print("\n".join(pair[1] for pair in tables))


if __name__ == "__main__":
    main()
