"""The node that every operand is, and the nodes that find an entity, stream or block."""

from __future__ import annotations

from typing import TYPE_CHECKING, Final, Generic, TypeVar, cast, final

from mypy_extensions import i64

from gpsspy.engine.entities.base import Entity
from gpsspy.engine.library import as_number
from gpsspy.engine.streams import Stream
from gpsspy.engine.transaction import Transaction
from gpsspy.errors import Fault

if TYPE_CHECKING:
    from gpsspy.engine.blocks.base import Block
    from gpsspy.engine.simulation import Simulation

E = TypeVar("E", bound=Entity)
LARGEST: Final = 1e300
MAX_INTEGER: Final = 2147483647.0
_LOW_NUMBERS: Final = 512


class Node:
    """A `constant` node keeps its value until the simulation is told to forget.

    Only a `textual` one can give a string, through `item`.
    """

    def __init__(self, constant: bool = False, textual: bool = False) -> None:
        self.constant: Final = constant
        self.textual: Final = textual

    def value(self, xact: Transaction) -> float:
        return as_number(self.item(xact))

    def item(self, xact: Transaction) -> float | str:
        return self.value(xact)

    def integer(self, xact: Transaction) -> int:
        return int(self.value(xact))

    def store(self, xact: Transaction, value: float, text: str | None) -> None:
        raise Fault("this operand cannot take a value")

    def add(self, xact: Transaction, amount: float) -> None:
        self.store(xact, self.value(xact) + amount, None)

    def put(self, xact: Transaction, item: float | str) -> None:
        if isinstance(item, str):
            self.store(xact, as_number(item), item)
        else:
            self.store(xact, item, None)

    def assign(self, xact: Transaction, source: Node) -> None:
        if source.textual:
            self.put(xact, source.item(xact))
        else:
            self.store(xact, source.value(xact), None)

    def forget(self) -> None:
        """Drops what it remembers."""


@final
class Number(Node):
    def __init__(self, number: float) -> None:
        super().__init__(True)
        self.number: Final = number

    def value(self, xact: Transaction) -> float:
        return self.number


@final
class Text(Node):
    def __init__(self, text: str) -> None:
        super().__init__(True, True)
        self.text: Final = text

    def item(self, xact: Transaction) -> float | str:
        return self.text


@final
class Register(Node):
    """A value that its owner sets, such as the present number in a range."""

    def __init__(self) -> None:
        super().__init__()
        self.number = 0.0

    def value(self, xact: Transaction) -> float:
        return self.number


@final
class _Found:
    """An entity in a class of its own, which a list gives up without a slow check of its type."""

    def __init__(self, entity: Entity) -> None:
        self.entity: Final = entity


@final
class Reference(Node, Generic[E]):
    """An entity. Hot paths read `fixed` first: it is set if the operand never changes."""

    def __init__(self, simulation: Simulation, family: str, number: Node, name: str) -> None:
        super().__init__()
        self.fixed: E | None = None
        self.simulation: Final = simulation
        self.family: Final = family
        self.known: Final = simulation.family(family)
        self.number: Final = number
        self.name: Final = name
        self.found: Final[list[_Found | None]] = []
        self.found_below = 0.0

    def find(self, xact: Transaction) -> E:
        if self.fixed is not None:
            return self.fixed
        value = self.number.value(xact)
        if 0.0 <= value < self.found_below:
            low: i64 = int(value)
            found = self.found[low]
            if found is not None:
                return cast(E, found.entity)
        return self._look_up(int(value))

    def _look_up(self, number: int) -> E:
        entity = self.known.get(number)
        if entity is None:
            entity = self.simulation.entity(self.family, number)
        elif number < _LOW_NUMBERS and not self.number.constant:
            while len(self.found) <= number:
                self.found.append(None)
            self.found[number] = _Found(entity)
            self.found_below = float(len(self.found))
        if (self.name or self.number.constant) and not self.simulation.inspecting:
            entity.name = entity.name or self.name
            if self.number.constant:
                self.fixed = cast(E, entity)
                self.simulation.remembering.append(self)
        return cast(E, entity)

    def forget(self) -> None:
        self.fixed = None


@final
class StreamReference(Node):
    def __init__(self, simulation: Simulation, number: Node) -> None:
        super().__init__()
        self.fixed: Stream | None = None
        self.simulation: Final = simulation
        self.reads: Final = simulation.scheduler.reads
        self.number: Final = number

    def find(self, xact: Transaction) -> Stream:
        self.reads.volatile = True
        if self.fixed is not None and not self.simulation.inspecting:
            return self.fixed
        return self._look_up(xact)

    def _look_up(self, xact: Transaction) -> Stream:
        if self.simulation.inspecting:
            raise Fault("that would draw a random number, and so change the run")
        stream = self.simulation.streams.get(int(min(max(self.number.value(xact), 0.0), 1e9)))
        if self.number.constant:
            self.fixed = stream
            self.simulation.remembering.append(self)
        return stream

    def forget(self) -> None:
        self.fixed = None


@final
class Target(Node):
    """A block."""

    def __init__(self, simulation: Simulation, number: Node) -> None:
        super().__init__()
        self.fixed: Block | None = None
        self.simulation: Final = simulation
        self.number: Final = number

    def find(self, xact: Transaction) -> Block:
        if self.fixed is not None:
            return self.fixed
        block = self.simulation.block(self.number.value(xact))
        if self.number.constant:
            self.fixed = block
            self.simulation.remembering.append(self)
        return block

    def forget(self) -> None:
        self.fixed = None
