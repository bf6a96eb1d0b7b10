"""Numbers as the reports print them."""

from __future__ import annotations

import math

from gpsspy.results import Value


def half_even(number: float, places: int = 3) -> str:
    """GPSS/H prints 6.25 as 6.2."""
    return f"{number:z.{places}f}"


def fixed(number: float, places: int = 3) -> str:
    """An exact half rounds away from zero: GPSS World prints 0.625 as 0.63."""
    if number * (2 << places) % 2 == 1:
        number += math.copysign(10.0 ** -(places + 2), number)
    return f"{number:z.{places}f}"


def plain(value: Value) -> str:
    """A count, a limit or a cell, with no more decimals than it needs."""
    if value is None:
        return "UNSPECIFIED"
    if isinstance(value, float):
        return f"{value:z.15g}"
    return str(value)


def ratio(part: float, whole: float) -> float:
    """In a report, division by zero gives zero."""
    return part / whole if whole else 0.0
