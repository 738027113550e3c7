"""Solve each problem without a proof and with one, check the proof, and compare the times.

Every time is that of a whole process. A mean is geometric, with a shift of 0.01 s, over the
problems that are solved without a proof; one that a proof leaves unsolved counts with the time
that it took. A problem counts as proven if it is solved and its proof holds. The exit code is 1
if a proof that was written does not hold, or does not show what the solve reported.
"""

from __future__ import annotations

import argparse
import json
import re
import statistics
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import solvers
from means import shifted_mean

SOLVED = ("optimal", "infeasible")


@dataclass(frozen=True)
class Run:
    is_solved: bool  # without a proof
    is_proven: bool
    is_wrong: bool
    seconds: tuple[float, float, float]  # without a proof, with one, and to check it
    size: int
    remark: str


def timed(command: list[str]) -> tuple[dict[str, Any], float]:
    start = time.perf_counter()
    done = subprocess.run([*command, "--json"], capture_output=True, check=False)
    seconds = time.perf_counter() - start
    return json.loads(done.stdout or "{}"), seconds


def measure(binary: str, path: Path, flags: list[str], proof: Path) -> Run:
    solve = [binary, "solve", str(path), *flags]
    plain, without = timed(solve)
    result, with_proof = timed([*solve, "--proof", str(proof)])
    is_solved, status = plain.get("status") in SOLVED, result.get("status", "failed")
    if result.get("proof_status") != "written":
        remark = f"{status}: {result.get('proof_message')}"
        return Run(is_solved, False, False, (without, with_proof, 0.0), 0, remark)
    checked, to_check = timed([binary, "check", str(path), str(proof)])
    holds = checked.get("valid", False) and checked["bound"] == result["bound"]
    remark = ("" if status in SOLVED else status) if holds else f"WRONG: {checked}"
    seconds, size = (without, with_proof, to_check), result["proof_bytes"]
    return Run(is_solved, holds and status in SOLVED, not holds, seconds, size, remark)


def summary(name: str, runs: list[Run]) -> str:
    solved = [run for run in runs if run.is_solved]
    proven = [run for run in solved if run.is_proven]
    if not proven:
        return f"| {name} | {len(solved)} | 0 | | | | | |"
    without = shifted_mean(run.seconds[0] for run in solved)
    solving = shifted_mean(run.seconds[1] for run in solved) / without
    to_check = shifted_mean(run.seconds[2] for run in proven)
    checking = to_check / shifted_mean(run.seconds[0] for run in proven)
    sizes = [run.size / 1000 for run in proven]
    cells = [name, str(len(solved)), str(len(proven)), f"{without:.3f}", f"{solving:.2f}"]
    cells += [f"{checking:.2f}", f"{statistics.median(sizes):,.1f}", f"{max(sizes):,.0f}"]
    return f"| {' | '.join(cells)} |"


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folders", nargs="+", type=Path, help="each is one set of problems")
    parser.add_argument("--match", default="", help="only files whose name matches this regex")
    parser.add_argument("--time-limit", type=float, default=10.0)
    solvers.add_binary_argument(parser)
    args = parser.parse_args()
    binary, flags = solvers.find_program(args.binary), ["--time-limit", str(args.time_limit)]

    sets: dict[str, list[Run]] = {}
    with tempfile.TemporaryDirectory() as scratch:
        for path in (path for folder in args.folders for path in sorted(folder.iterdir())):
            if path.suffix in (".qplib", ".lp", ".mps") and re.search(args.match, path.name):
                run = measure(binary, path, flags, Path(scratch) / "proof")
                sets.setdefault(path.resolve().parent.name, []).append(run)
                times = " ".join(f"{seconds:8.3f}" for seconds in run.seconds)
                print(f"{path.name:38} {times} {run.size:11,} {run.remark}", flush=True)
    everything = [run for runs in sets.values() for run in runs]
    print("\n| Set | Solved | Proven | Seconds | With a proof | Check | Median kB | Most kB |")
    print("|---|---|---|---|---|---|---|---|")
    for name, runs in [*sets.items(), ("All", everything)]:
        print(summary(name, runs))
    return int(any(run.is_wrong for run in everything))


if __name__ == "__main__":
    sys.exit(main())
