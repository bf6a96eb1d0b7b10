"""The classic block symbols, as SVG path data around the block's centre."""

from __future__ import annotations

from typing import NamedTuple

HALF_HEIGHT = 19


class Shape(NamedTuple):
    """`flag` is the small sign of the entity's kind. `room` is how many characters fit."""

    outline: str
    colour: str
    flag: str = ""
    room: int = 16

    @property
    def pointed(self) -> bool:
        return self.outline == _DIAMOND


_BOX = "M-54-19H54V19H-54Z"
_DOME = "M-54 19V6C-54-28 54-28 54 6V19Z"
_ROUND = "M-46 0A46 19 0 1 1 46 0A46 19 0 1 1-46 0Z"
_CROSS = "M-33-13l-11-7M33-13l11-7M-33 13l-11 7M33 13l11 7"
_DIAMOND = "M0-25L72 0 0 25-72 0Z"
_HEXAGON = "M-44-19H44L58 0 44 19H-44L-58 0Z"
_OVAL = "M-37-19H37A17 19 0 0 1 37 19H-37A17 19 0 0 1-37-19Z"
_WIDENING = "M-40-19H40L58 19H-58Z"
_NARROWING = "M-58-19H58L40 19H-40Z"
_WAISTED = "M-56-19H56L44 0 56 19H-56L-44 0Z"

# A sign low on the right takes the entity; its mirror image, high on the right, gives it up.
_TAKE = "M54 19H74L64 2Z"
_GIVE = "M54-19H74L64-2Z"
_RING = "a8 8 0 1 1 16 0a8 8 0 1 1-16 0Z"
_LINKS = "h12v8h-12ZM61 {}h12v8h-12Z"

_SHAPES = {
    "GENERATE": Shape(_DOME, "life"),
    "TERMINATE": Shape(_ROUND, "life", _CROSS, 11),
    "ADVANCE": Shape(_BOX, "delay"),
    "SEIZE": Shape(_BOX, "equipment", _TAKE),
    "RELEASE": Shape(_BOX, "equipment", _GIVE),
    "PREEMPT": Shape(_BOX, "equipment", _TAKE + "M54 12H74L64-5Z"),
    "RETURN": Shape(_BOX, "equipment", _GIVE + "M54-12H74L64 5Z"),
    "ENTER": Shape(_BOX, "equipment", "M54 19a10 13 0 0 1 20 0Z"),
    "LEAVE": Shape(_BOX, "equipment", "M54-19a10 13 0 0 0 20 0Z"),
    "QUEUE": Shape(_BOX, "statistics", "M54 11" + _RING),
    "DEPART": Shape(_BOX, "statistics", "M54-11" + _RING + "M56.5-5.5l11-11"),
    "TABULATE": Shape(_BOX, "statistics", "M54 19V10h6V1h6V7h6V19Z"),
    "MARK": Shape("M-54-19H37A17 19 0 0 1 37 19H-54Z", "statistics"),
    "LOGIC": Shape(_BOX, "plain", "M54-8h16V8H54Z"),
    "LINK": Shape(_BOX, "equipment", "M54 11" + _LINKS.format(6)),
    "UNLINK": Shape(_BOX, "equipment", "M54-19" + _LINKS.format(-14)),
    "GATE": Shape(_DIAMOND, "branch", "M72-8V8", 13),
    "SPLIT": Shape(_WIDENING, "life"),
    "ASSEMBLE": Shape(_NARROWING, "life", room=12),
    **dict.fromkeys(("GATHER", "MATCH"), Shape(_WAISTED, "life", room=14)),
    **dict.fromkeys(("TRANSFER", "TEST"), Shape(_DIAMOND, "branch", room=13)),
    **dict.fromkeys(("LOOP", "SELECT", "EXAMINE", "SCAN"), Shape(_HEXAGON, "branch", room=15)),
    **dict.fromkeys(("FAVAIL", "FUNAVAIL", "SAVAIL", "SUNAVAIL"), Shape(_BOX, "equipment")),
    **dict.fromkeys(
        ("ASSIGN", "SAVEVALUE", "MSAVEVALUE", "INDEX", "BLET"), Shape(_OVAL, "plain", room=15)
    ),
}


def shape_of(verb: str) -> Shape:
    return _SHAPES.get(verb, Shape(_BOX, "plain"))
