"""One measurement in a fresh process: `worker.py SIMULATOR WORKLOAD SIZE [DIALECT]` prints JSON."""

import gc
import json
import resource
import sys
from collections.abc import Callable
from importlib import import_module
from importlib.machinery import FileFinder, SourceFileLoader
from pathlib import Path
from time import process_time

from workloads import WORKLOADS

Job = Callable[[int], dict[str, float]]


def source_only(folder: str) -> FileFinder:
    """A path hook that passes over the engine's binaries: its source is installed beside them."""
    if "/gpsspy/engine/" not in f"{Path(folder).as_posix()}/":
        raise ImportError
    return FileFinder(folder, (SourceFileLoader, [".py"]))


def simulation(name: str, dialect: str, uncompiled: bool) -> Job:
    if uncompiled:
        sys.path_hooks.insert(0, source_only)
    import gpsspy
    from gpsspy.engine.run import COMPILED
    from gpsspy.report.figures import figures

    assert not (uncompiled and COMPILED)
    model = gpsspy.load(WORKLOADS[name].decks[dialect], dialect=dialect)
    return lambda size: dict(figures(model.run(start=size).reports[-1]))


def assembly(dialect: str) -> Job:
    """Each ten blocks have their own labels, entities and numbers, so that no cache helps."""
    import gpsspy

    def assemble(size: int) -> dict[str, float]:
        lines = [" GENERATE 10"]
        for n in range(size // 10):
            lines += [
                f"TOP{n} QUEUE LINE{n}",
                f" SEIZE DESK{n}",
                f" DEPART LINE{n}",
                f" ADVANCE {n + 5},{n + 1}",
                f" RELEASE DESK{n}",
                f" TEST L Q$LINE{n},{n + 2},OUT{n}",
                f" ASSIGN 1,{n}",
                f" SAVEVALUE SUM{n}+,P1",
                f" TRANSFER .1,,TOP{n}",
                f"OUT{n} ADVANCE X$SUM{n}",
            ]
        gpsspy.parse("\n".join([*lines, " TERMINATE 1", " START 1"]), dialect=dialect)
        return {}

    return assemble


def main(simulator: str, name: str, size: str, dialect: str = "") -> None:
    job: Job
    if name == "assembly":
        job = assembly(dialect)
    elif dialect:
        job = simulation(name, dialect, simulator == "uncompiled")
    else:
        job = getattr(import_module(f"with_{simulator.lower()}"), name)
    # A token run first, so that imports and compilation count as start-up.
    job(10)
    gc.collect()
    startup = process_time()
    figures = job(int(size))
    seconds = process_time() - startup
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    peak *= 1 if sys.platform == "darwin" else 1024
    print(json.dumps({"startup": startup, "seconds": seconds, "peak": peak, "figures": figures}))


if __name__ == "__main__":
    main(*sys.argv[1:])
