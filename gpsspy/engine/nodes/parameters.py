"""The operand that reads or sets a parameter of the transaction."""

from __future__ import annotations

from typing import TYPE_CHECKING, Final, final

from mypy_extensions import i64

from gpsspy.engine.nodes.base import LARGEST, Node
from gpsspy.engine.nodes.cells import fit, limit_of
from gpsspy.engine.transaction import Transaction
from gpsspy.errors import Fault

if TYPE_CHECKING:
    from gpsspy.engine.simulation import Simulation

_NO_LAYOUT: Final = -1


@final
class Parameter(Node):
    """Remembers its slot for as long as transactions have the same layout.

    A `preset` parameter is 0 until it is set. In GPSS World it does not exist until then.
    """

    def __init__(self, simulation: Simulation, kind: str, number: Node, textual: bool) -> None:
        super().__init__(False, textual)
        self.simulation: Final = simulation
        self.reads: Final = simulation.scheduler.reads
        self.kind: Final = kind
        self.number: Final = number
        self.layout: i64 = _NO_LAYOUT
        self.slot: i64 = 0
        self.limit = LARGEST
        self.preset: Final[bool] = simulation.dialect.typed_cells

    def forget(self) -> None:
        self.layout = _NO_LAYOUT

    def _locate(self, xact: Transaction) -> None:
        if xact.number == 0:
            raise Fault("a parameter is read here, where no transaction is moving")
        self.slot = xact.layout.slot(self.kind, self.number.integer(xact))
        self.limit = limit_of(xact.layout.keys[self.slot][0], self.simulation)
        if self.number.constant:
            if self.layout == _NO_LAYOUT:
                self.simulation.remembering.append(self)
            self.layout = xact.layout.number

    def value(self, xact: Transaction) -> float:
        if (
            xact.layout.number == self.layout
            and self.slot < len(xact.parameters)
            and not self.reads.depth
        ):
            if self.preset:
                return xact.parameters[self.slot].value
            cell = xact.parameters[self.slot]
            if cell.used:
                self.simulation.touches += 1
                cell.used = self.simulation.touches
                return cell.value
        return self._read(xact)

    def _read(self, xact: Transaction) -> float:
        if xact.layout.number != self.layout:
            self._locate(xact)
        self.reads.personal = True
        if self.slot < len(xact.parameters) and xact.parameters[self.slot].used:
            cell = xact.parameters[self.slot]
            if not self.preset and not self.simulation.inspecting:
                self.simulation.touches += 1
                cell.used = self.simulation.touches
            return cell.value
        if self.preset:
            return 0.0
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

    def _make_cell(self, xact: Transaction) -> None:
        if xact.layout.number != self.layout:
            self._locate(xact)
        xact.cell(self.slot)

    def store(self, xact: Transaction, value: float, text: str | None) -> None:
        if xact.layout.number != self.layout or self.slot >= len(xact.parameters):
            self._make_cell(xact)
        cell = xact.parameters[self.slot]
        self.simulation.touches += 1
        cell.used = self.simulation.touches
        cell.value = fit(value, self.limit, self.simulation)
        if text is not None or cell.text is not None:
            cell.text = text

    def add(self, xact: Transaction, amount: float) -> None:
        if xact.layout.number != self.layout or self.slot >= len(xact.parameters):
            self._make_cell(xact)
        cell = xact.parameters[self.slot]
        self.simulation.touches += 1
        cell.used = self.simulation.touches
        cell.value = fit(cell.value + amount, self.limit, self.simulation)
        cell.text = None
