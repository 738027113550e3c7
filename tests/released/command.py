"""A script written against the command of candual 0.1.0. Never edited, only added to."""

import json
import math
import subprocess
import sys
from pathlib import Path
from typing import Any

TYPES = {"flag": bool, "integer": int, "real": float, "text": str, "vector": list}
NAMES = [line.split() for line in Path("names.txt").read_text().splitlines()[1:]]
OPTIONS = (
    "--gap 1e-6 --absolute-gap 1e-7 --feasibility-tolerance 1e-7 --time-limit 600"
    " --node-limit 100000 --memory-limit 1024 --cutoff 5 --threads 2 --seed 7"
    " --sdp-engine interior_point --perturbation 0,0"
)


def run(arguments: str, code: int = 0) -> str:
    command = [sys.argv[1], *arguments.split()]
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    assert done.returncode == code, done
    assert code == 0 or done.stderr, done
    return done.stdout


def answer(arguments: str) -> Any:
    return json.loads(run(f"{arguments} --json"))


def near(values: list[float], wanted: list[float]) -> None:
    assert all(abs(a - b) < 1e-2 for a, b in zip(values, wanted, strict=True)), values


def fields() -> None:
    for method, roles in ("solve", ["field"]), ("dual", ["field", "dual"]):
        result = answer(f"{method} disc.lp {OPTIONS}")
        for role, name, kind in NAMES:
            if role in roles and name != "ray":
                assert isinstance(result[name], TYPES[kind]), name
        assert result["status"] == result["stop_reason"] == "optimal"
        assert result["rigorous"] and result["ray"] is None
        assert (result["variable_names"], result["constraint_names"]) == (["u", "v"], ["disc"])
        near([result[key] for key in ("objective", "bound", "gap")], [-2, -2, 0])
        near(result["x"] + result["multipliers"], [1, 0, 1.5, 0, 0])
    near(result["sigma"] + result["x_bar"] + result["active_set"], [1.5, 0, 0, 1, 0, 1, 0, 0])
    near([result[key] for key in ("dual_value", "g_condition", "g_rank")], [-2, 5, 2])
    near([result["g_min_eigenvalue"], result["g_max_eigenvalue"]], [1, 5])


def flags() -> None:
    for engine in "auto", "lp", "sdp":
        assert answer(f"solve disc.lp --node-engine {engine} --quiet")["status"] == "optimal"
    assert "optimal" in run("solve disc.lp -q")
    assert run("--version").startswith("candual ") and run("--help")
    listed = run("options").split()
    assert all(f"--{n.replace('_', '-')}" in listed for role, n, _ in NAMES if role == "option")


def files() -> None:
    run("convert tank.qplib out.qplib.gz")
    run("convert tank.qplib out.dat-s")
    result = answer("solve out.qplib.gz --start tank.sol --solution out.sol")
    near([*result["x"], result["objective"]], [math.sqrt(6), 2, 10.348])
    assert result["variable_names"] == ["tank width", "count"]
    lines = [line.split() for line in Path("out.sol").read_text().splitlines() if line[0] != "#"]
    assert [float(value) for _, value in lines] == result["x"]


def exit_codes() -> None:
    Path("none.lp").write_text("min\n x\nst\n x >= 2\nbounds\n x <= 1\nend\n")
    result = answer("solve none.lp")
    assert (result["status"], result["x"], result["bound"]) == ("infeasible", None, None)
    Path("bad.lp").write_text("min\n x\nst\n x >=\nend\n")
    for arguments in "bad.lp", "absent.lp", "disc.lp --gap -1", "disc.lp --no-such-flag":
        assert run(f"solve {arguments} --json", code=2) == ""
    if Path("/dev/full").exists():
        with open("/dev/full", "w") as full:
            command = [sys.argv[1], "solve", "disc.lp"]
            done = subprocess.run(command, stdout=full, stderr=subprocess.PIPE, check=False)
        assert done.returncode == 1


fields()
flags()
files()
exit_codes()
