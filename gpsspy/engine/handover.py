"""The scheduler of GPSS World.

The current events chain holds only transactions that are ready. One of higher priority takes
over after any block, and events that fall at the same time are shuffled.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Final, final

from mypy_extensions import i64

from gpsspy.engine.blocks.base import Block
from gpsspy.engine.chain import Waiters
from gpsspy.engine.scheduler import Scheduler
from gpsspy.engine.streams import Stream
from gpsspy.engine.transaction import Transaction

_RUN: Final = 1024


@final
class HandOverScheduler(Scheduler):
    def __init__(self, nowhere: Block, max_transactions: i64, ties: Stream) -> None:
        super().__init__(nowhere, True, max_transactions)
        self.ties: Final = ties
        # Integrates up to the next event, and may schedule an earlier one.
        self.integrate: Callable[[], None] | None = None

    def choose(self) -> Transaction | None:
        xact, first = self.moving, self.cec.first
        if xact is not None:
            self.moving = None
            if first is None or first.rank >= xact.rank:
                return xact
            # The overtaken transaction stays ahead of its peers.
            self.stamp += 1
            xact.order = -self.stamp
            self.cec.insert(xact)
        if first is None:
            if self.integrate is not None:
                self.integrate()
            if self.fec.size == 0:
                return None
            xact = self.fec.pop()
            if xact.time != self.clock:
                self.clock = xact.time
                self.entries_at_tick = self.entries
            if self.fec.top.time > self.clock:
                return xact
            self._shuffle(xact)
            first = self.cec.first
            assert first is not None
        self.cec.remove(first)
        return first

    def _shuffle(self, first: Transaction) -> None:
        """Draws the tied transactions one by one. Short runs keep each removal cheap."""
        runs = [[first]]
        left: i64 = 1
        while self.fec.top.time <= self.clock:
            if len(runs[-1]) == _RUN:
                runs.append([])
            runs[-1].append(self.fec.pop())
            left += 1
        while left:
            drawn: i64 = self.ties.below(left) if left > 1 else 0
            for run in runs:
                if drawn < len(run):
                    self.ready(run.pop(drawn))
                    break
                drawn -= len(run)
            left -= 1

    def wake(self, waiters: Waiters) -> None:
        """All that one change wakes share a stamp, so their tickets put them in order."""
        self.recall_scout(waiters)
        waiters.woken = self.stamp
        self.send_next(waiters)

    def send_next(self, waiters: Waiters) -> None:
        xact = waiters.first
        if xact is not None:
            self.send_scout(waiters, xact)
            xact.order = waiters.woken
            self.enqueue(xact)
