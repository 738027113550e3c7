"""Running candual and SCIP on one problem, with their answers in one shape."""

from __future__ import annotations

import argparse
import json
import math
import shutil
import subprocess
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from qplib import Function, Point, Problem

DECIDED = ("optimal", "infeasible", "unbounded")
GRACE = 5.0  # seconds past the time limit after which a run has hung
RELEASE_BUILD = Path(__file__).resolve().parent.parent / "target" / "release" / "candual"


@dataclass(frozen=True)
class Settings:
    binary: str
    time_limit: float
    gap: float
    threads: int = 1


@dataclass(frozen=True)
class Answer:
    status: str  # the solver's own word, or "failed"
    seconds: float
    objective: float | None = None
    bound: float | None = None  # None where there is no finite bound
    x: Point | None = None
    ray: Point | None = None
    detail: str = ""


def add_binary_argument(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--binary", default=str(RELEASE_BUILD), help="the candual command")


def find_program(name: str, remedy: str = "run `cargo build --release`") -> str:
    """The absolute path of a program, or an exit that says how to get it."""
    found = shutil.which(name)
    if found is None:
        raise SystemExit(f"{name} was not found; {remedy}")
    return str(Path(found).absolute())


def run_candual(path: Path, settings: Settings) -> Answer:
    """Timed as a whole process, with start-up and reading the file."""
    command = [settings.binary, "solve", str(path), "--json", "--gap", str(settings.gap)]
    command += ["--time-limit", str(settings.time_limit), "--threads", str(settings.threads)]
    patience = settings.time_limit + GRACE
    start = time.perf_counter()
    try:
        done = subprocess.run(command, capture_output=True, timeout=patience, check=False)
    except subprocess.TimeoutExpired:
        return Answer("failed", patience, detail="ran past the time limit")
    seconds = time.perf_counter() - start
    if done.returncode != 0:
        return Answer("failed", seconds, detail=f"exit {done.returncode}: {done.stderr[-300:]!r}")
    out = json.loads(done.stdout)
    return Answer(out["status"], seconds, out["objective"], out["bound"], out["x"], out["ray"])


def run_scip(problem: Problem, settings: Settings) -> Answer:
    """Timed on the solve alone, without building the model, and always on one thread."""
    model, x = _scip_model(problem)
    limits = {"limits/gap": settings.gap, "limits/time": settings.time_limit}
    model.setParams({**limits, "lp/threads": 1})
    start = time.perf_counter()
    try:
        model.optimize()
    except Exception as error:  # noqa: BLE001 (PySCIPOpt raises the base class)
        return Answer("failed", time.perf_counter() - start, detail=str(error))
    seconds = time.perf_counter() - start
    status = model.getStatus()
    if status == "userinterrupt":
        raise KeyboardInterrupt
    status = {"gaplimit": "optimal", "timelimit": "time_limit"}.get(status, status)
    bound = None if model.isInfinity(abs(model.getDualbound())) else model.getDualbound()
    if not model.getNSols():
        return Answer(status, seconds, bound=bound)
    best = model.getBestSol()
    return Answer(status, seconds, model.getSolObjVal(best), bound, [best[v] for v in x])


def _scip_model(problem: Problem) -> tuple[Any, list[Any]]:
    # Imported here, so that the scripts that need no SCIP run without it.
    import pyscipopt

    model: Any = pyscipopt.Model()
    model.hideOutput()
    x = []
    for variable in problem.variables:
        binary = (variable.lower, variable.upper) == (0, 1)
        kind = "C" if not variable.integer else "B" if binary else "I"
        x.append(model.addVar(lb=variable.lower, ub=variable.upper, vtype=kind))

    def expression(function: Function) -> Any:
        linear = [v * x[j] for j, v in function.linear]
        return pyscipopt.quicksum(linear + [v * x[i] * x[j] for i, j, v in function.products])

    for row in problem.rows:
        body = expression(row.body)
        if row.lower == row.upper:
            model.addCons(body == row.upper)
            continue
        if row.lower > -math.inf:
            model.addCons(body >= row.lower)
        if row.upper < math.inf:
            model.addCons(body <= row.upper)
    objective = expression(problem.objective)
    if problem.objective.products:
        # SCIP takes only a linear objective.
        level = model.addVar(lb=None)
        model.addCons(objective - level >= 0 if problem.maximize else objective - level <= 0)
        objective = level
    model.setObjective(objective + problem.constant, "maximize" if problem.maximize else "minimize")
    return model, x
