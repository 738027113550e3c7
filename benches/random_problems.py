"""Seeded small problems of many kinds. Most are built around a planted feasible point."""

from __future__ import annotations

import math
import random
from collections.abc import Callable
from dataclasses import dataclass

from qplib import Function, Point, Problem, Row, Variable

INF = math.inf


@dataclass(frozen=True)
class Case:
    problem: Problem
    planted: Point | None  # feasible by construction
    status: str | None  # infeasible or unbounded, where that holds by construction


class Builder:
    """Starts as a box QP. Each method adds one feature and keeps the planted point feasible."""

    def __init__(self, rng: random.Random) -> None:
        self.rng, self.n = rng, rng.randint(2, 7)
        # Small whole coefficients give the ties and degenerate optima of real models.
        self.whole = rng.random() < 0.5
        self.x = [rng.randint(-12, 12) / 4 for _ in range(self.n)]
        self.status: str | None = None
        box = [Variable(x - self.slack(), x + self.slack() + 0.25) for x in self.x]
        self.problem = Problem(box, self.quadratic(), [], self.number(), rng.random() < 0.3)

    def number(self) -> float:
        size = self.rng.randint(1, 4) if self.whole else round(self.rng.uniform(0.05, 5), 3)
        return float(self.rng.choice((-size, size)))

    def slack(self) -> float:
        return 0.0 if self.rng.random() < 0.15 else abs(self.number())

    def some(self) -> list[int]:
        return self.rng.sample(range(self.n), self.rng.randint(1, self.n))

    def linear(self) -> Function:
        return Function([], [(j, self.number()) for j in self.some()])

    def quadratic(self, squares: bool = True) -> Function:
        pairs = [(i, j) for i in range(self.n) for j in range(i + squares)]
        chosen = self.rng.sample(pairs, self.rng.randint(1, len(pairs)))
        return Function([(i, j, self.number()) for i, j in chosen], self.linear().linear)

    def bilinear(self) -> Function:
        return self.quadratic(squares=False)

    def convex(self, sign: int = 1) -> Function:
        """A sum of squares, often singular, plus linear terms."""
        forms = [self.linear().linear for _ in range(self.rng.randint(1, self.n))]
        products = [(i, j, sign * a * b) for form in forms for i, a in form for j, b in form]
        return Function(products, self.linear().linear)

    def rows(self, body: Callable[[], Function], relations: str, most: int = 3) -> None:
        """Each relation is one of < > = and r, for a range."""
        for _ in range(self.rng.randint(1, most)):
            function, relation = body(), self.rng.choice(relations)
            below = {"<": INF, "=": 0.0}.get(relation, self.slack())
            above = {">": INF, "=": 0.0}.get(relation, self.slack())
            value = function(self.x)
            self.problem.rows.append(Row(function, value - below, value + above))

    def add_variable(self, variable: Variable, value: float) -> int:
        self.problem.variables.append(variable)
        self.x.append(value)
        return len(self.x) - 1

    def cone(self) -> None:
        """A second-order cone, sum of squares <= t*t, or a rotated one, <= s*t."""
        squares = [(j, j, abs(self.number())) for j in self.some()]
        height = math.sqrt(Function(squares)(self.x)) + 0.5
        axes = [self.add_variable(Variable(0.0), height) for _ in range(self.rng.randint(1, 2))]
        self.problem.rows.append(Row(Function([*squares, (axes[0], axes[-1], -1.0)]), upper=0.0))
        self.problem.objective.linear += [(t, self.problem.sign * abs(self.number())) for t in axes]

    def integers(self, binary: bool = False) -> None:
        """It moves the planted point, so it comes before any row."""
        for j in range(self.n) if binary else self.some():
            self.x[j] = x = float(self.rng.randint(0, 1) if binary else round(self.x[j]))
            bounds = (0.0, 1.0) if binary else (x - self.slack(), x + self.slack())
            self.problem.variables[j] = Variable(*bounds, integer=True)

    def loosen(self, free: bool) -> None:
        for j in self.some():
            variable, drop_lower = self.problem.variables[j], self.rng.random() < 0.5
            variable.lower = -INF if free or drop_lower else variable.lower
            variable.upper = INF if free or not drop_lower else variable.upper

    def ball(self) -> float:
        """Bounds every variable through a row, and returns the radius."""
        radius = math.hypot(*self.x) + self.slack() + 0.5
        self.problem.rows.append(
            Row(Function([(j, j, 1.0) for j in range(self.n)]), -INF, radius**2)
        )
        return radius

    def rescale(self) -> None:
        """New units for each variable and row, from 1e-3 to 1e3."""
        units = [
            1.0 if v.integer else 10.0 ** self.rng.randint(-3, 3) for v in self.problem.variables
        ]
        for j, (variable, unit) in enumerate(zip(self.problem.variables, units, strict=True)):
            variable.lower, variable.upper = variable.lower / unit, variable.upper / unit
            self.x[j] /= unit

        def scaled(function: Function, factor: float) -> Function:
            products = [(i, j, factor * v * units[i] * units[j]) for i, j, v in function.products]
            return Function(products, [(j, factor * v * units[j]) for j, v in function.linear])

        self.problem.objective = scaled(self.problem.objective, 10.0 ** self.rng.randint(-3, 3))
        for k, row in enumerate(self.problem.rows):
            factor = 10.0 ** self.rng.randint(-3, 3)
            self.problem.rows[k] = Row(
                scaled(row.body, factor), factor * row.lower, factor * row.upper
            )

    def contradict(self) -> None:
        """A half-space that misses a ball, or two rows whose sum is impossible."""
        self.status, margin = "infeasible", self.rng.choice((0.01, 0.1, 1.0))
        if self.rng.random() < 0.5:
            normal = self.linear()
            reach = self.ball() * math.hypot(*(v for _, v in normal.linear))
            self.problem.rows.append(Row(normal, lower=reach + margin))
            return
        f, g = self.quadratic(), self.linear()
        total = Function(f.products, f.linear + g.linear)
        self.problem.rows += [Row(f, upper=f(self.x)), Row(g, upper=g(self.x))]
        self.problem.rows.append(Row(total, lower=total(self.x) + margin))

    def open_ray(self) -> None:
        """Two new variables that may grow together, and improve the objective as they do."""
        self.status, gain = "unbounded", -self.problem.sign * abs(self.number())
        s, t = (self.add_variable(Variable(self.rng.choice((0.0, -INF))), 0.0) for _ in range(2))
        link = self.linear()
        link.linear += [(s, 1.0), (t, -1.0)]
        self.problem.rows.append(Row(link, link(self.x) - self.slack(), link(self.x)))
        if self.rng.random() < 0.5:
            self.problem.objective.linear.append((s, gain))
        else:
            self.problem.objective.products.append((s, t, gain))


