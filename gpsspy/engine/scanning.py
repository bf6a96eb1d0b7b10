"""The scheduler of GPSS V and GPSS/H.

The originals keep every blocked transaction on the current events chain and scan it again and
again. Here blocked transactions sit with what blocks them, keeping their place in that order,
and are tried only where the scan could give a new answer. The outcome is the same.
"""

from __future__ import annotations

from typing import final

from mypy_extensions import i64

from gpsspy.engine.blocks.base import Block
from gpsspy.engine.chain import Waiters
from gpsspy.engine.scheduler import Scheduler
from gpsspy.engine.transaction import Transaction


@final
class ScanningScheduler(Scheduler):
    def __init__(self, nowhere: Block, max_transactions: i64) -> None:
        super().__init__(nowhere, False, max_transactions)
        # Where the scan stands, and the waiters ahead of that, who get their turn at a restart.
        self.scan_rank = 0.0
        self.scan_order: i64 = 0
        self.deferred: list[Waiters] = []

    def choose(self) -> Transaction | None:
        xact = self.moving
        if xact is not None:
            self.moving = None
            return xact
        if self.status_changed and len(self.deferred) > 0:
            self._restart()
        xact = self.cec.first
        if xact is not None:
            self.cec.remove(xact)
        elif self.fec.size == 0:
            return None
        else:
            xact = self._tick()
        self.status_changed = False
        self.scan_rank = xact.rank
        self.scan_order = xact.order
        return xact

    def _tick(self) -> Transaction:
        xact = self.fec.pop()
        if xact.time != self.clock:
            self.clock = xact.time
            self.entries_at_tick = self.entries
        self.stamp += 1
        xact.order = self.stamp
        if self.fec.top.time > self.clock and len(self.deferred) == 0 and not self.time.watched:
            return xact
        self.cec.insert(xact)
        while self.fec.top.time <= self.clock:
            self.ready(self.fec.pop())
        self.status_changed = True
        self.wake_all(self.time)
        self._restart()
        first = self.cec.first
        assert first is not None
        self.cec.remove(first)
        return first

    def _restart(self) -> None:
        for waiters in self.deferred:
            waiters.deferred = False
            self.wake(waiters)
        self.deferred.clear()

    def wake(self, waiters: Waiters) -> None:
        if waiters.scout is not None:
            self.recall_scout(waiters)
        xact = waiters.first
        if xact is None:
            return
        # Tickets play no part here, so the largest stands for the place just behind the mover.
        if not self.status_changed and not xact.after(self.scan_rank, self.scan_order, self.stamp):
            self.poll(waiters)
            xact = waiters.first_after(self.scan_rank, self.scan_order, self.stamp)
            if xact is None:
                return
        self.send_scout(waiters, xact)
        self.cec.insert(xact)

    def send_next(self, waiters: Waiters) -> None:
        self.wake(waiters)

    def poll(self, waiters: Waiters) -> None:
        if not waiters.deferred:
            waiters.deferred = True
            self.deferred.append(waiters)
