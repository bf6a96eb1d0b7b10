"""Ordered chains, linked through the transactions themselves."""

from __future__ import annotations

from typing import TYPE_CHECKING, Final, final

from mypy_extensions import i64

from gpsspy.engine.transaction import Transaction

if TYPE_CHECKING:
    from gpsspy.engine.entities.base import Entity

_MAX_HINTS: Final = 4096
_SHORT: Final = 16


class Chain:
    def __init__(self, entity: Entity | None) -> None:
        self.entity: Final = entity
        self.first: Transaction | None = None
        self.last: Transaction | None = None
        self.size: i64 = 0
        # The latest newcomer of each rank, so that mixed priorities need no long walk.
        self.hints: dict[float, Transaction] | None = None

    def append(self, xact: Transaction) -> None:
        last = self.last
        if last is None:
            self.first = xact
        else:
            last.behind = xact
            xact.ahead = last
        self.last = xact
        xact.chain = self
        self.size += 1

    def insert(self, xact: Transaction) -> None:
        last = self.last
        if last is None or xact.after(last.rank, last.order, last.ticket):
            self.append(xact)
            return
        following = self.first_after(xact.rank, xact.order, xact.ticket)
        if following is not self.first and self.size > _SHORT:
            if self.hints is None or len(self.hints) > _MAX_HINTS:
                self.hints = {}
            self.hints[xact.rank] = xact
        self.insert_before(xact, following)

    def insert_before(self, xact: Transaction, following: Transaction | None) -> None:
        if following is None:
            self.append(xact)
            return
        ahead = following.ahead
        if ahead is None:
            self.first = xact
        else:
            ahead.behind = xact
            xact.ahead = ahead
        following.ahead = xact
        xact.behind = following
        xact.chain = self
        self.size += 1

    def first_after(self, rank: float, order: i64, ticket: i64) -> Transaction | None:
        front, back = self.first, self.last
        if front is None or back is None or not back.after(rank, order, ticket):
            return None
        if front.after(rank, order, ticket):
            return front
        hint = None if self.hints is None or self.size <= _SHORT else self.hints.get(rank)
        if hint is not None and hint.chain is self:
            if hint.after(rank, order, ticket):
                back = hint
            else:
                front = hint
        while True:
            front = front.behind
            if front is None or front.after(rank, order, ticket):
                return front
            ahead = back.ahead
            if ahead is None or not ahead.after(rank, order, ticket):
                return back
            back = ahead

    def remove(self, xact: Transaction) -> None:
        ahead, behind = xact.ahead, xact.behind
        if ahead is None:
            self.first = behind
        else:
            ahead.behind = behind
            xact.ahead = None
        if behind is None:
            self.last = ahead
        else:
            behind.ahead = ahead
            xact.behind = None
        xact.chain = None
        self.size -= 1

    def members(self) -> list[Transaction]:
        found: list[Transaction] = []
        xact = self.first
        while xact is not None:
            found.append(xact)
            xact = xact.behind
        return found


@final
class Waiters(Chain):
    """Refused transactions that all wait for the same condition.

    When it may have come true only the first, the `scout`, goes to the current events chain.
    If the scout is refused, so would the others be; if it gets through, the next one follows.
    So a change costs the same however many wait.

    A delay chain belongs to an `entity`, of which its members want `demand`. A retry chain is
    woken by any of the entities that its test read.
    """

    def __init__(self, entity: Entity | None = None, demand: float = 0.0) -> None:
        super().__init__(entity)
        self.demand: Final = demand
        self.scout: Transaction | None = None
        self.watching: Final[list[Entity]] = []
        self.personal = False
        self.deferred = False
        self.woken: i64 = 0

    def count(self) -> i64:
        return self.size if self.scout is None else self.size + 1

    def everyone(self) -> list[Transaction]:
        return self.members() if self.scout is None else [self.scout, *self.members()]

    def hopeful(self) -> bool:
        return self.entity is None or self.entity.has_room(self.demand)

    def watch(self, entity: Entity) -> None:
        for known in self.watching:
            if known is entity:
                return
        self.watching.append(entity)
        entity.retry[self] = None
        entity.watched = True

    def stop_watching(self) -> None:
        while self.watching:
            entity = self.watching.pop()
            del entity.retry[self]
            entity.watched = len(entity.retry) > 0
