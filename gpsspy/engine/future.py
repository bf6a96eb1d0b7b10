"""The future events chain.

Events are ordered by a heap. A large heap no longer fits the processor's cache, so once it is
crowded, later events wait unsorted in one chain for each period, until their period comes.
"""

from __future__ import annotations

from heapq import heappop, heappush
from typing import Final, final

from mypy_extensions import i64

from gpsspy.engine.chain import Chain
from gpsspy.engine.heap import Heap, Place
from gpsspy.engine.transaction import Transaction

_CROWDED: Final = 256
_EVENTS_IN_A_PERIOD: Final = 24.0


@final
class FutureEvents:
    """`top` is always the next event. One that is cancelled in the heap stays there, `stale`."""

    def __init__(self, transactions: list[Transaction]) -> None:
        heap = Heap()
        self.transactions: Final = transactions
        self.heap: Final = heap
        self.top: Final = heap.top
        self.size: i64 = 0
        self.stale: i64 = 0
        # Periods have this length, or 0 while there are none. The heap holds all up to `period`.
        self.length = 0.0
        self.period = 0
        self.later: Final[dict[int, Chain]] = {}
        self.periods: Final[list[int]] = []
        self.until_division: i64 = 0

    def add(self, xact: Transaction) -> None:
        xact.scheduled = True
        self.size += 1
        if self.length > 0.0:
            self._place(xact)
        else:
            self.heap.add(xact.time, xact.order, xact.slot)
        self.until_division -= 1
        if self.heap.size > _CROWDED and self.until_division < 0:
            self._divide()

    def pop(self) -> Transaction:
        xact = self.transactions[self.top.slot]
        xact.scheduled = False
        self.size -= 1
        self.heap.remove_top()
        if self.stale or (self.heap.size == 0 and self.length > 0.0):
            self._find_top()
        return xact

    def cancel(self, xact: Transaction) -> None:
        xact.scheduled = False
        self.size -= 1
        if xact.chain is not None:
            xact.chain.remove(xact)
        else:
            self.stale += 1
            self._find_top()

    def members(self) -> list[Transaction]:
        events = sorted([(xact.time, xact.order, xact.slot) for xact in self._unsorted()])
        return [self.transactions[event[2]] for event in events]

    def clear(self) -> None:
        for chain in self.later.values():
            while chain.first is not None:
                chain.remove(chain.first)
        self.later.clear()
        self.periods.clear()
        self.heap.clear()
        self.size = 0
        self.stale = 0
        self.length = 0.0

    def _period_of(self, time: float) -> int:
        periods = time / self.length
        return int(periods if periods < 1e18 else 1e18)

    def _place(self, xact: Transaction) -> None:
        period = self._period_of(xact.time) if self.length > 0.0 else self.period
        if period <= self.period:
            self.heap.add(xact.time, xact.order, xact.slot)
            return
        chain = self.later.get(period)
        if chain is None:
            chain = Chain(None)
            self.later[period] = chain
            heappush(self.periods, period)
        chain.append(xact)

    def _holds(self, place: Place) -> bool:
        xact = self.transactions[place.slot]
        return xact.scheduled and xact.order == place.order

    def _find_top(self) -> None:
        while self.stale and not self._holds(self.top):
            self.heap.remove_top()
            self.stale -= 1
        while self.heap.size == 0 and self.periods:
            self.period = heappop(self.periods)
            chain = self.later.pop(self.period)
            xact = chain.first
            while xact is not None:
                chain.remove(xact)
                self.heap.add(xact.time, xact.order, xact.slot)
                xact = chain.first
        if self.heap.size == 0:
            self.length = 0.0

    def _unsorted(self) -> list[Transaction]:
        found = [self.transactions[place.slot] for place in self.heap.used() if self._holds(place)]
        for chain in self.later.values():
            found += chain.members()
        return found

    def _divide(self) -> None:
        """Chooses periods to suit the events in the heap. That also drops the stale ones."""
        used, everyone, first = self.heap.used(), self._unsorted(), self.top.time
        times = sorted([place.time for place in used[:: len(used) // _CROWDED]])
        near = len(used) - self.stale
        self.clear()
        if near > _CROWDED // 2:
            self.length = 2.0 * _EVENTS_IN_A_PERIOD * (times[len(times) // 2] - first) / float(near)
        if self.length > 0.0:
            self.period = self._period_of(first)
        for xact in everyone:
            self._place(xact)
        self.size = len(everyone)
        self.until_division = 2 * self.size
