"""Takes measurements in fresh processes, in CPU time, and keeps the best of a few."""

import json
import os
import resource
import subprocess
import sys
from functools import cache
from pathlib import Path
from time import monotonic
from typing import NamedTuple

from workloads import HERE

REPEATS = 3
REPEAT_WITHIN = 2.0
"""Seconds after which a measurement is not begun again."""
TIME_LIMIT = 120

# Idle BLAS threads would count as CPU time, and so would compiling to bytecode at every start.
ENVIRONMENT = {**os.environ, "OPENBLAS_NUM_THREADS": "1", "PYTHONDONTWRITEBYTECODE": ""}


class Failed(Exception):
    """A process that was measured did not finish."""


class Sample(NamedTuple):
    startup: float
    seconds: float
    peak: int
    """Most resident memory, in bytes."""
    figures: dict[str, float]


def python(*arguments: str | Path) -> str:
    command = " ".join(map(str, arguments))
    try:
        done = subprocess.run(
            [sys.executable, *arguments],
            cwd=HERE,  # from the checkout's root, Python would import the uncompiled checkout
            env=ENVIRONMENT,
            capture_output=True,
            text=True,
            timeout=TIME_LIMIT,
        )
    except subprocess.TimeoutExpired:
        raise Failed(f"{command}: not done in {TIME_LIMIT} s") from None
    if done.returncode:
        raise Failed(f"{command}: exit {done.returncode}\n{done.stderr[-1000:]}")
    return done.stdout


@cache
def sample(simulator: str, name: str, size: int, dialect: str, quick: bool) -> Sample:
    if sys.stderr.isatty():
        print(f"\r\x1b[K{name}: {simulator} {dialect}\r", end="", file=sys.stderr, flush=True)
    samples: list[Sample] = []
    deadline = monotonic() + (0 if quick else REPEAT_WITHIN)
    while not samples or (len(samples) < REPEATS and monotonic() < deadline):
        printed = python("worker.py", simulator, name, str(size), dialect)
        samples.append(Sample(**json.loads(printed.splitlines()[-1])))
    best = min(samples, key=lambda taken: taken.seconds)
    return best._replace(startup=min(taken.startup for taken in samples))


def whole_process(*arguments: str | Path) -> float:
    """The CPU time of one Python process, from its start to its exit."""
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    python(*arguments)
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime
