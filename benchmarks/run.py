"""Measures the installed gpsspy beside its peers, and prints Markdown tables.

    pip install ".[bench]"
    python benchmarks/run.py                          everything
    python benchmarks/run.py mm1 gate startup         some of it
    python benchmarks/run.py --rounds 7               steadier figures on a busy machine
    python benchmarks/run.py --quick --peers SimPy    a tenth of the work, once

It needs Linux or macOS. It exits 1 if a run fails or the simulators disagree on an answer.
"""

import argparse
import os
import platform
import shutil
import sys
from importlib import metadata
from importlib.util import find_spec
from math import sqrt

from measure import Failed, Job, Sample, compare, python, whole_process
from workloads import TEXTBOOK, WORKLOADS

PEERS = ("SimPy", "Ciw", "cimba", "C")
SLOW = ("SimPy", "Ciw")
DIALECTS = ("gpssv", "gpssh", "world")

TABLES = {
    "Speed": (
        "Customers a second of CPU time, without start-up. A peer's column gives its own rate, and"
        " how many times as fast gpsspy is. SimPy and Ciw run a tenth as long, except in"
        " `overload`, where the queue grows with the run.",
        ("Workload", "Dialect", "Customers", "gpsspy", *PEERS),
    ),
    "Uncompiled": (
        "The same engine as pure Python, on the short run.",
        ("Workload", "Dialect", "gpsspy", "SimPy"),
    ),
    "Scaling": (
        "The long run against the short one: time for ten times the customers, and peak memory.",
        ("Workload", "Dialect", "Time", "Memory, short", "Memory, long", "Per waiting transaction"),
    ),
    "Agreement": (
        "Each peer's answer, and the furthest from it that any dialect gives on a run as long.",
        ("Workload", "Figure", "Peer", "Its answer", "gpsspy", "Agrees"),
    ),
    "Start-up": (
        "CPU time to start Python, import, build or compile M/M/1, and serve ten customers.",
        ("Simulator", "Time"),
    ),
    "A whole run": (
        "CPU time of the whole process.",
        ("Command", "Time", "Against `import lark`"),
    ),
    "Assembly": (
        "CPU time from text to block graph.",
        ("Dialect", "1,000 blocks", "10,000 blocks", "Ratio"),
    ),
}


def speed(rate: float) -> str:
    return f"{rate / 1e6:.3g} M"


def against(ours: float, theirs: float) -> str:
    ratio = ours / theirs
    return f"{speed(theirs)} (**{ratio:.{0 if ratio >= 10 else 2}f}×**)"


def milliseconds(seconds: float) -> str:
    return f"{seconds * 1000:,.0f} ms"


