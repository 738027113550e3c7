"""The table and the plot of a comparison, made from its CSV file alone."""

from __future__ import annotations

import csv
import math
from dataclasses import dataclass
from pathlib import Path

import matplotlib
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator
from means import shifted_mean

SOLVERS = {"candual": "#0072b2", "SCIP": "#d55e00"}  # colours that the colour-blind tell apart
FAULTS = ("wrong", "failed")
PANELS_PER_ROW = 3


@dataclass(frozen=True)
class Run:
    set: str
    file: str
    solver: str
    verdict: str
    seconds: float
    time_limit: float
    status: str = ""
    objective: float | None = None
    bound: float | None = None
    detail: str = ""


def read(path: Path) -> list[Run]:
    """The columns that the table and the plot use."""
    with path.open(newline="") as file:
        rows = list(csv.DictReader(file))
    return [
        Run(
            r["set"],
            r["file"],
            r["solver"],
            r["verdict"],
            float(r["seconds"]),
            float(r["time_limit"]),
        )
        for r in rows
    ]


def _by_set(runs: list[Run]) -> dict[str, dict[str, list[Run]]]:
    sets: dict[str, dict[str, list[Run]]] = {}
    for run in runs:
        sets.setdefault(run.set, {solver: [] for solver in SOLVERS})[run.solver].append(run)
    return sets


def _solved_times(runs: list[Run]) -> list[float]:
    return sorted(run.seconds for run in runs if run.verdict == "solved")


def _mean_seconds(runs: list[Run]) -> float:
    """The shifted geometric mean, in which an unsolved problem counts as the time limit."""
    times = (run.seconds if run.verdict == "solved" else run.time_limit for run in runs)
    return shifted_mean(times)


def table(runs: list[Run]) -> str:
    titles = ["Set", "Problems", "Limit, s", "candual solves", "SCIP solves"]
    titles += ["candual mean, s", "SCIP mean, s", "Ratio", "Wrong or failed", "Disputed"]
    lines = [titles, ["---"] + ["--:"] * (len(titles) - 1)]
    for name, by_solver in _by_set(runs).items():
        ours, peer = by_solver["candual"], by_solver["SCIP"]
        means = _mean_seconds(ours), _mean_seconds(peer)
        cells = [name, len(ours), f"{ours[0].time_limit:g}"]
        cells += [len(_solved_times(ours)), len(_solved_times(peer))]
        cells += [f"{means[0]:.3g}", f"{means[1]:.3g}", f"{means[1] / means[0]:.1f}"]
        cells += [sum(run.verdict in words for run in ours) for words in (FAULTS, ("disputed",))]
        lines.append([str(cell) for cell in cells])
    return "".join(f"| {' | '.join(line)} |\n" for line in lines)


def plot(runs: list[Run], path: Path) -> None:
    """One panel for each set: the number of problems solved within a time."""
    sets = _by_set(runs)
    columns = min(len(sets), PANELS_PER_ROW)
    rows = math.ceil(len(sets) / columns)
    figure = Figure(figsize=(3.6 * columns, 3.0 * rows), layout="constrained")
    first = min(run.seconds for run in runs) / 2
    for panel, (name, by_solver) in enumerate(sets.items(), 1):
        axes = figure.add_subplot(rows, columns, panel)
        total, limit = len(by_solver["candual"]), by_solver["candual"][0].time_limit
        for solver, colour in SOLVERS.items():
            times = _solved_times(by_solver[solver])
            steps = [first, *times, max([limit, *times])], [*range(len(times) + 1), len(times)]
            axes.step(*steps, where="post", color=colour, label=f"{solver}: {len(times)}")
        axes.set(xscale="log", xlim=(first, limit), ylim=(0, 1.03 * total))
        axes.set(title=f"{name} ({total} problems)", xlabel="seconds", ylabel="problems solved")
        axes.yaxis.set_major_locator(MaxNLocator(integer=True))
        axes.grid(alpha=0.3)
        axes.legend(loc="best")
    # Text stays text, and the same data gives the same bytes.
    with matplotlib.rc_context({"svg.fonttype": "none", "svg.hashsalt": "candual"}):
        figure.savefig(path, metadata={"Date": None})
