"""Run candual and SCIP side by side on folders of .qplib problems, and check the answers.

Writes runs.csv, table.md and solved.svg. candual is timed as a whole process, reading included,
and every answer of it is checked. SCIP is timed on its solve alone, and what it calls solved
counts as solved; where a check contradicts it, runs.csv says so. The exit code is 1 if an answer
of candual's is wrong or a run of it fails.
"""

from __future__ import annotations

import argparse
import csv
import dataclasses
import re
import sys
from pathlib import Path

import qplib
import report
import solvers
from judge import Reference, Verdict, judge, refutation
from report import Run
from solvers import Answer, Settings

References = dict[tuple[str, str], Reference]


def read_references(path: Path) -> References:
    """By set and file. The column `set` may be left out."""
    with path.open(newline="") as file:
        return {
            (row.get("set", ""), row["file"]): Reference(
                row["status"], float(row["value"] or "nan")
            )
            for row in csv.DictReader(file)
        }


def run_both(path: Path, settings: Settings, references: References) -> list[Run]:
    problem, group = qplib.read(path), path.resolve().parent.name
    reference = references.get((group, path.name)) or references.get(("", path.name))
    ours, peer = solvers.run_candual(path, settings), solvers.run_scip(problem, settings)

    def record(solver: str, answer: Answer, verdict: Verdict) -> Run:
        outcome = (verdict.word, answer.seconds, settings.time_limit, answer.status)
        values = (answer.objective, answer.bound, verdict.detail)
        return Run(group, path.name, solver, *outcome, *values)

    points = [x for x in (ours.x, peer.x) if x]
    verdict = judge(problem, ours, settings.gap, points, reference)
    doubt = refutation(problem, peer, points, reference)
    taken = Verdict(
        "solved" if peer.status in solvers.DECIDED else "open",
        f"SCIP is contradicted: {doubt}" if doubt else peer.detail,
    )
    return [record("candual", ours, verdict), record("SCIP", peer, taken)]


def measure(paths: list[Path], settings: Settings, references: References, out: Path) -> None:
    """Each result is saved as it comes, so a run that is stopped loses nothing."""
    with out.open("w", newline="") as file:
        writer = csv.writer(file)
        writer.writerow(field.name for field in dataclasses.fields(Run))
        for path in paths:
            runs = run_both(path, settings, references)
            writer.writerows(map(dataclasses.astuple, runs))
            file.flush()
            cells = [f"{run.solver} {run.verdict:6} {run.seconds:8.3f}s" for run in runs]
            print(f"{path.name:34}", " | ".join(cells), *(run.detail for run in runs), flush=True)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folders", nargs="*", type=Path, help="each is one set of problems")
    parser.add_argument("--out", type=Path, default=Path("target/compare"), help="a folder")
    parser.add_argument("--reference", type=Path, help="a CSV file: set, file, status, value")
    parser.add_argument("--redraw", type=Path, nargs="+", metavar="CSV", help="run no solver")
    parser.add_argument("--match", default="", help="only files whose name matches this regex")
    parser.add_argument("--time-limit", type=float, default=10.0)
    parser.add_argument("--gap", type=float, default=1e-4)
    parser.add_argument("--threads", type=int, default=1, help="for candual")
    solvers.add_binary_argument(parser)
    args = parser.parse_args()
    if bool(args.folders) == bool(args.redraw):
        parser.error("give either folders or --redraw")

    paths: list[Path] = []
    for folder in args.folders:
        if not (found := sorted(folder.glob("*.qplib"))):
            parser.error(f"{folder} has no .qplib file")
        paths += [path for path in found if re.search(args.match, path.name)]
    if args.folders and not paths:
        parser.error("no file matches")
    args.out.mkdir(parents=True, exist_ok=True)
    if paths:
        binary = solvers.find_program(args.binary)
        settings = Settings(binary, args.time_limit, args.gap, args.threads)
        references = read_references(args.reference) if args.reference else {}
        measure(paths, settings, references, args.out / "runs.csv")

    runs = [run for path in args.redraw or [args.out / "runs.csv"] for run in report.read(path)]
    table = report.table(runs)
    (args.out / "table.md").write_text(table)
    report.plot(runs, args.out / "solved.svg")
    print(table, end="")
    return int(any(run.verdict in report.FAULTS for run in runs))


if __name__ == "__main__":
    sys.exit(main())
