"""Time `candual dual` against CSDP and SDPA on the SDP that candual exports for dense box QPs.

Each program is timed as a whole process, reading included, at its default accuracy, and writes no
matrices. The exit code is 1 if the values disagree. It needs Linux and Debian's coinor-csdp, sdpa
and libopenblas0.
"""

from __future__ import annotations

import argparse
import json
import os
import random
import re
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

import solvers

AGREEMENT = 1e-6  # relative; the peers stop at 1e-7 or 1e-8
CALIBRATION_ORDER = 250  # large enough for BLAS to decide the time
# OpenBLAS falls back to a slow kernel on a CPU newer than itself, so these are tried as well.
KERNELS = {"avx512dq": "SkylakeX", "avx2": "Haswell"}
# SDPA's defaults, but with no limit on the objective, no matrices in the output, and a start
# of 1e4 rather than 1e2, which suits this data and saves it iterations at the larger sizes.
SDPA_PARAMETERS = "100 1e-7 1e4 2.0 -1e20 1e20 0.1 0.2 0.9 1e-7 NOPRINT NOPRINT NOPRINT %+10.16e"
PEERS = {
    "csdp": (["p.dat-s"], r"Success: SDP solved\s+Primal objective value: (\S+)"),
    "sdpa": (
        ["-ds", "p.dat-s", "-o", "p.out", "-p", "p.param", "-numThreads", "1"],
        r"phase\.value\s+= pd(?:OPT|FEAS)[\s\S]*objValPrimal = (\S+)",
    ),
}


@dataclass(frozen=True, order=True)
class Timing:
    seconds: float
    megabytes: float
    output: str


def write_box_qp(path: Path, n: int, seed: int) -> None:
    """Minimise x'Qx/2 + c'x on [0, 1]^n, with whole Q in [-50, 50] and c in [-100, 100].

    It is streamed, because a child's peak memory starts from that of this process.
    """
    rng = random.Random(f"{seed} {n}")
    with path.open("w") as file:
        file.write(f"box{n}\nQCB\nminimize\n{n}\n{n * (n + 1) // 2}\n")
        for i in range(1, n + 1):
            file.writelines(f"{i} {j} {2 * rng.randint(-50, 50)}\n" for j in range(1, i))
            file.write(f"{i} {i} {rng.randint(-50, 50)}\n")
        file.write(f"0\n{n}\n")
        file.writelines(f"{i} {rng.randint(-100, 100)}\n" for i in range(1, n + 1))
        file.write("0\n1e30\n0\n0\n1\n0\n" + "0\n" * 6)


@dataclass(frozen=True)
class Bench:
    binary: str
    folder: Path
    seed: int
    repeats: int

    def prepare(self, n: int) -> None:
        write_box_qp(self.folder / "p.qplib", n, self.seed)
        subprocess.run([self.binary, "convert", "p.qplib", "p.dat-s"], cwd=self.folder, check=True)
        # Where a value has no remark after it, SDPA skips the next line instead.
        lines = (f"{value} ;\n" for value in SDPA_PARAMETERS.split())
        (self.folder / "p.param").write_text("".join(lines))

    def candual(self, threads: int) -> tuple[Timing, float]:
        command = [self.binary, "dual", "p.qplib", "--json", "--quiet", f"--threads={threads}"]
        timing = self.fastest(command, {})
        value = json.loads(timing.output)["dual_value"]
        if value is None:
            raise SystemExit("candual dual gave no value")
        return timing, value

    def peer(self, name: str, kernel: str) -> tuple[Timing, float]:
        arguments, pattern = PEERS[name]
        blas = {"OPENBLAS_NUM_THREADS": "1", "OMP_NUM_THREADS": "1", "OPENBLAS_VERBOSE": "2"}
        blas |= {"OPENBLAS_CORETYPE": kernel} if kernel else {}
        timing = self.fastest([name, *arguments], blas)
        if not (found := re.search(pattern, timing.output)):
            raise SystemExit(f"{name} did not solve the SDP:\n{timing.output[-2000:]}")
        return timing, -float(found[1])

    def fastest(self, command: list[str], environment: dict[str, str]) -> Timing:
        return min(self.once(command, {**os.environ, **environment}) for _ in range(self.repeats))

    def once(self, command: list[str], env: dict[str, str]) -> Timing:
        with tempfile.TemporaryFile("w+") as log:
            start = time.perf_counter()
            child = subprocess.Popen(command, cwd=self.folder, env=env, stdout=log, stderr=log)
            _, status, usage = os.wait4(child.pid, 0)
            seconds = time.perf_counter() - start
            child.returncode = os.waitstatus_to_exitcode(status)
            log.seek(0)
            output = log.read()
        if child.returncode != 0:
            raise SystemExit(f"{command[0]} exited with {child.returncode}:\n{output[-2000:]}")
        return Timing(seconds, usage.ru_maxrss * 1024e-6, output)

    def best_kernel(self, name: str) -> str:
        """The OpenBLAS kernel on which a peer is fastest; the empty string is its own choice."""
        solvers.find_program(name, "install Debian's coinor-csdp and sdpa")
        flags = Path("/proc/cpuinfo").read_text().split()
        kernels = ["", *(kernel for flag, kernel in KERNELS.items() if flag in flags)]
        timing, kernel = min((self.peer(name, kernel)[0], kernel) for kernel in kernels)
        if not (core := re.search(r"^Core: (\w+)", timing.output, re.MULTILINE)):
            raise SystemExit(f"{name} does not use OpenBLAS, so the comparison would be unfair")
        print(f"{name} uses OpenBLAS with its {core[1]} kernel.")
        return kernel


