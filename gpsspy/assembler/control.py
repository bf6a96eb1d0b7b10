"""GPSS/H's ampervariable declarations, and its DO, IF and GOTO as jumps."""

from __future__ import annotations

from typing import NamedTuple

from gpsspy.assembler.commands import assignment
from gpsspy.assembler.graph import Ampervariable, Constant, Operation, Statement
from gpsspy.assembler.operands import Operands
from gpsspy.assembler.routine import Routine
from gpsspy.errors import Fault, Log, Position
from gpsspy.syntax.nodes import Applied, Name, Number

DECLARATIONS = ("INTEGER", "REAL", "CHAR", "VCHAR")
FLOW = ("DO", "ENDDO", "IF", "ELSEIF", "ELSE", "ENDIF", "GOTO", "HERE")
_MAX_LENGTH = 255


def declare(o: Operands) -> None:
    kind = o.parsed.verb
    if "CHAR" in kind:
        length = o.parsed.word.partition("*")[2] or "1"
        if not (length.isdecimal() and len(length) < 5 and 1 <= int(length) <= _MAX_LENGTH):
            raise Fault(f"a string has a length of 1 to {_MAX_LENGTH}, as in {o.verb.example}")
        kind += f"*{int(length)}"
        o.scope.has_text = True
    for node in filter(None, o.parsed.operands):
        if not (isinstance(node, Applied) and node.form == "&" and len(node.cell) <= 1):
            raise o.scope.fault(node, "an ampervariable is needed here, as &I or the array &A(3)")
        if node.word in o.scope.ampervariables:
            raise o.scope.fault(node, f"{node.word} is declared twice")
        o.scope.ampervariables[node.word] = kind + "()" * len(node.cell)


def array_sizes(o: Operands) -> list[Statement]:
    arrays = (n for n in o.parsed.operands if isinstance(n, Applied) and n.form == "&" and n.cell)
    return [
        Statement("DECLARE", o.scope.at(n), (Ampervariable(n.word), o.plain.value(n.cell[0])))
        for n in arrays
    ]


class _Open(NamedTuple):
    """An unfinished DO or IF. `other` marks the top of a loop, or an IF's next branch."""

    verb: str
    where: Position
    end: str
    other: str
    step: Statement | None = None


class Flow:
    def __init__(self, routine: Routine) -> None:
        self.routine = routine
        self.open: list[_Open] = []

    def add(self, o: Operands) -> None:
        """A statement with an error still opens or closes its structure."""
        verb, where, routine = o.parsed.verb, o.parsed.where, self.routine
        if verb in ("DO", "IF"):
            self.open.append(_Open(verb, where, routine.new_mark(), routine.new_mark()))
        elif verb in ("ELSEIF", "ELSE"):
            top = self._top(verb, "IF")
            if not top.other:
                raise Fault(f"{verb} cannot follow the ELSE of its IF")
            routine.jump(top.end, where)
            routine.mark(top.other, where)
            self.open[-1] = top._replace(other=routine.new_mark() if verb == "ELSEIF" else "")
        elif verb in ("ENDDO", "ENDIF"):
            self._close(self._top(verb, verb.removeprefix("END")), where)
        if o.parsed.broken:
            return
        o.check()
        if verb == "DO":
            self._do(o)
        elif verb in ("IF", "ELSEIF"):
            routine.jump(self.open[-1].other, where, o.plain.condition(o.need("A")))
        elif verb == "GOTO":
            label = o.need("A")
            if not isinstance(label, Name):
                raise o.scope.fault(label, "the label of a control statement is needed here")
            routine.jump(label.text, o.scope.at(label))

    def finish(self, log: Log) -> None:
        for unfinished in self.open:
            log.error(unfinished.where, f"this {unfinished.verb} has no END{unfinished.verb}")

    def _top(self, verb: str, opener: str) -> _Open:
        if not self.open:
            raise Fault(f"{verb} has no {opener} before it")
        top = self.open[-1]
        if top.verb != opener:
            raise Fault(f"the {top.verb} on line {top.where.line} needs its END{top.verb} first")
        return top

    def _do(self, o: Operands) -> None:
        """The last value and the step are worked out once, into hidden ampervariables."""
        where, routine, top = o.parsed.where, self.routine, self.open[-1]
        counter, first = assignment(o, o.need("A"))
        last, step = Ampervariable(top.end), Ampervariable(top.other)
        o.scope.ampervariables.update({last.name: "REAL", step.name: "REAL"})
        size = o.plain.value(o.need("C")) if o["C"] else Constant(1.0)
        if isinstance(step_node := o["C"], Number) and step_node.value <= 0:
            o.scope.log.warn(
                o.scope.at(step_node),
                "DO only counts upwards: with this step the loop is skipped or never ends\n"
                "Count up, and subtract the index from the highest value.",
            )
        settings = (
            (counter, o.plain.value(first)),
            (last, o.plain.value(o.need("B"))),
            (step, size),
        )
        routine.commands += [Statement("SET", where, pair, "DO") for pair in settings]
        routine.mark(top.other, where)
        routine.jump(top.end, where, Operation(("LE",), (counter, last)))
        following = Operation(("+",), (counter, step))
        self.open[-1] = top._replace(step=Statement("SET", where, (counter, following), "DO"))

    def _close(self, top: _Open, where: Position) -> None:
        self.open.pop()
        if top.step:
            self.routine.commands.append(top.step)
            self.routine.jump(top.other, where)
        elif top.other:
            self.routine.mark(top.other, where)
        self.routine.mark(top.end, where)
