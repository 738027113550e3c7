"""Solve seeded random small problems with candual and with SCIP, and settle each disagreement.

A disagreement is settled by evaluating the points: SCIP's, candual's and the planted one. Every
problem that candual does not solve is kept as KIND-SEED.qplib, under the folder of its verdict:
open, disputed (contradicted only by a point that is barely feasible), wrong or failed. The exit
code is 1 if any is wrong or failed.
"""

from __future__ import annotations

import argparse
import dataclasses
import functools
import sys
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import qplib
import random_problems
import solvers
from judge import Reference, Verdict, judge, refutation
from solvers import Settings

VERDICTS = ("solved", "open", "disputed", "wrong", "failed")
PEER_VERDICTS = ("SCIP open", "SCIP refuted")


def check(settings: Settings, out: Path, kind: str, seed: int) -> tuple[Verdict, str]:
    """candual's verdict, and one of PEER_VERDICTS or the empty string."""
    case, path = random_problems.generate(kind, seed), out / f"{kind}-{seed}.qplib"
    qplib.write(case.problem, path)
    problem = qplib.read(path)
    ours, peer = solvers.run_candual(path, settings), solvers.run_scip(problem, settings)
    points = [x for x in (ours.x, peer.x, case.planted) if x]
    reference = Reference(case.status) if case.status else None

    verdict = judge(problem, ours, settings.gap, points, reference)
    for word in VERDICTS:
        (out / word / path.name).unlink(missing_ok=True)  # from an earlier run
    if verdict.word == "solved":
        path.unlink()
    else:
        detail = f"{verdict.detail}; SCIP: {peer.status}, {peer.objective}"
        verdict = dataclasses.replace(verdict, detail=detail)
        (out / verdict.word).mkdir(exist_ok=True)
        path.replace(out / verdict.word / path.name)

    if verdict.word == "solved" and ours.status == "unbounded":
        reference = Reference("unbounded")
    if refutation(problem, peer, points, reference):
        return verdict, "SCIP refuted"
    return verdict, "" if peer.status in solvers.DECIDED else "SCIP open"


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    kinds = random_problems.KINDS
    parser.add_argument("--kinds", nargs="+", choices=kinds, default=kinds, metavar="KIND")
    parser.add_argument("--count", type=int, default=200, help="problems of each kind")
    parser.add_argument("--seed", type=int, default=0, help="the first seed")
    parser.add_argument("--out", type=Path, default=Path("target/cross-check"), help="a folder")
    parser.add_argument("--time-limit", type=float, default=2.0)
    parser.add_argument("--gap", type=float, default=1e-4)
    parser.add_argument("--jobs", type=int, default=1, help="problems solved at once")
    solvers.add_binary_argument(parser)
    parser.epilog = f"The kinds are {', '.join(kinds)}."
    args = parser.parse_args()
    settings = Settings(solvers.find_program(args.binary), args.time_limit, args.gap)
    args.out.mkdir(parents=True, exist_ok=True)

    counts: dict[str, Counter[str]] = {kind: Counter() for kind in (*args.kinds, "all")}
    seeds = range(args.seed, args.seed + args.count)
    with ProcessPoolExecutor(args.jobs) as pool:
        for kind in args.kinds:
            results = pool.map(functools.partial(check, settings, args.out, kind), seeds)
            for seed, (verdict, peer) in zip(seeds, results, strict=True):
                for tally in (counts[kind], counts["all"]):
                    tally.update((verdict.word, peer))
                if verdict.word != "solved":
                    print(f"{kind}-{seed} {verdict.word}: {verdict.detail}", flush=True)

    columns = VERDICTS + PEER_VERDICTS
    print(f"\n| Kind | {' | '.join(columns)} |\n|---|{'--:|' * len(columns)}")
    for kind, tally in counts.items():
        print(f"| {kind} | {' | '.join(str(tally[column]) for column in columns)} |")
    return int(counts["all"]["wrong"] + counts["all"]["failed"] > 0)


if __name__ == "__main__":
    sys.exit(main())
