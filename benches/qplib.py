"""Problems in Python, and their QPLIB files. It shares no code with candual, so it can judge it."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from fractions import Fraction
from pathlib import Path

Point = list[float]

INFINITY = "1.79769313486232E+308"


@dataclass
class Function:
    """The sum of v*x[i]*x[j] over `products` and v*x[j] over `linear`."""

    products: list[tuple[int, int, float]] = field(default_factory=list)
    linear: list[tuple[int, float]] = field(default_factory=list)

    def __call__(self, x: Point) -> float:
        terms = [v * x[i] * x[j] for i, j, v in self.products]
        return math.fsum(terms + [v * x[j] for j, v in self.linear])

    def exactly(self, x: Point) -> Fraction:
        """Far from the origin, the rounding of one product can exceed every tolerance."""
        terms = [Fraction(v) * Fraction(x[i]) * Fraction(x[j]) for i, j, v in self.products]
        return sum(terms + [Fraction(v) * Fraction(x[j]) for j, v in self.linear], Fraction())


@dataclass
class Row:
    body: Function
    lower: float = -math.inf
    upper: float = math.inf


@dataclass
class Variable:
    lower: float = -math.inf
    upper: float = math.inf
    integer: bool = False


@dataclass
class Problem:
    variables: list[Variable]
    objective: Function
    rows: list[Row] = field(default_factory=list)
    constant: float = 0.0
    maximize: bool = False

    @property
    def sign(self) -> int:
        """The factor that turns the objective into one to minimise."""
        return -1 if self.maximize else 1

    def value(self, x: Point) -> float:
        return float(self.objective.exactly(x) + Fraction(self.constant))

    def violation(self, x: Point) -> float:
        """The largest absolute violation of a row, a bound or integrality."""
        if not all(map(math.isfinite, x)):
            return math.inf
        gaps = [0.0]
        for row in self.rows:
            body = row.body.exactly(x)
            for sign, side in ((-1, row.lower), (1, row.upper)):
                gaps.append(float(sign * (body - Fraction(side))) if math.isfinite(side) else 0.0)
        for variable, value in zip(self.variables, x, strict=True):
            gaps += [variable.lower - value, value - variable.upper]
            gaps.append(abs(value - round(value)) if variable.integer else 0.0)
        return max(gaps)


class _Lines:
    """The lines that hold data, split into fields."""

    def __init__(self, text: str) -> None:
        fields = (line.partition("#")[0].split() for line in text.splitlines())
        self._lines = (line for line in fields if line and line[0][0] not in "!%")

    def word(self) -> str:
        return next(self._lines)[0]

    def entries(self, indices: int) -> Iterator[tuple[list[int], float]]:
        """A count, then that many lines of one-based indices and a value."""
        for _ in range(int(self.word())):
            line = next(self._lines)
            yield [int(index) - 1 for index in line[:indices]], float(line[indices])

    def vector(self, length: int, infinity: float = math.inf) -> list[float]:
        """A default, then the exceptions to it."""
        values = [float(self.word())] * length
        for (i,), value in self.entries(1):
            values[i] = value
        return [math.copysign(math.inf, v) if abs(v) >= infinity else v for v in values]


def read(path: Path) -> Problem:
    """Every listed entry `i j v` is the term (v/2)*x[i]*x[j]. The start and names are ignored."""
    lines = _Lines(path.read_text(errors="replace"))
    _, code, sense = lines.word(), lines.word().upper(), lines.word().lower()
    has_rows = code[2] not in "NB"
    n = int(lines.word())
    rows = [Row(Function()) for _ in range(int(lines.word()) if has_rows else 0)]
    products = [(i, j, v / 2) for (i, j), v in lines.entries(2)] if code[0] != "L" else []
    objective = Function(products, [(j, v) for j, v in enumerate(lines.vector(n)) if v])
    constant = float(lines.word())
    if code[2] in "DCQ":
        for (k, i, j), value in lines.entries(3):
            rows[k].body.products.append((i, j, value / 2))
    if has_rows:
        for (k, j), value in lines.entries(2):
            rows[k].body.linear.append((j, value))
    infinity = float(lines.word())
    if has_rows:
        sides = lines.vector(len(rows), infinity), lines.vector(len(rows), infinity)
        for row, lower, upper in zip(rows, *sides, strict=True):
            row.lower, row.upper = lower, upper
    variables = _read_variables(lines, code[1], n, infinity)
    return Problem(variables, objective, rows, constant, sense.startswith("max"))


def _read_variables(lines: _Lines, code: str, n: int, infinity: float) -> list[Variable]:
    if code == "B":
        return [Variable(0.0, 1.0, True) for _ in range(n)]
    bounds = lines.vector(n, infinity), lines.vector(n, infinity)
    types = lines.vector(n) if code in "MG" else [float(code == "I")] * n
    return [
        Variable(max(lo, 0.0), min(hi, 1.0), True) if kind == 2 else Variable(lo, hi, kind == 1)
        for lo, hi, kind in zip(*bounds, types, strict=True)
    ]


def write(problem: Problem, path: Path) -> None:
    variables, rows = problem.variables, list(enumerate(problem.rows, 1))
    linear = [0.0] * len(variables)
    for j, value in problem.objective.linear:
        linear[j] += value
    lines = [path.stem, "QGQ" if rows else "QGB", "maximize" if problem.maximize else "minimize"]
    lines += [str(len(variables)), *([str(len(rows))] if rows else [])]
    lines += _counted(_products(problem.objective))
    lines += [*_vector(linear), repr(problem.constant)]
    if rows:
        lines += _counted(f"{k} {entry}" for k, row in rows for entry in _products(row.body))
        lines += _counted(f"{k} {j + 1} {v!r}" for k, row in rows for j, v in row.body.linear)
    lines.append(INFINITY)
    if rows:
        lines += _vector(row.lower for _, row in rows) + _vector(row.upper for _, row in rows)
    lines += _vector(v.lower for v in variables) + _vector(v.upper for v in variables)
    lines += _vector(int(v.integer) for v in variables)
    # No start, no multipliers and no names.
    lines += ["0"] * (8 if rows else 6)
    path.write_text("\n".join(lines) + "\n")


def _products(function: Function) -> Iterator[str]:
    return (f"{max(i, j) + 1} {min(i, j) + 1} {2 * v!r}" for i, j, v in function.products)


def _counted(entries: Iterable[str]) -> list[str]:
    listed = list(entries)
    return [str(len(listed)), *listed]


def _vector(values: Iterable[float]) -> list[str]:
    spelt = (f"{i} {v!r}".replace("inf", INFINITY) for i, v in enumerate(values, 1) if v)
    return ["0", *_counted(spelt)]
