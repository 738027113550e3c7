"""Checking an answer. No solver's word counts against another's: only evaluated points do."""

from __future__ import annotations

import math
from dataclasses import dataclass

from qplib import Function, Point, Problem
from solvers import DECIDED, Answer

FEASIBILITY = 1e-6  # candual's default, absolute
EVALUATION = 1e-7  # between two evaluations of one objective
REFERENCE_ERROR = 2e-5  # what a point that is feasible only to 1e-6 usually gains
STRICT_FEASIBILITY = 1e-9  # a point this feasible gains nothing that matters
RAY_ROUNDING = 1e-9  # a slope or curvature below this, relative to its terms, is zero


@dataclass(frozen=True)
class Reference:
    status: str  # optimal, best_known, infeasible or unbounded
    value: float = math.nan


@dataclass(frozen=True)
class Verdict:
    word: str  # solved, open, disputed, wrong or failed
    detail: str = ""


def judge(
    problem: Problem,
    answer: Answer,
    gap: float,
    witnesses: list[Point],
    reference: Reference | None = None,
) -> Verdict:
    """`witnesses` are points from elsewhere, which may refute the answer's bound or status.

    A refutation by a point that is feasible only to the tolerance is "disputed", not "wrong".
    """
    if answer.status == "failed":
        return Verdict("failed", answer.detail)
    fault = _point_fault(problem, answer) or _proof_fault(problem, answer, gap)
    if not fault and reference:
        fault = _reference_fault(problem, answer, reference, gap)
    if fault:
        return Verdict("wrong", fault)
    for violation, x in sorted((problem.violation(x), x) for x in witnesses):
        if violation <= FEASIBILITY and (fault := _excludes(problem, answer, problem.value(x))):
            word = "wrong" if violation <= STRICT_FEASIBILITY else "disputed"
            return Verdict(word, f"{fault}, at a point with violation {violation:.1e}")
    if answer.status in DECIDED:
        return Verdict("solved")
    return Verdict("open", f"{answer.status}: objective {answer.objective}, bound {answer.bound}")


def refutation(
    problem: Problem, peer: Answer, witnesses: list[Point], reference: Reference | None
) -> str:
    """What contradicts a peer's bound or its "infeasible". Its point has its own tolerances."""
    claim = Answer("infeasible" if peer.status == "infeasible" else "", 0.0, bound=peer.bound)
    verdict = judge(problem, claim, 0.0, witnesses, reference)
    return verdict.detail if verdict.word == "wrong" else ""


def _point_fault(problem: Problem, answer: Answer) -> str:
    if answer.objective is None:
        return ""
    if answer.x is None or len(answer.x) != len(problem.variables):
        return "an objective without a point"
    violation = problem.violation(answer.x)
    if not violation <= FEASIBILITY:
        return f"x violates the problem by {violation:.1e}"
    value = problem.value(answer.x)
    if not math.isclose(value, answer.objective, rel_tol=EVALUATION, abs_tol=EVALUATION):
        return f"f(x) is {value}, not {answer.objective}"
    return ""


def _proof_fault(problem: Problem, answer: Answer, gap: float) -> str:
    if answer.status == "unbounded":
        if answer.x is None or answer.ray is None:
            return "unbounded without a point and a ray"
        return _ray_fault(problem, answer.x, answer.ray)
    if answer.status != "optimal":
        return ""
    if answer.objective is None or answer.bound is None:
        return "optimal without an objective and a bound"
    allowed = max(gap * max(abs(answer.objective), abs(answer.bound)), FEASIBILITY)
    if abs(answer.objective - answer.bound) > 1.01 * allowed:
        return f"optimal with the gap open: {answer.objective} against {answer.bound}"
    return ""


def _ray_fault(problem: Problem, x: Point, ray: Point) -> str:
    if problem.sign * _trend(problem.objective, x, ray) >= 0:
        return "the ray does not improve the objective without end"
    limits = [(row.lower, _trend(row.body, x, ray), row.upper) for row in problem.rows]
    limits += [(v.lower, step, v.upper) for v, step in zip(problem.variables, ray, strict=True)]
    if any((t < 0 and lo > -math.inf) or (t > 0 and hi < math.inf) for lo, t, hi in limits):
        return "the ray leaves the feasible set"
    return ""


def _trend(function: Function, x: Point, ray: Point) -> float:
    """The leading coefficient of t -> function(x + t*ray), or zero if it is constant."""
    curvature = [v * ray[i] * ray[j] for i, j, v in function.products]
    slope = [v * ray[j] for j, v in function.linear]
    for i, j, v in function.products:
        slope += [v * x[i] * ray[j], v * ray[i] * x[j]]
    for terms in (curvature, slope):
        if abs(total := math.fsum(terms)) > RAY_ROUNDING * sum(map(abs, terms)):
            return total
    return 0.0


def _excludes(problem: Problem, answer: Answer, value: float) -> str:
    """Why the answer denies that a feasible point has this value."""
    if answer.status == "infeasible":
        return f"infeasible, but {value} is attained"
    slack = REFERENCE_ERROR * max(1.0, abs(value))
    if answer.bound is not None and problem.sign * (answer.bound - value) > slack:
        return f"the bound {answer.bound} cuts off {value}"
    return ""


def _reference_fault(problem: Problem, answer: Answer, reference: Reference, gap: float) -> str:
    truth = "optimal" if reference.status == "best_known" else reference.status
    if answer.status in DECIDED and answer.status != truth:
        return f"{answer.status}, but the reference is {reference.status}"
    if truth == "unbounded":
        return "" if answer.bound is None else "a finite bound on an unbounded problem"
    if truth == "infeasible":
        return "" if answer.x is None else "a feasible point of an infeasible problem"
    if reference.status == "optimal" and answer.objective is not None:
        slack = max(gap, REFERENCE_ERROR) * max(1.0, abs(reference.value))
        if problem.sign * (reference.value - answer.objective) > slack:
            return f"{answer.objective} is better than the proven optimum {reference.value}"
    return _excludes(problem, answer, reference.value)
