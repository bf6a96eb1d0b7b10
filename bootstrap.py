"""Sets gpsspy up in .venv beside this file, then runs it or its tests.

    python3 bootstrap.py run models/textbook/shop-2.gps     any gpsspy command
    python3 bootstrap.py test                               the tests; pytest's options may follow

It needs only Python 3.11 or later, and installs again only when the source has changed.
"""

from __future__ import annotations

import hashlib
import os
import shutil
import signal
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent
VENV = ROOT / ".venv"
PYTHON = VENV / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
WHEELS = VENV / "wheels"
SOURCES = ("pyproject.toml", "setup.py", "gpsspy/**/*", "grammar/**/*", "models/**/*")


class Stamp:
    """Remembers the files from which a step of the set-up was last completed."""

    def __init__(self, step: str, *patterns: str) -> None:
        self.file = VENV / f"{step}.stamp"
        digest = hashlib.sha256()
        for path in sorted(path for pattern in patterns for path in ROOT.glob(pattern)):
            if path.is_file() and path.suffix != ".pyc":
                digest.update(os.fsencode(path.relative_to(ROOT)) + path.read_bytes())
        self.digest = digest.hexdigest()

    def is_current(self) -> bool:
        return self.file.exists() and self.file.read_text() == self.digest

    def save(self) -> None:
        self.file.write_text(self.digest)


def say(message: str) -> None:
    print(f"bootstrap: {message}", file=sys.stderr, flush=True)


def succeeds(*command: str | Path) -> bool:
    """Keeps off standard input and output, which belong to the command that follows."""
    return subprocess.call(command, stdin=subprocess.DEVNULL, stdout=sys.stderr) == 0


def pip(*arguments: str | Path) -> None:
    if not succeeds(PYTHON, "-m", "pip", "--quiet", "--disable-pip-version-check", *arguments):
        sys.exit("bootstrap: pip failed, for the reason above. Run this again to carry on.")


def create_environment() -> None:
    created = Stamp("created")
    if created.is_current() and PYTHON.exists():
        return
    say(f"creating {VENV}")
    # Stamps may outlive the Python that the environment was made from.
    for stamp in VENV.glob("*.stamp"):
        stamp.unlink()
    for link in PYTHON.parent.glob("python*"):
        if link.is_symlink() and not link.exists():
            link.unlink()
    if not succeeds(sys.executable, "-m", "venv", VENV):
        sys.exit("bootstrap: no virtual environment. On Debian or Ubuntu, install python3-venv.")
    created.save()


def install_requirements(extra: str | None = None) -> None:
    """They are read from pyproject.toml, because asking pip for `.[dev]` would compile again."""
    import tomllib

    installed = Stamp(extra or "dependencies", "pyproject.toml")
    if installed.is_current():
        return
    say(f"installing the {extra} tools" if extra else "installing the libraries")
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    requirements = project["optional-dependencies"][extra] if extra else project["dependencies"]
    pip("install", *requirements)
    installed.save()


def install_gpsspy() -> None:
    installed = Stamp("gpsspy", *SOURCES)
    if installed.is_current():
        return
    say("building gpsspy; compiling its engine takes a few minutes, once")
    shutil.rmtree(WHEELS, ignore_errors=True)
    pip("wheel", "--no-deps", "--wheel-dir", WHEELS, ROOT)
    (wheel,) = WHEELS.glob("*.whl")
    pip("install", "--no-deps", "--force-reinstall", wheel)
    if wheel.name.endswith("-none-any.whl"):
        say(
            "the engine was not compiled: it gives the same figures, more slowly. For full speed,"
            f" install a C compiler and Python's headers, then delete {VENV}"
        )
    installed.save()


def hand_over(module: str, *arguments: str) -> int:
    """-P keeps the checkout, which is not compiled, from shadowing what was installed."""
    command = [str(PYTHON), "-P", "-m", module, *arguments]
    if os.name == "posix":
        os.execv(PYTHON, command)
    signal.signal(signal.SIGINT, lambda number, frame: None)  # Ctrl-C is the child's to handle
    return subprocess.call(command)


def main(arguments: list[str]) -> int:
    if sys.version_info < (3, 11):  # noqa: UP036
        sys.exit(f"gpsspy needs Python 3.11 or later, and this is {sys.version.split()[0]}.")
    if arguments in ([], ["-h"], ["--help"]):
        print(__doc__, end="")
        return 0
    create_environment()
    install_requirements()
    install_gpsspy()
    if arguments[0] != "test":
        return hand_over("gpsspy", *arguments)
    install_requirements("dev")
    os.chdir(ROOT)
    return hand_over("pytest", "--numprocesses=auto", *arguments[1:])


if __name__ == "__main__":
    try:
        sys.exit(main(sys.argv[1:]))
    except KeyboardInterrupt:
        sys.exit(130)
