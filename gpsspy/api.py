"""gpsspy from Python: load a deck, run it, read the results."""

from __future__ import annotations

import sys
from collections.abc import Iterable, Mapping

from gpsspy.assembler.deck import Deck, PathLike, assemble, load_deck, parse_deck
from gpsspy.engine.monitor import Limits, Monitor, Options
from gpsspy.engine.run import run
from gpsspy.errors import Diagnostic, RunError
from gpsspy.results import Result

_LIMITS = Limits()


class _Keyboard(Monitor):
    def read(self) -> str | None:
        try:
            return sys.stdin.readline() or None
        except (OSError, ValueError, AttributeError):
            return None


class Model:
    """An assembled deck, from `load` or `parse`. Each run starts afresh."""

    def __init__(self, deck: Deck) -> None:
        self._deck = deck
        self._program = assemble(deck)

    @property
    def dialect(self) -> str:
        """`gpssv`, `gpssh` or `world`."""
        return self._program.dialect.name

    @property
    def warnings(self) -> list[Diagnostic]:
        return list(self._program.warnings)

    def run(
        self,
        *,
        seed: int | None = None,
        replication: int = 0,
        antithetic: bool = False,
        start: int | None = None,
        values: Mapping[str, float | str] | None = None,
        max_transactions: int = _LIMITS.transactions,
        max_steps: int = _LIMITS.steps,
        max_seconds: float | None = None,
        max_output: int = _LIMITS.output,
    ) -> Result:
        """Runs the deck. Raises RunError, which holds the result so far, if the run stops."""
        changed = start is not None or values
        program = assemble(self._deck, start, values) if changed else self._program
        limits = Limits(max_transactions, max_steps, max_seconds, max_output)
        result = run(program, Options(seed, replication, antithetic, limits), _Keyboard())
        if result.interrupted:
            raise KeyboardInterrupt
        if result.errors:
            raise RunError(result)
        return result

    def __repr__(self) -> str:
        return f"<gpsspy.Model {self._program.file} ({self.dialect})>"


def load(
    path: PathLike, *, dialect: str | None = None, allow_paths: Iterable[PathLike] = ()
) -> Model:
    """Reads and assembles a deck. Raises DeckError with all of its errors."""
    return Model(load_deck(path, dialect, allow_paths))


def parse(text: str, *, dialect: str | None = None, allow_paths: Iterable[PathLike] = ()) -> Model:
    """Assembles a deck that is given as text."""
    return Model(parse_deck(text, dialect, allow_paths))
