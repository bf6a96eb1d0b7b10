"""Compiles mm1.c when imported, and calls it."""

import ctypes
import os
import shlex
import subprocess
from pathlib import Path
from tempfile import TemporaryDirectory

with TemporaryDirectory() as folder:
    source, binary = Path(__file__).with_name("mm1.c"), Path(folder, "mm1.so")
    compiler = shlex.split(os.environ.get("CC", "cc"))
    subprocess.run([*compiler, "-O2", "-shared", "-fPIC", source, "-o", binary, "-lm"], check=True)
    LIBRARY = ctypes.CDLL(str(binary))

PATHS = ("queues/LINE/entries", "queues/LINE/average_time", "facilities/DESK/utilization")


def mm1(size: int) -> dict[str, float]:
    figures = (ctypes.c_double * 5)()
    LIBRARY.mm1(ctypes.c_int64(size), figures)
    return dict(zip(PATHS, figures, strict=False))
