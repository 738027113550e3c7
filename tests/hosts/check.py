#!/usr/bin/env python3
"""Checks that a host language gets the same answers as C.

    CANDUAL_LIBRARY_DIR=DIR tests/hosts/check.py COMMAND [ARGUMENT...]

DIR holds libcandual.a. COMMAND builds each problem in tests/hosts/problems/ from its matrices,
solves its canonical dual with the default options, and prints one line for each result field:

    g07 status optimal
    g07 x 2.171996 2.363683 ...

Numbers have 17 digits, a flag is 0 or 1, and a missing value has nothing after its name. Lines may
come in any order. Other lines, and the fields that hold times, are ignored.

A problem file holds only numbers, with each matrix written row by row:

    n m   l(n) u(n)   Q(n*n) c(n) r   and m times   Qk(n*n) ak(n) hi

It stands for min x'Qx/2 + c'x + r subject to x'Qk x/2 + ak'x <= hi and l <= x <= u. The linear
constraints, whose Qk is zero, come first.
"""

import math
import os
import subprocess
import sys
import tempfile
from pathlib import Path

HERE = Path(__file__).resolve().parent
# Every host hands the same numbers to the same deterministic library, so only printing can differ.
TOLERANCE = 1e-12

Report = dict[tuple[str, str], list[str]]


def report(command: list[str]) -> Report:
    output = subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True).stdout
    lines = (line.split() for line in output.splitlines())
    return {(words[0], words[1]): words[2:] for words in lines if len(words) >= 2}


def report_from_c(problems: list[Path]) -> Report:
    library = Path(os.environ["CANDUAL_LIBRARY_DIR"], "libcandual.a")
    with tempfile.TemporaryDirectory() as scratch:
        program = f"{scratch}/report"
        inputs = [HERE / "report.c", HERE / "fixture.c", library, f"-I{HERE}/../../include"]
        flags = ["-Wl,--gc-sections", "-lpthread", "-ldl", "-lm", "-o", program]
        subprocess.run(["cc", *map(str, inputs), *flags], check=True)
        return report([program, *map(str, problems)])


def same(ours: str, theirs: str) -> bool:
    try:
        return math.isclose(float(ours), float(theirs), rel_tol=TOLERANCE)
    except ValueError:
        return ours == theirs


def main(command: list[str]) -> int:
    problems = sorted((HERE / "problems").glob("*.txt"))
    expected, actual = report_from_c(problems), report(command)
    faults = [
        f"{problem.stem} {field}: C gives no value"
        for problem in problems
        for field in ("sigma", "x", "x_bar", "g_condition")
        if not expected.get((problem.stem, field))
    ]
    compared = [key for key in expected if not key[1].endswith("seconds")]
    for key in compared:
        ours, theirs = expected[key], actual.get(key)
        if theirs is None or len(ours) != len(theirs) or not all(map(same, ours, theirs)):
            faults.append(f"{' '.join(key)}: C gives {ours}, the host gives {theirs}")
    print("\n".join(faults) or f"{len(compared)} fields of {len(problems)} problems agree with C")
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]) if sys.argv[1:] else __doc__)