def compare(bench: Bench, sizes: list[int], two_threads: bool) -> bool:
    bench.prepare(min(CALIBRATION_ORDER, max(sizes)))
    kernels = {name: bench.best_kernel(name) for name in PEERS}
    titles = ["n", "candual, s", "CSDP, s", "SDPA, s", "Faster peer / candual", "Values differ by"]
    titles += ["candual on two threads, s"] * two_threads
    print(f"\n| {' | '.join(titles)} |\n|{'--:|' * len(titles)}")
    agree = True
    for n in sizes:
        bench.prepare(n)
        ours, value = bench.candual(1)
        peers = [bench.peer(name, kernel) for name, kernel in kernels.items()]
        seconds = [timing.seconds for timing, _ in peers]
        difference = max(abs(value - theirs) / max(1.0, abs(theirs)) for _, theirs in peers)
        agree &= difference <= AGREEMENT
        cells = [str(n), *(f"{s:.3g}" for s in (ours.seconds, *seconds))]
        cells += [f"{min(seconds) / ours.seconds:.1f}", f"{difference:.0e}"]
        cells += [f"{bench.candual(2)[0].seconds:.3g}"] if two_threads else []
        print(f"| {' | '.join(cells)} |", flush=True)
    return agree


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--sizes", type=int, nargs="*", default=[125, 500, 1000], metavar="N")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--repeats", type=int, default=3, help="the fastest run counts")
    parser.add_argument("--two-threads", action="store_true", help="time candual on two as well")
    memory_help = "also candual's peak memory, at n = 2000 unless given"
    parser.add_argument("--memory", type=int, nargs="?", const=2000, metavar="N", help=memory_help)
    parser.add_argument("--write", type=Path, metavar="FILE", help="only write one problem")
    solvers.add_binary_argument(parser)
    args = parser.parse_args()
    if args.write:
        if len(args.sizes) != 1:
            parser.error("--write needs --sizes with one size")
        write_box_qp(args.write, args.sizes[0], args.seed)
        return 0

    binary = solvers.find_program(args.binary)
    with tempfile.TemporaryDirectory() as name:
        bench = Bench(binary, Path(name), args.seed, args.repeats)
        agree = not args.sizes or compare(bench, args.sizes, args.two_threads)
        if args.memory:
            write_box_qp(bench.folder / "p.qplib", args.memory, args.seed)
            timing, _ = Bench(binary, bench.folder, args.seed, repeats=1).candual(1)
            print(f"\nn = {args.memory}: {timing.seconds:.3g} s, peak {timing.megabytes:.0f} MB")
    return int(not agree)


if __name__ == "__main__":
    sys.exit(main())
