"""The future events chain: a binary heap in order of time, then of scheduling."""

from __future__ import annotations

import math
from typing import Final, final

from mypy_extensions import i64

from gpsspy.engine.transaction import Transaction

NEVER: Final = math.inf


@final
class _Place:
    """A fixed place in the heap. Events move between places as plain numbers, which keeps a
    large heap compact and spares the transactions' reference counts."""

    def __init__(self, parent: _Place | None) -> None:
        self.time = math.inf
        self.order: i64 = 0
        self.slot: i64 = 0
        self.left: _Place | None = None
        self.right: _Place | None = None
        self.parent: Final = parent


@final
class FutureEvents:
    """An event that is cancelled stays in the heap, `stale`, until it reaches the top."""

    def __init__(self, transactions: list[Transaction]) -> None:
        top = _Place(None)
        self.transactions: Final = transactions
        self.top: Final = top
        self.places: Final = [top]
        self.size: i64 = 0
        self.stale: i64 = 0

    def add(self, xact: Transaction) -> None:
        """Its `order` must be later than that of every event already here."""
        if self.size == len(self.places):
            self._grow()
        hole = self.places[self.size]
        self.size += 1
        time = xact.time
        parent = hole.parent
        while parent is not None and parent.time > time:
            hole.time = parent.time
            hole.order = parent.order
            hole.slot = parent.slot
            hole = parent
            parent = hole.parent
        hole.time = time
        hole.order = xact.order
        hole.slot = xact.slot
        xact.scheduled = True

    def pop(self) -> Transaction:
        xact = self.transactions[self.top.slot]
        xact.scheduled = False
        self._remove_top()
        if self.stale:
            self._drop_stale()
        return xact

    def cancel(self, xact: Transaction) -> None:
        xact.scheduled = False
        self.stale += 1
        if self.stale > 64 and self.stale * 2 > self.size:
            members = self.members()
            self.clear()
            for member in members:
                self.add(member)
        self._drop_stale()

    def members(self) -> list[Transaction]:
        events = [(p.time, p.order, p.slot) for p in self.places[: self.size] if self._holds(p)]
        return [self.transactions[event[2]] for event in sorted(events)]

    def clear(self) -> None:
        for place in self.places[: self.size]:
            place.time = NEVER
        self.size = 0
        self.stale = 0

    def _holds(self, place: _Place) -> bool:
        xact = self.transactions[place.slot]
        return xact.scheduled and xact.order == place.order

    def _drop_stale(self) -> None:
        while self.stale and not self._holds(self.top):
            self._remove_top()
            self.stale -= 1

    def _grow(self) -> None:
        parent = self.places[(self.size - 1) // 2]
        place = _Place(parent)
        if parent.left is None:
            parent.left = place
        else:
            parent.right = place
        self.places.append(place)

    def _remove_top(self) -> None:
        """An empty place has the time NEVER, so the descent needs no check of the size."""
        self.size -= 1
        last = self.places[self.size]
        time, order, slot = last.time, last.order, last.slot
        last.time = NEVER
        if self.size == 0:
            return
        hole = self.top
        child = hole.left
        while child is not None:
            right = hole.right
            if right is not None and right.time <= child.time:
                if right.time < child.time or right.order < child.order:
                    child = right
            if child.time >= time and (child.time > time or child.order > order):
                break
            hole.time = child.time
            hole.order = child.order
            hole.slot = child.slot
            hole = child
            child = hole.left
        hole.time = time
        hole.order = order
        hole.slot = slot
