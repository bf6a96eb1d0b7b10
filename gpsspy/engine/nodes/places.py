"""Operands that can also take a value: parameters, savevalues, matrix cells and variables."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING, Final, final

from mypy_extensions import i64

from gpsspy.engine.entities.values import Matrix, Savevalue
from gpsspy.engine.nodes.arithmetic import overflow, truncate
from gpsspy.engine.nodes.base import LARGEST, MAX_INTEGER, Node, Reference
from gpsspy.engine.transaction import Cell, Layout, Transaction
from gpsspy.errors import Fault

if TYPE_CHECKING:
    from gpsspy.engine.simulation import Simulation

_LIMITS: Final = {"F": MAX_INTEGER, "X": MAX_INTEGER, "H": 32767.0, "B": 127.0, "L": LARGEST}


def limit_of(code: str, simulation: Simulation) -> float:
    """The largest value that a cell of this type holds."""
    return _LIMITS.get(code[-1], LARGEST) if simulation.dialect.typed_cells else LARGEST


def fit(value: float, limit: float, simulation: Simulation) -> float:
    """An integer cell truncates. A halfword or byte wraps round, with a warning."""
    if limit == LARGEST:
        if abs(value) > limit:
            raise overflow(limit)
        return value
    value = truncate(value)
    return value if -limit - 1.0 <= value <= limit else _wrapped(value, limit, simulation)


def _wrapped(value: float, limit: float, simulation: Simulation) -> float:
    if limit == MAX_INTEGER:
        raise overflow(limit)
    wrapped = (value + limit + 1.0) % (2.0 * limit + 2.0) - limit - 1.0
    simulation.driver.wrapped(value, wrapped, limit)
    return wrapped


def _specified(value: float, what: str) -> float:
    if math.isnan(value):
        raise Fault(f"{what} is UNSPECIFIED, so it has no value to read")
    return value


@final
class Parameter(Node):
    """Remembers its slot for as long as transactions have the same layout."""

    def __init__(self, simulation: Simulation, kind: str, number: Node, textual: bool) -> None:
        super().__init__(False, textual)
        self.simulation: Final = simulation
        self.reads: Final = simulation.scheduler.reads
        self.kind: Final = kind
        self.number: Final = number
        self.layout: Layout | None = None
        self.slot: i64 = 0
        self.limit = LARGEST
        self.preset: Final[bool] = simulation.dialect.typed_cells

    def forget(self) -> None:
        self.layout = None

    def _locate(self, xact: Transaction) -> None:
        if xact.number == 0:
            raise Fault("a parameter is read here, where no transaction is moving")
        self.slot = xact.layout.slot(self.kind, self.number.integer(xact))
        self.limit = limit_of(xact.layout.keys[self.slot][0], self.simulation)
        if self.number.constant:
            if self.layout is None:
                self.simulation.remembering.append(self)
            self.layout = xact.layout

    def value(self, xact: Transaction) -> float:
        if xact.layout is not self.layout:
            self._locate(xact)
        self.reads.personal = True
        if self.slot < len(xact.parameters):
            if self.preset:
                return xact.parameters[self.slot].value
            cell = xact.parameters[self.slot]
            if cell.used:
                if not self.simulation.inspecting:
                    self.simulation.touches += 1
                    cell.used = self.simulation.touches
                return cell.value
        return 0.0 if self.preset else self._missing(xact)

    def _missing(self, xact: Transaction) -> float:
        name = self.simulation.title("P", xact.layout.keys[self.slot][1])
        raise Fault(
            f"the transaction has no parameter {name}"
            "\nIn GPSS World a parameter exists only once an ASSIGN or MARK has given it a value."
        )

    def value_of(self, xact: Transaction, number: int) -> float:
        """The parameter of this type with another number; 0 if it is not set."""
        slot = xact.layout.slot(self.kind, number)
        return xact.parameters[slot].value if slot < len(xact.parameters) else 0.0

    def item(self, xact: Transaction) -> float | str:
        value = self.value(xact)
        text = xact.parameters[self.slot].text if self.slot < len(xact.parameters) else None
        return value if text is None else text

    def _cell(self, xact: Transaction) -> Cell:
        if xact.layout is not self.layout:
            self._locate(xact)
        slot = self.slot
        cell = xact.parameters[slot] if slot < len(xact.parameters) else xact.cell(slot)
        self.simulation.touches += 1
        cell.used = self.simulation.touches
        return cell

    def store(self, xact: Transaction, value: float, text: str | None) -> None:
        cell = self._cell(xact)
        cell.value = fit(value, self.limit, self.simulation)
        cell.text = text

    def add(self, xact: Transaction, amount: float) -> None:
        cell = self._cell(xact)
        cell.value = fit(cell.value + amount, self.limit, self.simulation)
        cell.text = None


@final
class Saved(Node):
    """A savevalue, a logic switch or an ampervariable."""

    def __init__(
        self, simulation: Simulation, cell: Reference[Savevalue], limit: float, textual: bool
    ) -> None:
        super().__init__(False, textual)
        self.simulation: Final = simulation
        self.scheduler: Final = simulation.scheduler
        self.cell: Final = cell
        self.limit: Final = limit

    def value(self, xact: Transaction) -> float:
        cell = self.cell.fixed or self.cell.find(xact)
        self.scheduler.reads.note(cell)
        if math.isnan(cell.value):
            return _specified(cell.value, f"savevalue {cell.title()}")
        return cell.value

    def item(self, xact: Transaction) -> float | str:
        cell = self.cell.find(xact)
        self.scheduler.reads.note(cell)
        return (
            _specified(cell.value, f"savevalue {cell.title()}") if cell.text is None else cell.text
        )

    def store(self, xact: Transaction, value: float, text: str | None) -> None:
        self._set(self.cell.fixed or self.cell.find(xact), value, text)

    def add(self, xact: Transaction, amount: float) -> None:
        cell = self.cell.fixed or self.cell.find(xact)
        self._set(cell, cell.value + amount, None)

    def _set(self, cell: Savevalue, value: float, text: str | None) -> None:
        cell.value = fit(value, self.limit, self.simulation)
        cell.text = text
        if cell.watched:
            self.scheduler.wake_all(cell)


@final
class Element(Node):
    """A cell of a matrix, or an element of an array. A whole matrix is one entity."""

    def __init__(
        self,
        simulation: Simulation,
        matrix: Reference[Matrix] | None,
        slot: int,
        indexes: list[Node],
        limit: float,
        textual: bool,
    ) -> None:
        super().__init__(False, textual)
        self.simulation: Final = simulation
        self.matrix: Final = matrix
        self.slot: Final = slot
        self.indexes: Final = indexes
        self.limit: Final = limit

    def _matrix(self, xact: Transaction) -> Matrix:
        if self.matrix is not None:
            return self.matrix.find(xact)
        matrix = self.simulation.temporaries.get(self.slot)
        if matrix is None:
            raise Fault("this name is not a TEMPORARY MATRIX, so it takes no subscripts")
        return matrix

    def _offset(self, matrix: Matrix, xact: Transaction) -> int:
        offset = 0
        for dimension in range(max(len(self.indexes), len(matrix.shape))):
            index = self.indexes[dimension].integer(xact) if dimension < len(self.indexes) else 1
            matrix.check(dimension, index)
            offset = offset * matrix.size(dimension) + index - 1
        return offset

    def item(self, xact: Transaction) -> float | str:
        matrix = self._matrix(xact)
        offset = self._offset(matrix, xact)
        value, text = self._read(matrix, offset), matrix.texts.get(offset)
        return value if text is None else text

    def value(self, xact: Transaction) -> float:
        matrix = self._matrix(xact)
        return self._read(matrix, self._offset(matrix, xact))

    def _read(self, matrix: Matrix, offset: int) -> float:
        self.simulation.scheduler.reads.note(matrix)
        return _specified(matrix.cells[offset], "this cell of the matrix")

    def store(self, xact: Transaction, value: float, text: str | None) -> None:
        matrix = self._matrix(xact)
        self._set(matrix, self._offset(matrix, xact), value, text)

    def add(self, xact: Transaction, amount: float) -> None:
        matrix = self._matrix(xact)
        offset = self._offset(matrix, xact)
        self._set(matrix, offset, matrix.cells[offset] + amount, None)

    def _set(self, matrix: Matrix, offset: int, value: float, text: str | None) -> None:
        matrix.cells[offset] = fit(value, self.limit, self.simulation)
        if text is not None:
            matrix.texts[offset] = text
        elif matrix.texts:
            matrix.texts.pop(offset, None)
        matrix.changed(self.simulation.scheduler)


@final
class Characters(Node):
    """A string ampervariable: cut to its length, and for CHAR padded to it."""

    def __init__(self, place: Node, length: int, padded: bool) -> None:
        super().__init__(False, True)
        self.place: Final = place
        self.length: Final = length
        self.padded: Final = padded

    def item(self, xact: Transaction) -> float | str:
        item = self.place.item(xact)
        text = item if isinstance(item, str) else ""
        return text.ljust(self.length) if self.padded else text

    def store(self, xact: Transaction, value: float, text: str | None) -> None:
        self.place.store(xact, 0.0, (text or "")[: self.length])


@final
class Name(Node):
    """One of GPSS World's names. Without a value, it gets a number when first evaluated."""

    def __init__(self, simulation: Simulation, name: str, constant: bool, textual: bool) -> None:
        super().__init__(constant, textual)
        self.simulation: Final = simulation
        self.cell: Final = simulation.name(name)

    def value(self, xact: Transaction) -> float:
        if not self.cell.defined:
            if self.simulation.inspecting:
                raise Fault(f"{self.cell.name} has no value yet")
            self.store(xact, float(self.simulation.take_number()), None)
        if not self.constant:
            self.simulation.scheduler.reads.volatile = True
        return self.cell.value

    def item(self, xact: Transaction) -> float | str:
        value = self.value(xact)
        return value if self.cell.text is None else self.cell.text

    def store(self, xact: Transaction, value: float, text: str | None) -> None:
        self.cell.value = value
        self.cell.text = text
        self.cell.defined = True


@final
class Temporary(Node):
    def __init__(self, simulation: Simulation, name: str, slot: int, textual: bool) -> None:
        super().__init__(False, textual)
        self.simulation: Final = simulation
        self.name: Final = name
        self.slot: Final = slot

    def value(self, xact: Transaction) -> float:
        cell = self.simulation.frame[self.slot]
        if not cell.used:
            raise Fault(f"the temporary {self.name} is read before it has a value")
        return cell.value

    def item(self, xact: Transaction) -> float | str:
        value, text = self.value(xact), self.simulation.frame[self.slot].text
        return value if text is None else text

    def store(self, xact: Transaction, value: float, text: str | None) -> None:
        cell = self.simulation.frame[self.slot]
        cell.value = value
        cell.text = text
        cell.used = 1