KINDS = (
    "box",
    "linear-rows",
    "quadratic-rows",
    "equalities",
    "ranges",
    "bilinear",
    "convex",
    "cones",
    "binary",
    "integers",
    "free",
    "half-bounded",
    "bad-scaling",
    "infeasible",
    "unbounded",
)


def generate(kind: str, seed: int) -> Case:
    b = Builder(random.Random(f"{kind} {seed}"))
    if kind in ("binary", "integers"):
        b.integers(binary=kind == "binary")
    if kind in ("convex", "cones"):
        b.problem.objective = b.convex(b.problem.sign) if seed % 2 else b.linear()
    match kind:
        case "box":
            pass
        case "linear-rows":
            b.rows(b.linear, "<>", most=5)
        case "quadratic-rows":
            b.rows(b.quadratic, "<>")
        case "equalities":
            b.rows(b.linear, "=", most=2)
            b.rows(b.quadratic, "==<", most=2)
        case "ranges":
            b.rows(b.linear, "r")
            b.rows(b.quadratic, "r")
        case "bilinear":
            b.problem.objective = b.bilinear() if seed % 2 else b.linear()
            b.rows(b.bilinear, "<>=")
        case "convex":
            b.rows(b.convex, "<")
        case "cones":
            b.rows(b.linear, "<>=")
            b.cone()
        case _:
            b.rows(b.linear, "<>=r", most=2)
            if seed % 2:
                b.rows(b.quadratic, "<>=r", most=2)
    if kind in ("free", "half-bounded"):
        b.loosen(free=kind == "free")
        # A third are bounded by a row, a third have a convex objective, and the rest may be anything.
        if seed % 3 == 0:
            b.ball()
        elif seed % 3 == 1:
            b.problem.objective = b.convex(b.problem.sign)
    finishes = {"bad-scaling": b.rescale, "infeasible": b.contradict, "unbounded": b.open_ray}
    if kind in finishes:
        finishes[kind]()
    return Case(b.problem, None if b.status == "infeasible" else b.x, b.status)
