#!/usr/bin/env python3
"""Time candual's simplex against HiGHS's on the LP relaxations of QPLIB files.

The root LP has the file's rows, a column per product, its McCormick rows, and three tangents per
square. The node LPs follow a dive: each splits the variable that is furthest from an integer or
from its products, and starts from the last basis. Both solvers get the same LPs, on one thread.
HiGHS runs its dual simplex, with presolve at the root. LPs with no optimum are left out.
"""

from __future__ import annotations

import argparse
import math
import statistics
import subprocess
import tempfile
import time
from dataclasses import dataclass, field
from pathlib import Path

import highspy
import qplib

NODES = 100
TIME_LIMIT = 20.0
#: A root or a dive that both solvers finish sooner than this says little.
NOTICEABLE = 0.005

Terms = dict[int, float]
Change = tuple[int, float, float]


@dataclass
class Lp:
    bounds: list[tuple[float, float]]
    cost: Terms = field(default_factory=dict)
    rows: list[tuple[Terms, float, float]] = field(default_factory=list)
    products: dict[tuple[int, int], int] = field(default_factory=dict)

    def lift(self, function: qplib.Function, sign: int = 1) -> Terms:
        terms: Terms = {}
        lifted = [(self.column(min(i, j), max(i, j)), v) for i, j, v in function.products]
        for j, v in function.linear + lifted:
            terms[j] = terms.get(j, 0.0) + sign * v
        return terms

    def column(self, i: int, j: int) -> int:
        if (i, j) not in self.products:
            self.products[i, j] = len(self.bounds)
            corners = [a * b if a and b else 0.0 for a in self.bounds[i] for b in self.bounds[j]]
            self.bounds.append((0.0 if i == j else min(corners), max(corners)))
            self.envelope(i, j)
        return self.products[i, j]

    def envelope(self, i: int, j: int) -> None:
        (a, b), (c, d) = self.bounds[i], self.bounds[j]
        corners = [(a, c, 1), (b, d, 1), (a, d, -1), (b, c, -1)]
        if i == j:
            corners[3] = ((a + b) / 2, (a + b) / 2, 1)
        for p, q, sign in corners:
            if math.isfinite(p) and math.isfinite(q):
                terms = {self.products[i, j]: float(sign), i: -sign * q}
                terms[j] = terms.get(j, 0.0) - sign * p
                self.rows.append(({k: v for k, v in terms.items() if v}, -sign * p * q, math.inf))

    def text(self, changes: list[Change]) -> str:
        numbers: list[float] = [len(self.bounds)]
        for j, bounds in enumerate(self.bounds):
            numbers += [self.cost.get(j, 0.0), *bounds]
        numbers.append(len(self.rows))
        for terms, lower, upper in self.rows:
            numbers += [len(terms), *(v for term in terms.items() for v in term), lower, upper]
        numbers += [len(changes), *(v for change in changes for v in change)]
        return " ".join(map(str, numbers))


@dataclass
class Timing:
    value: float
    steps: int
    seconds: float


def relax(problem: qplib.Problem) -> Lp:
    lp = Lp([(v.lower, v.upper) for v in problem.variables])
    lp.cost = lp.lift(problem.objective, problem.sign)
    for row in problem.rows:
        terms = lp.lift(row.body)
        lp.rows.append((terms, row.lower, row.upper))
    return lp


def load(lp: Lp) -> highspy.Highs:
    highs = highspy.Highs()
    for name, value in [("output_flag", False), ("threads", 1), ("solver", "simplex")]:
        highs.setOptionValue(name, value)
    highs.setOptionValue("time_limit", TIME_LIMIT)
    for j, (lower, upper) in enumerate(lp.bounds):
        highs.addCol(lp.cost.get(j, 0.0), lower, upper, 0, [], [])
    for terms, lower, upper in lp.rows:
        highs.addRow(lower, upper, len(terms), list(terms), list(terms.values()))
    return highs


def run(highs: highspy.Highs, total: Timing) -> bool:
    """Solves, adds to `total`, and says whether there is an optimum."""
    started = time.perf_counter()
    highs.run()
    total.seconds += time.perf_counter() - started
    total.steps += highs.getInfo().simplex_iteration_count
    total.value = highs.getInfo().objective_function_value
    return bool(highs.getModelStatus() == highspy.HighsModelStatus.kOptimal)


def dive(problem: qplib.Problem, lp: Lp, highs: highspy.Highs) -> tuple[list[Change], Timing]:
    changes: list[Change] = []
    bounds, total = list(lp.bounds), Timing(math.nan, 0, 0.0)
    while len(changes) < NODES:
        x = list(highs.getSolution().col_value)
        errors = [abs(x[j] - round(x[j])) * v.integer for j, v in enumerate(problem.variables)]
        for (i, j), column in lp.products.items():
            for k in (i, j):
                if bounds[k][0] + 1e-6 < x[k] < bounds[k][1] - 1e-6:
                    errors[k] += 1e-6 * abs(x[column] - x[i] * x[j])
        j = max(range(len(errors)), key=errors.__getitem__)
        if errors[j] < 1e-10:
            break
        lower, upper = bounds[j]
        margin = 0.1 * min(x[j] - lower, upper - x[j], 1 + abs(x[j]))
        below, above = x[j] - margin, x[j] + margin
        if problem.variables[j].integer:
            below, above = math.floor(x[j]), math.floor(x[j]) + 1
        for bounds[j] in [(above, upper), (lower, below)]:
            changes.append((j, *bounds[j]))
            highs.changeColBounds(*changes[-1])
            if run(highs, total):
                break
        else:
            break
    return changes, total


def time_candual(command: list[str], lp: Lp, changes: list[Change]) -> list[Timing]:
    with tempfile.NamedTemporaryFile("w") as file:
        file.write(lp.text(changes))
        file.flush()
        output = subprocess.run([*command, file.name], capture_output=True, text=True, check=True)
    lines = [line.split() for line in output.stdout.splitlines()]
    return [Timing(float(value), int(steps), float(seconds)) for _, value, steps, seconds in lines]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folders", nargs="+", type=Path)
    command = ["cargo", "bench", "--quiet", "--bench", "simplex", "--"]
    ratios: dict[str, list[float]] = {"root": [], "nodes": []}
    for path in sorted(p for folder in parser.parse_args().folders for p in folder.glob("*.qplib")):
        problem, root = qplib.read(path), Timing(math.nan, 0, 0.0)
        lp = relax(problem)
        highs = load(lp)
        if not run(highs, root):
            continue
        changes, nodes = dive(problem, lp, highs)
        ours = time_candual(command, lp, changes)
        for kind, own, peer in zip(ratios, ours, [root, nodes], strict=True):
            if max(own.seconds, peer.seconds) > NOTICEABLE:
                ratios[kind].append(own.seconds / max(peer.seconds, 1e-4))
                agrees = kind == "nodes" or math.isclose(
                    own.value, peer.value, rel_tol=1e-5, abs_tol=1e-5
                )
                print(
                    f"{path.stem:30} {kind:5} candual {own.seconds:7.3f} s {own.steps:6} steps, "
                    f"HiGHS {peer.seconds:7.3f} s {peer.steps:6} steps{'' if agrees else ', other value'}"
                )
    for kind, found in ratios.items():
        print(
            f"{kind}: {len(found)} LPs, candual / HiGHS: mean {statistics.geometric_mean(found):.2f}, "
            f"worst {max(found):.1f}, over 2 on {sum(ratio > 2 for ratio in found)}"
        )


if __name__ == "__main__":
    main()
