"""Pyomo models, solved by the `candual` on the PATH."""

import json
import logging
import math
import random
import subprocess
import tempfile
import unittest
from pathlib import Path

import pyomo.environ as pyo
from pyomo.common.errors import ApplicationError
from pyomo.common.log import LoggingIntercept

Ending = pyo.TerminationCondition


def model(bounds, objective, rows=lambda x: [], sense=pyo.minimize, integer=()):
    m = pyo.ConcreteModel()
    m.x = pyo.Var(range(1, len(bounds) + 1), bounds=lambda _, j: bounds[j - 1])
    for j in integer:
        m.x[j].domain = pyo.Integers
    m.objective = pyo.Objective(expr=objective(m.x), sense=sense)
    m.rows = pyo.ConstraintList()
    for row in rows(m.x):
        m.rows.add(row)
    return m


def solve(m, **options):
    results = pyo.SolverFactory("asl:candual").solve(m, options=options, load_solutions=False)
    ending = results.solver.termination_condition
    if ending != Ending.infeasible:
        m.solutions.load_from(results)
    return ending


def g07():
    def objective(x):
        weights = {3: 1, 4: 4, 5: 1, 6: 2, 7: 5, 8: 7, 9: 2, 10: 1}
        centres = {3: 10, 4: 5, 5: 3, 6: 1, 7: 0, 8: 11, 9: 10, 10: 7}
        squares = sum(weights[j] * (x[j] - centres[j]) ** 2 for j in weights)
        return x[1] ** 2 + x[2] ** 2 + x[1] * x[2] - 14 * x[1] - 16 * x[2] + squares + 45

    def rows(x):
        yield 4 * x[1] + 5 * x[2] - 3 * x[7] + 9 * x[8] <= 105
        yield 10 * x[1] - 8 * x[2] - 17 * x[7] + 2 * x[8] <= 0
        yield -8 * x[1] + 2 * x[2] + 5 * x[9] - 2 * x[10] <= 12
        yield 3 * (x[1] - 2) ** 2 + 4 * (x[2] - 3) ** 2 + 2 * x[3] ** 2 - 7 * x[4] <= 120
        yield 5 * x[1] ** 2 + 8 * x[2] + (x[3] - 6) ** 2 - 2 * x[4] <= 40
        yield x[1] ** 2 + 2 * (x[2] - 2) ** 2 - 2 * x[1] * x[2] + 14 * x[5] - 6 * x[6] <= 0
        yield 0.5 * (x[1] - 8) ** 2 + 2 * (x[2] - 4) ** 2 + 3 * x[5] ** 2 - x[6] <= 30
        yield -3 * x[1] + 6 * x[2] + 12 * (x[9] - 8) ** 2 - 7 * x[10] <= 0

    return model([(-10, 10)] * 10, objective, rows)


def g18():
    def areas(x):
        return [x[1] * x[4] - x[2] * x[3], x[3] * x[9], -x[5] * x[9], x[5] * x[8] - x[6] * x[7]]

    def rows(x):
        origin, top = (0, 0), (0, x[9])
        a, b, c, d = ((x[j], x[j + 1]) for j in (1, 3, 5, 7))
        pairs = [(b, origin), (top, origin), (c, origin), (a, top), (d, top)]
        for p, q in [*pairs, (a, c), (a, d), (b, c), (b, d)]:
            yield (p[0] - q[0]) ** 2 + (p[1] - q[1]) ** 2 <= 1
        yield from (area >= 0 for area in areas(x))

    return model([(-10, 10)] * 8 + [(0, 20)], lambda x: -0.5 * sum(areas(x)), rows)


