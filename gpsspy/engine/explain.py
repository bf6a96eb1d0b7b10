"""Says in the model's own terms why a transaction waits, and why a run cannot go on."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

from gpsspy.dialect.attributes import noun
from gpsspy.engine.chain import Waiters
from gpsspy.engine.entities.base import Entity
from gpsspy.engine.entities.facility import Facility
from gpsspy.engine.entities.storage import Storage
from gpsspy.engine.entities.values import Savevalue
from gpsspy.engine.transaction import Transaction
from gpsspy.errors import Fault

if TYPE_CHECKING:
    from gpsspy.engine.driver import Driver

_SHOWN = 8


@contextmanager
def inspecting(driver: Driver) -> Iterator[None]:
    """Nodes that are evaluated in here create nothing and draw nothing."""
    simulation = driver.simulation
    depth, simulation.inspecting = simulation.depth, True
    try:
        yield
    finally:
        simulation.depth, simulation.inspecting = depth, False


def _block(driver: Driver, number: int) -> str:
    statement = driver.statements[number]
    operator = statement.operator if statement.verb in ("TEST", "GATE") else ""
    written = " ".join(filter(None, (statement.verb, operator, statement.text)))
    return f"{written} (block {number}, line {statement.where.line})"


def _state(entity: Entity) -> str:
    name = f"{noun(entity.family)} {entity.title()}"
    if isinstance(entity, Facility | Storage) and not entity.available:
        return f"{name}, which is unavailable"
    if isinstance(entity, Facility):
        owner = entity.owner
        return f"{name}, which " + (f"transaction {owner.number} holds" if owner else "is free")
    if isinstance(entity, Storage):
        return f"{name}, which has {entity.contents:g} of its {entity.capacity:g} units in use"
    if isinstance(entity, Savevalue):
        switch = "set" if entity.value else "reset"
        return f"{name}, which is {switch if entity.family == 'switch' else f'{entity.value:g}'}"
    return "the clock" if entity.family == "clock" else name


def waits_for(driver: Driver, xact: Transaction) -> str:
    waiters = xact.chain if isinstance(xact.chain, Waiters) else xact.scouting
    if waiters is None:
        return "it waits to get back a facility from which it was interrupted"
    if waiters.entity is not None:
        return f"it waits for {_state(waiters.entity)}"
    read = " or ".join(map(_state, waiters.watching))
    return f"it waits for a change in {read}" if read else "it waits for its test to come true"


def why(driver: Driver, xact: Transaction) -> str:
    who, chain = f"transaction {xact.number}", xact.chain
    if not xact.block.number:
        return f"{who} is yet to arrive, at {xact.mark:.10g}"
    where = _block(driver, xact.block.number)
    if xact.scheduled:
        return f"{who} is in {where} until {xact.time:.10g}"
    if isinstance(chain, Waiters) and xact.next is not None:
        both = driver.statements[xact.block.number].operator in ("BOTH", "ALL")
        place = where if both else _block(driver, xact.next.number)
        return f"{who} is held at {place}: {waits_for(driver, xact)}"
    if xact.suspended or xact.parked:
        return f"{who} is in {where}: {waits_for(driver, xact)}"
    if xact.assembling:
        return f"{who} is in {where}: it waits for other members of its assembly set"
    if chain is not None and chain.entity is not None:
        return f"{who} is in {where}: it waits on user chain {chain.entity.title()} for an UNLINK"
    return f"{who} is in {where}, and is ready to move"


def deadlock(driver: Driver) -> Fault:
    scheduler = driver.scheduler
    places: dict[tuple[int, int], list[Transaction]] = {}
    for xact in scheduler.transactions:
        if xact.alive and xact.block.number:
            places.setdefault((xact.block.number, id(xact.chain)), []).append(xact)
    lines = [
        f"the run cannot go on at clock {scheduler.clock:.10g}: the future events chain is empty, "
        f"and the termination count is still {scheduler.count:.0f}"
    ]
    for first, *others in list(places.values())[:_SHOWN]:
        lines.append(why(driver, first) + (f"; so do {len(others)} more" if others else ""))
    if not places:
        lines.append("No transaction is left. Lower the START count, or let GENERATE make more.")
        return Fault("\n".join(lines), driver.where)
    first = next(iter(places.values()))[0]
    blocked = first.next.number if first.next and isinstance(first.chain, Waiters) else 0
    return Fault(
        "\n".join(lines),
        driver.statements.get(blocked, driver.statements[first.block.number]).where,
    )


def standstill(driver: Driver) -> str:
    return (
        f"more than {driver.limits.steps:,} blocks were entered while the clock stood still, which "
        "is the limit\nLook for a loop without an ADVANCE, or a GENERATE with no time between "
        "arrivals. --max-steps raises the limit."
    )
