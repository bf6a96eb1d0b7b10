"""What differs between GPSS V, GPSS/H and GPSS World, as one value for each.

The modules beside this one declare the language: each block, statement, attribute and
library function once.
"""

from __future__ import annotations

from typing import Literal, NamedTuple

from gpsspy.errors import UsageError


class Dialect(NamedTuple):
    """The defaults are GPSS/H's rules; the other two dialects say where they depart."""

    name: str
    title: str
    letter: str
    """Marks what the dialect has in the declarations."""

    # Source and syntax
    grammar: Literal["classic", "world"] = "classic"
    cards: bool = True
    """A blank ends the operands, a number may be a label, and four letters make a verb."""
    needs_simulate: bool = True

    # Assembly
    arithmetic: Literal["integer", "typed", "real"] = "typed"
    truth: float = 1.0
    """The value of a true comparison that is used as a number."""
    numbering: Literal["by class", "shared", "on use"] = "shared"
    typed_cells: bool = True
    """Parameters, savevalues and matrices come in fullword, halfword, byte and real types."""
    blocks_in_order: bool = False
    """A block exists only for the STARTs that follow it."""
    definitions_in_order: bool = False
    link_key_is_number: bool = False
    """LINK's B operand is evaluated to find which parameter orders the chain."""

    # The run
    scheduler: Literal["scan", "hand-over"] = "scan"
    generator: Literal["ibm", "lehmer", "world"] = "lehmer"
    integer_clock: bool = False
    zero_division: Literal["zero", "warning", "error"] = "warning"
    generate_stalls: bool = True
    """A GENERATE schedules its next arrival only when the last one has left."""
    spare_draws: bool = True
    """GENERATE samples an interval that an offset or a limit then makes needless."""
    split_counts_copies: bool = True
    storages_need_defining: bool = False
    strict_ownership: bool = True
    """SEIZE pairs with RELEASE and PREEMPT with RETURN, and an owner may not terminate."""
    weighted_tables: bool = False
    """Every table takes weights, and keeps only the weighted figures."""
    exit_when_short: bool = False
    """UNLINK takes its exit when it found fewer than were asked for, not only none."""
    select_stores_zero: bool = False
    reset_keeps_current: bool = False
    """After RESET a block's total is its current count, not 0."""
    clear_renumbers: bool = False
    always_dumps_chains: bool = False
    counts_mover: bool = False
    """The attribute W includes the transaction that is moving."""


GPSSV = Dialect(
    "gpssv",
    "GPSS V",
    "V",
    arithmetic="integer",
    numbering="by class",
    blocks_in_order=True,
    definitions_in_order=True,
    generator="ibm",
    integer_clock=True,
    zero_division="zero",
)
GPSSH = Dialect("gpssh", "GPSS/H", "H", truth=4.0, link_key_is_number=True)
WORLD = Dialect(
    "world",
    "GPSS World",
    "W",
    grammar="world",
    cards=False,
    needs_simulate=False,
    arithmetic="real",
    numbering="on use",
    typed_cells=False,
    definitions_in_order=True,
    scheduler="hand-over",
    generator="world",
    zero_division="error",
    generate_stalls=False,
    spare_draws=False,
    split_counts_copies=False,
    storages_need_defining=True,
    strict_ownership=False,
    weighted_tables=True,
    exit_when_short=True,
    select_stores_zero=True,
    reset_keeps_current=True,
    clear_renumbers=True,
    always_dumps_chains=True,
    counts_mover=True,
)
DIALECTS = {dialect.name: dialect for dialect in (GPSSV, GPSSH, WORLD)}


def dialect_named(name: str) -> Dialect:
    try:
        return DIALECTS[name.strip().lower()]
    except KeyError:
        raise UsageError(f"unknown dialect {name!r}: choose gpssv, gpssh or world") from None


def belongs_to(letters: str) -> str:
    """Advice for a word that the deck's dialect lacks and the dialects in `letters` have."""
    owners = [dialect for dialect in DIALECTS.values() if dialect.letter in letters]
    titles = " and ".join(dialect.title for dialect in owners)
    return f"It belongs to {titles}: try --dialect {owners[-1].name}."