class Models(unittest.TestCase):
    def assert_optimal(self, m, optimum):
        self.assertEqual(solve(m), Ending.optimal)
        self.assertAlmostEqual(pyo.value(m.objective), optimum, delta=1e-4 * max(1, abs(optimum)))
        for row in m.component_data_objects(pyo.Constraint):
            self.assertGreater(row.slack(), -1e-6)

    def test_g07_with_its_shadow_prices_in_both_senses(self):
        for sign, sense in [(1, pyo.minimize), (-1, pyo.maximize)]:
            m = g07()
            m.objective.expr, m.objective.sense = sign * m.objective.expr, sense
            m.dual = pyo.Suffix(direction=pyo.Suffix.IMPORT)
            self.assert_optimal(m, sign * 24.3062091)
            for k, price in enumerate([1.7165, 0.4745, 1.3759, 0.0205, 0.3120, 0.2870, 0, 0], 1):
                self.assertAlmostEqual(m.dual[m.rows[k]], -sign * price, delta=1e-3)

    def test_g18_with_its_bound(self):
        m = g18()
        m.bestbound = pyo.Suffix(direction=pyo.Suffix.IMPORT)
        self.assert_optimal(m, -math.sqrt(0.75))
        self.assertAlmostEqual(m.bestbound[m.objective], -math.sqrt(0.75), delta=1e-4)

    def test_named_expressions_and_every_operator(self):
        m = model([(1, 4), (1, 4), (1, 2)], lambda x: x[1])
        m.ratio = pyo.Expression(expr=m.x[1] ** 2 * m.x[2] / m.x[3] + 2 * m.x[2])
        m.rows.add(m.ratio >= 7)
        m.objective.expr = m.ratio + abs(m.x[1] - 2) + pyo.sqrt(m.x[2])
        self.assert_optimal(m, 7 + math.sqrt(7 / 6))

    def test_integers_of_every_group_stay_integers(self):
        def objective(x):
            return sum((x[j] - 1.4) ** 2 for j in (1, 2, 5, 6)) - x[3] - x[4] - x[7] - x[8] - x[9]

        def rows(x):
            return [*(x[j] ** 2 <= 6.25 for j in (1, 2, 3, 4)), x[7] + x[9] / 4 <= 2.6, x[8] <= 2.5]

        m = model([(0, 5)] * 8 + [(0, 1)], objective, rows, integer=(1, 3, 5, 7, 9))
        self.assert_optimal(m, 0.32 - 10)
        self.assertEqual([m.x[j].value for j in (1, 3, 5, 7, 9)], [1, 2, 1, 2, 1])

    def test_special_ordered_sets(self):
        for order, optimum in [(1, 4), (2, 5)]:
            m = model([(0, 1)] * 3, lambda x: 3 * x[1] + x[2] + 4 * x[3], sense=pyo.maximize)
            m.rows.add(sum(m.x.values()) <= 5)
            m.choice = pyo.SOSConstraint(var=m.x, sos=order)
            self.assert_optimal(m, optimum)

    def test_infeasible_and_unbounded(self):
        def rows(x):
            return [x[1] ** 2 + x[2] ** 2 <= 1, x[1] * x[2] >= 1]

        self.assertEqual(solve(model([(None, None)] * 2, lambda x: x[1], rows)), Ending.infeasible)
        with LoggingIntercept():
            ending = solve(model([(0, None)] * 2, lambda x: -x[1] * x[2]))
        self.assertEqual(ending, Ending.unbounded)

    def test_a_time_limit_leaves_a_point(self):
        draw, n = random.Random(1), 200

        def objective(x):
            return sum(draw.randint(-9, 9) * x[i] * x[j] for i in x for j in range(1, i))

        m = model([(-1, 1)] * n, objective)
        with LoggingIntercept():
            self.assertEqual(solve(m, time_limit=2), Ending.maxIterations)
        self.assertLess(pyo.value(m.objective), 0)

    def test_exp_is_refused_by_name(self):
        with LoggingIntercept(level=logging.ERROR) as log, self.assertRaises(ApplicationError):
            solve(model([(0, 1)], lambda x: pyo.exp(x[1])))
        self.assertIn("does not support exp", log.getvalue())

    def test_solve_reads_the_file_with_its_names(self):
        with tempfile.TemporaryDirectory() as folder:
            path = str(Path(folder) / "g07.nl")
            g07().write(path, io_options={"symbolic_solver_labels": True})
            answer = json.loads(subprocess.check_output(["candual", "dual", path, "--json", "-q"]))
        self.assertEqual(answer["status"], "optimal")
        self.assertEqual(sorted(answer["constraint_names"]), [f"rows[{k}]" for k in range(1, 9)])
        x = dict(zip(answer["variable_names"], answer["x"], strict=True))
        self.assertAlmostEqual(x["x[1]"], 2.171996, delta=1e-5)


if __name__ == "__main__":
    unittest.main()
