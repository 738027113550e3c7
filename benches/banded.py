#!/usr/bin/env python3
"""Time and peak memory of `candual dual` on banded problems of two sizes.

Each variable is in [-1, 1] and has products with its next few. Every tenth has a quadratic row with
its neighbours. The command is timed as a whole process, with its diagnostics and recovery.
"""

from __future__ import annotations

import argparse
import json
import random
import tempfile
from pathlib import Path

import qplib
import solvers
from sdp_peers import Bench


def banded(n: int, width: int) -> qplib.Problem:
    rng = random.Random(n)
    pairs = [(i, j) for i in range(n) for j in range(i, min(n, i + width + 1))]
    objective = qplib.Function(
        [(i, j, rng.uniform(-1, 1)) for i, j in pairs], [(j, rng.uniform(-1, 1)) for j in range(n)]
    )
    rows = [
        qplib.Row(qplib.Function([(j, j, 1.0), (j, j + 1, 1.0)], [(j + 2, 1.0)]), upper=1.0)
        for j in range(0, n - 2, 10)
    ]
    return qplib.Problem([qplib.Variable(-1.0, 1.0) for _ in range(n)], objective, rows)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--sizes", type=int, nargs=2, default=[2000, 20000], metavar="N")
    parser.add_argument("--width", type=int, default=4)
    solvers.add_binary_argument(parser)
    args = parser.parse_args()
    timings = []
    with tempfile.TemporaryDirectory() as name:
        bench = Bench(solvers.find_program(args.binary), Path(name), seed=0, repeats=2)
        for n in args.sizes:
            qplib.write(banded(n, args.width), bench.folder / "p.qplib")
            timing, value = bench.candual(1)
            result = json.loads(timing.output)
            timings.append(timing)
            print(
                f"n = {n}: {timing.seconds:.2f} s, {timing.megabytes:.0f} MB, dual {value:.8g}, "
                f"point {result['objective']}, rank of G {result['g_rank']}"
            )
    small, large = timings
    time, memory = large.seconds / small.seconds, large.megabytes / small.megabytes
    print(f"The larger takes {time:.1f} times the time and {memory:.1f} times the memory.")


if __name__ == "__main__":
    main()
