"""A binary heap of events, in order of time and then of scheduling."""

from __future__ import annotations

import math
from typing import Final, final

from mypy_extensions import i64

NEVER: Final = math.inf


@final
class Place:
    """A fixed place in the heap. Events move between places as plain numbers, which keeps the
    heap compact and spares the transactions' reference counts."""

    def __init__(self, parent: Place | None) -> None:
        self.time = math.inf
        self.order: i64 = 0
        self.slot: i64 = 0
        self.left: Place | None = None
        self.right: Place | None = None
        self.parent: Final = parent


@final
class Heap:
    """An empty place has the time NEVER, so a descent needs no check of the size."""

    def __init__(self) -> None:
        top = Place(None)
        self.top: Final = top
        self.places: Final = [top]
        self.size: i64 = 0

    def add(self, time: float, order: i64, slot: i64) -> None:
        if self.size == len(self.places):
            self._grow()
        hole = self.places[self.size]
        self.size += 1
        parent = hole.parent
        while parent is not None and parent.time >= time:
            if parent.time == time and parent.order < order:
                break
            hole.time = parent.time
            hole.order = parent.order
            hole.slot = parent.slot
            hole = parent
            parent = hole.parent
        hole.time = time
        hole.order = order
        hole.slot = slot

    def remove_top(self) -> None:
        self.size -= 1
        if self.size == 0:
            self.top.time = NEVER
            return
        last = self.places[self.size]
        time, order, slot = last.time, last.order, last.slot
        last.time = NEVER
        hole = self.top
        child = hole.left if self.size > 1 else None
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

    def used(self) -> list[Place]:
        return self.places[: self.size]

    def clear(self) -> None:
        for place in self.used():
            place.time = NEVER
        self.size = 0

    def _grow(self) -> None:
        parent = self.places[(self.size - 1) // 2]
        place = Place(parent)
        if parent.left is None:
            parent.left = place
        else:
            parent.right = place
        self.places.append(place)
