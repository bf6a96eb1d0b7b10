"""LINK and UNLINK."""

from __future__ import annotations

from sys import intern
from typing import TYPE_CHECKING, Final, final

from mypy_extensions import i64

from gpsspy.engine.blocks.base import Block
from gpsspy.engine.entities.collections import UserChain
from gpsspy.engine.nodes.arithmetic import RELATIONS, holds
from gpsspy.engine.nodes.base import LARGEST, Node
from gpsspy.engine.nodes.parameters import Parameter
from gpsspy.engine.nodes.references import Reference
from gpsspy.engine.scheduler import Scheduler
from gpsspy.engine.transaction import Transaction

if TYPE_CHECKING:
    from gpsspy.engine.operands import Operands


@final
class Link(Block):
    def __init__(self, o: Operands) -> None:
        super().__init__(o.statement.number)
        self.reference: Final[Reference] = o.entity("A", "chain")
        self.key: Final = o.optional("B")
        self.key_name: Final = intern(str(o.statement.operand("B")))
        self.at_front: Final = o.word("B") == "LIFO"
        self.bypass: Final = o.exit("C")

    def enter(self, xact: Transaction, scheduler: Scheduler) -> Block | None:
        chain: UserChain = (
            self.reference.entity if self.reference.fixed else self.reference.find(xact)
        )
        was_on, chain.indicator = chain.indicator, True
        if self.bypass is not None and not was_on:
            return self.bypass.fixed or self.bypass.find(xact)
        members = chain.members
        if members.size == 0:
            chain.sorted_by = self.key_name
        elif chain.sorted_by != self.key_name:
            chain.sorted_by = ""
        if self.key is None:
            members.insert_before(xact, members.first if self.at_front else None)
        else:
            self._sort_in(xact, self.key, chain, scheduler)
        xact.next = self.next
        chain.add(1.0, scheduler.clock)
        chain.changed(scheduler)
        return None

    def _sort_in(
        self, xact: Transaction, key: Node, chain: UserChain, scheduler: Scheduler
    ) -> None:
        """Equal keys keep their order of arrival."""
        scheduler.stamp += 1
        xact.order = scheduler.stamp
        xact.rank = key.value(xact)
        if chain.sorted_by:
            chain.members.insert(xact)
            return
        following: Transaction | None = None
        member = chain.members.last
        while member is not None and key.value(member) > xact.rank:
            following, member = member, member.ahead
        chain.members.insert_before(xact, following)


@final
class Unlink(Block):
    def __init__(self, o: Operands) -> None:
        super().__init__(o.statement.number)
        self.reference: Final[Reference] = o.entity("A", "chain")
        self.target: Final = o.target("B")
        self.limit: Final = o.optional("C")
        self.from_back: Final = o.word("D") == "BACK"
        self.tested: Final = o.optional("D")
        boolean = o.code("D") == "BV"
        self.compared: Final = o.value("E") if o.has("E") or boolean else o.optional("D")
        self.relation: Final[i64] = RELATIONS["NE" if boolean else o.operator or "E"]
        self.none: Final = o.exit("F")
        self.exit_when_short: Final[bool] = o.dialect.exit_when_short

    def enter(self, xact: Transaction, scheduler: Scheduler) -> Block | None:
        chain: UserChain = (
            self.reference.entity if self.reference.fixed else self.reference.find(xact)
        )
        limit = LARGEST if self.limit is None else self.limit.value(xact)
        member = chain.members.last if self.from_back else chain.members.first
        if member is None:
            chain.indicator = False
        compared = 0.0 if self.compared is None or member is None else self.compared.value(xact)
        taken = 0.0
        while member is not None and taken + 1.0 <= limit:
            following = member.ahead if self.from_back else member.behind
            if self.tested is None or holds(
                self.relation, _read(self.tested, member, xact), compared
            ):
                chain.members.remove(member)
                member.rank = -member.priority
                member.next = self.target.fixed or self.target.find(xact)
                scheduler.ready(member)
                taken += 1.0
            member = following
        if taken > 0.0:
            chain.subtract(taken, scheduler.clock)
            scheduler.status_changed = True
            chain.changed(scheduler)
        short = self.exit_when_short and self.limit is not None and taken + 1.0 <= limit
        return (
            self.none.find(xact) if self.none is not None and (taken == 0.0 or short) else self.next
        )


def _read(attribute: Node, member: Transaction, unlinker: Transaction) -> float:
    """A member's attribute. If the parameter's number is computed, that is for the unlinker."""
    if isinstance(attribute, Parameter) and not attribute.number.constant:
        return attribute.value_of(member, attribute.number.integer(unlinker))
    return attribute.value(member)