class Benchmark:
    def __init__(self, peers: list[str], quick: bool, uncompiled: bool, rounds: int) -> None:
        self.peers, self.quick, self.uncompiled, self.rounds = peers, quick, uncompiled, rounds
        self.samples: dict[Job, Sample] = {}
        self.rows: dict[str, list[tuple[str, ...]]] = {title: [] for title in TABLES}
        self.faults: list[str] = []

    def add(self, title: str, *cells: str) -> None:
        self.rows[title].append(cells)

    def job(self, simulator: str, name: str, long: bool, dialect: str = "") -> Job:
        size = WORKLOADS[name].size * (10 if long else 1) // (10 if self.quick else 1)
        return Job(simulator, name, size, dialect)

    def run(self, simulator: str, name: str, long: bool, dialect: str = "") -> Sample:
        return self.samples[self.job(simulator, name, long, dialect)]

    def rate(self, simulator: str, name: str, long: bool, dialect: str = "") -> float:
        taken = self.run(simulator, name, long, dialect)
        return taken.figures[WORKLOADS[name].work] / taken.seconds

    def workload(self, name: str) -> None:
        workload = WORKLOADS[name]
        peers = {
            peer: peer not in SLOW or not workload.stable
            for peer in workload.peers
            if peer in self.peers
        }
        uncompiled = self.uncompiled and "SimPy" in peers
        jobs = [
            self.job("gpsspy", name, long, dialect)
            for long in (False, True)
            for dialect in workload.decks
        ]
        jobs += [self.job(peer, name, long) for peer, long in peers.items()]
        if uncompiled:
            jobs.append(self.job("SimPy", name, False))
            jobs += [self.job("uncompiled", name, False, dialect) for dialect in workload.decks]
        self.samples = compare(jobs, self.rounds)
        for dialect in workload.decks:
            ours = self.rate("gpsspy", name, True, dialect)
            customers = self.run("gpsspy", name, True, dialect).figures[workload.work]
            cells = [
                against(ours, self.rate(peer, name, peers[peer])) if peer in peers else ""
                for peer in PEERS
            ]
            self.add("Speed", name, dialect, f"{customers:,.0f}", speed(ours), *cells)
            self.scaling(name, dialect)
            if uncompiled:
                ours = self.rate("uncompiled", name, False, dialect)
                theirs = self.rate("SimPy", name, False)
                self.add("Uncompiled", name, dialect, speed(ours), against(ours, theirs))
        for peer, long in peers.items():
            self.agreement(name, peer, long)
        if name == "mm1":
            for dialect in workload.decks:
                startup = self.run("gpsspy", name, False, dialect).startup
                self.add("Start-up", f"gpsspy, {dialect}", milliseconds(startup))
            for peer, long in peers.items():
                if peer != "C":
                    self.add("Start-up", peer, milliseconds(self.run(peer, name, long).startup))

    def scaling(self, name: str, dialect: str) -> None:
        short, long = (self.run("gpsspy", name, long, dialect) for long in (False, True))
        slowed = self.rate("gpsspy", name, False, dialect) / self.rate(
            "gpsspy", name, True, dialect
        )
        each = ""
        if not WORKLOADS[name].stable:
            more = long.figures["queues/LINE/current"] - short.figures["queues/LINE/current"]
            each = f"{(long.peak - short.peak) / more:.0f} bytes"
        memory = (f"{taken.peak / 1e6:.1f} MB" for taken in (short, long))
        self.add("Scaling", name, dialect, f"{10 * slowed:.1f}×", *memory, each)

    def agreement(self, name: str, peer: str, long: bool) -> None:
        workload = WORKLOADS[name]
        runs = [self.run("gpsspy", name, long, dialect) for dialect in workload.decks]
        for path, tolerance in workload.tolerances.items():
            theirs = self.run(peer, name, long).figures[path]
            gap, ours = max((abs(run.figures[path] - theirs), run.figures[path]) for run in runs)
            agrees = gap <= theirs * tolerance * (sqrt(10) if self.quick and not long else 1)
            answers = (f"{x:,.0f}" if x >= 1000 else f"{x:.4g}" for x in (theirs, ours))
            self.add("Agreement", name, f"`{path}`", peer, *answers, "yes" if agrees else "**no**")
            if not agrees:
                self.faults.append(f"{name}: {peer} and gpsspy disagree on {path}")

    def startup(self) -> None:
        commands = {
            '`python -c "import lark"`': ("-c", "import lark"),
            "`gpsspy run shop-2.gps`": ("-m", "gpsspy", "run", str(TEXTBOOK / "shop-2.gps")),
        }
        # In turns, so that a busy spell slows both.
        rounds = [
            [whole_process(*arguments) for arguments in commands.values()]
            for _ in range(3 if self.quick else 10)
        ]
        best = [min(times) for times in zip(*rounds, strict=True)]
        for command, seconds in zip(commands, best, strict=True):
            self.add("A whole run", command, milliseconds(seconds), f"{seconds / best[0]:.2f}×")

    def assembly(self) -> None:
        for dialect in DIALECTS:
            jobs = [Job("gpsspy", "assembly", blocks, dialect) for blocks in (1_000, 10_000)]
            few, many = (taken.seconds for taken in compare(jobs, self.rounds).values())
            self.add("Assembly", dialect, *map(milliseconds, (few, many)), f"{many / few:.1f}×")

    def print_tables(self) -> None:
        for title, (caption, heads) in TABLES.items():
            if rows := self.rows[title]:
                print(f"\n## {title}\n\n{caption}\n")
                used = [n for n in range(len(heads)) if any(row[n] for row in rows)]
                widths = [max(len(row[n]) for row in (heads, *rows)) for n in range(len(heads))]
                for row in (heads, ["-" * width for width in widths], *rows):
                    print("| " + " | ".join(row[n].ljust(widths[n]) for n in used) + " |")


def is_installed(peer: str) -> bool:
    if peer == "C":
        return shutil.which(os.environ.get("CC", "cc").partition(" ")[0]) is not None
    return find_spec(peer.lower()) is not None


def main() -> int:
    parts = [*WORKLOADS, "startup", "assembly"]
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("names", nargs="*", metavar="NAME", help=", ".join(parts))
    parser.add_argument("--quick", action="store_true", help="a tenth of the work, with no repeats")
    parser.add_argument("--rounds", type=int, default=3, help="take the median of so many runs")
    parser.add_argument("--peers", nargs="*", choices=PEERS, default=PEERS, help="only these")
    parser.add_argument("--no-uncompiled", action="store_true", help="leave out the pure build")
    options = parser.parse_args()
    if unknown := [name for name in options.names if name not in parts]:
        parser.error(f"no benchmark is called {unknown[0]}: choose from {', '.join(parts)}")
    if options.rounds < 1:
        parser.error("--rounds must be 1 or more")
    if missing := [peer for peer in options.peers if not is_installed(peer)]:
        parser.error(
            f'not installed: {", ".join(missing)}. Run `pip install ".[bench]"` (C needs a'
            " compiler), or choose others with --peers"
        )
    try:
        version = python("-m", "gpsspy", "--version").strip()
    except Failed as failure:
        parser.error(f"gpsspy does not start: {failure}")
    versions = [f"{peer} {metadata.version(peer)}" for peer in options.peers if peer != "C"]
    machine = f"{platform.system()} {platform.machine()} with {os.cpu_count()} cores"
    print(", ".join([version, *versions, f"Python {platform.python_version()}", machine]) + ".")

    rounds = 1 if options.quick else options.rounds
    benchmark = Benchmark(options.peers, options.quick, not options.no_uncompiled, rounds)
    for name in dict.fromkeys(options.names or parts):
        try:
            if name in WORKLOADS:
                benchmark.workload(name)
            else:
                getattr(benchmark, name)()
        except Failed as failure:
            benchmark.faults.append(str(failure))
    if sys.stderr.isatty():
        print("\r\x1b[K", end="", file=sys.stderr, flush=True)
    benchmark.print_tables()
    for fault in benchmark.faults:
        print(f"error: {fault}", file=sys.stderr)
    return 1 if benchmark.faults else 0


if __name__ == "__main__":
    sys.exit(main())
