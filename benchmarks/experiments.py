"""Times `gpsspy experiment`: what a second worker gains, and what many short runs cost.

    python benchmarks/experiments.py [--quick]

Run it on an idle machine with at least two cores. It exits with 1 if a target is missed.
"""

from __future__ import annotations

import argparse
import subprocess
import sys
import tempfile
import time
from importlib.resources import as_file, files
from pathlib import Path

import gpsspy

LEAST_SPEED_UP = 1.7
MOST_OVERHEAD = 2.0


def wall_time(*arguments: object) -> float:
    """Runs from an empty folder, so that Python finds the installed build and not a checkout."""
    with tempfile.TemporaryDirectory() as folder:
        began = time.perf_counter()
        command = [sys.executable, "-m", "gpsspy", *map(str, arguments), "--format", "json"]
        subprocess.run(command, check=True, stdout=subprocess.DEVNULL, cwd=folder)
        return time.perf_counter() - began


def engine_time(model: gpsspy.Model, runs: int, start: int | None = None) -> float:
    began = time.perf_counter()
    for replication in range(runs):
        model.run(seed=1, replication=replication, start=start)
    return time.perf_counter() - began


def two_workers(deck: Path, model: gpsspy.Model, runs: int, seconds: float) -> bool:
    count = 1000
    while (taken := engine_time(model, 1, count)) < seconds / 4:
        count *= 2
    count = round(count * seconds / taken)
    one, two = (
        wall_time("experiment", deck, "--dialect", model.dialect, "--runs", runs,
                  "--start", count, "--jobs", jobs)
        for jobs in (1, 2)
    )  # fmt: skip
    print(
        f"{runs} runs of {seconds:g} s: one worker {one:.2f} s, two {two:.2f} s, "
        f"{one / two:.2f} times as fast (target: at least {LEAST_SPEED_UP})"
    )
    return one / two >= LEAST_SPEED_UP


def short_runs(deck: Path, model: gpsspy.Model, runs: int) -> bool:
    """Start-up is an experiment of two runs of one part: imports and assembly, nothing more."""
    common = ("experiment", deck, "--dialect", model.dialect, "--jobs", 1)
    start_up = wall_time(*common, "--runs", 2, "--start", 1)
    engine = engine_time(model, runs)
    total = wall_time(*common, "--runs", runs)
    ratio = (total - start_up) / engine
    print(
        f"{runs} short runs on one worker: {total:.2f} s, with engine {engine:.2f} s and start-up "
        f"{start_up:.2f} s: {ratio:.2f} times the engine (target: at most {MOST_OVERHEAD})"
    )
    return ratio <= MOST_OVERHEAD


def main() -> int:
    parser = argparse.ArgumentParser(description="Times gpsspy experiment.")
    parser.add_argument("--quick", action="store_true", help="too little work to judge the targets")
    quick = parser.parse_args().quick
    with as_file(files("gpsspy.models") / "textbook" / "shop-4.gps") as deck:
        model = gpsspy.load(deck)
        engine_time(model, 1)
        met = [
            two_workers(deck, model, *((4, 0.1) if quick else (30, 1.0))),
            short_runs(deck, model, 10 if quick else 1000),
        ]
    return 0 if quick or all(met) else 1


if __name__ == "__main__":
    sys.exit(main())
