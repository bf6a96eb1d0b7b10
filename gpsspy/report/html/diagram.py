"""The block diagram: symbols with their counts, and arrows as thick as their traffic."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from gpsspy.assembler.flow import Flow, Names, falls_through
from gpsspy.assembler.graph import Job, Statement
from gpsspy.report.html.layout import Point, lay_out
from gpsspy.report.html.recording import Path
from gpsspy.report.html.symbols import HALF_HEIGHT, Shape, shape_of
from gpsspy.report.html.tables import shorten
from gpsspy.results import Report

COUNT_X = 77
"""How far right of a block's centre its total begins."""
_MAX_BLOCKS = 1000
_MAX_ARROWS = 2000
_LABEL = 12
_CORNER = 6
_SENDERS = ("UNLINK", "PREEMPT", "FUNAVAIL", "DISPLACE")


class Node(NamedTuple):
    number: int
    x: int
    y: int
    shape: Shape
    verb: str
    operands: str
    label: str
    name: str
    title: str
    current: int
    total: int


class Share(NamedTuple):
    """The part of a block's traffic that takes one arrow."""

    x: int
    y: int
    anchor: str
    text: str


class Arrow(NamedTuple):
    """`line` and `head` are SVG path data. `heat` runs from 0, never taken, to 3, the busiest."""

    path: Path
    traffic: int
    heat: int
    width: float
    line: str
    head: str
    title: str
    share: Share | None


class Diagram(NamedTuple):
    """`zoom` is how far it may be enlarged. `more` counts the blocks that are left out."""

    width: int
    height: int
    zoom: float
    nodes: list[Node]
    arrows: list[Arrow]
    more: int


def block_diagram(
    job: Job, blocks: Sequence[Statement], report: Report | None, traffic: Mapping[Path, int]
) -> Diagram:
    """`blocks` are those of the job that are in place. Without a report there are no counts."""
    shown = {block.number: block for block in blocks[:_MAX_BLOCKS]}
    counts = {row.number: (row.current, row.total) for row in report.blocks} if report else {}
    paths = _paths(job, shown, traffic)
    longest_label = min(_LABEL, max(len(block.label) for block in shown.values()))
    longest_total = max((len(f"{total:,}") for _, total in counts.values()), default=0)
    left = max(112, 64 + 8 * longest_label)
    right = COUNT_X + max(32, 7 * longest_total + 4)
    sources = {number for number, block in shown.items() if block.verb == "GENERATE"}
    layout = lay_out(list(shown), sources, paths, left, right)

    nodes = [
        _node(block, layout.centres[number], *counts.get(number, (0, 0)))
        for number, block in shown.items()
    ]
    busiest = max(traffic.values(), default=0)
    leaving: Counter[int] = Counter()
    for (start, _), count in traffic.items():
        leaving[start] += count
    exits = Counter((start, _side(route)) for (start, _), route in layout.routes.items())
    forks = Counter(start for start, _ in paths)
    arrows = []
    # The busiest go last, so that they lie on top where lanes are shared.
    for path in sorted(paths, key=lambda path: traffic.get(path, 0)):
        route, count = layout.routes[path], traffic.get(path, 0)
        weight = (count / busiest) ** 0.5 if count else 0.0
        title = f"{_name(shown[path[0]])} to {_name(shown[path[1]])}"
        labelled = count and forks[path[0]] > 1 and exits[path[0], _side(route)] == 1
        arrows.append(
            Arrow(
                path,
                count,
                (1 + (weight > 0.35) + (weight > 0.7) if count else 0) if report else 2,
                round(1.2 + 3.8 * weight, 1),
                _rounded(route),
                _head(route[-1], shown[path[1]], weight),
                f"{title}: {count:,}" if report else title,
                _share(route, count / leaving[path[0]]) if labelled else None,
            )
        )
    zoom = round(max(1.0, min(1.35, 640 / layout.height)), 2)
    more = len(blocks) - len(shown)
    return Diagram(layout.width, layout.height, zoom, nodes, arrows, more)


def _paths(job: Job, shown: Mapping[int, Statement], traffic: Mapping[Path, int]) -> set[Path]:
    """The paths that the deck spells out, and the computed ones that the run took."""
    written = [(number, number + 1) for number, block in shown.items() if falls_through(block)]
    # Flow follows only what a GENERATE reaches, so every block is given one.
    sources = tuple(Statement("GENERATE", b.where, number=b.number) for b in shown.values())
    flow = Flow(job._replace(blocks=job.blocks + sources), Names(job))
    jumps = [
        (block.number, target)
        for block, target in flow.jumps
        # An UNLINK, say, sends other transactions, whose own moves show where from.
        if shown.get(block.number) == block and not (traffic and block.verb in _SENDERS)
    ]
    taken = sorted((path for path in traffic if traffic[path]), key=lambda path: -traffic[path])
    drawable = (path for path in (*written, *taken, *jumps) if set(path) <= shown.keys())
    return set(list(dict.fromkeys(drawable))[:_MAX_ARROWS])


def _name(block: Statement) -> str:
    return f"{block.verb} (block {block.number})"


def _node(block: Statement, centre: Point, current: int, total: int) -> Node:
    shape = shape_of(block.verb)
    # The mode of a TRANSFER and the sign of an ASSIGN are already part of the operands.
    operator = block.operator if block.verb != "TRANSFER" and block.operator.isalpha() else ""
    verb = f"{block.verb} {operator}".strip()
    operands = block.text.strip()
    written = shorten(f"{verb} {operands}".strip(), 80)
    return Node(
        block.number,
        *centre,
        shape,
        verb,
        shorten(operands, shape.room),
        shorten(block.label, _LABEL),
        f"{written} (block {block.number})",
        f"Block {block.number}, line {block.where.line}: {shorten(block.label, 40)} {written}",
        current,
        total,
    )


def _side(route: Sequence[Point]) -> int:
    """Where it leaves its block: -1 on the left, 0 below, 1 on the right."""
    return next((_sign(x - route[0][0]) for x, _ in route if x != route[0][0]), 0)


def _sign(number: int) -> int:
    return (number > 0) - (number < 0)


def _share(route: Sequence[Point], part: float) -> Share:
    x, y = route[0]
    text = "<1%" if part < 0.005 else ">99%" if 0.995 <= part < 1 else f"{part:.0%}"
    if side := _side(route):
        below, anchor = (14, "start") if side > 0 else (22, "end")
        return Share(x + side * COUNT_X, y + below, anchor, text)
    return Share(x - 10, y + 35, "end", text)


def _rounded(route: Sequence[Point]) -> str:
    parts = ["M{} {}".format(*route[0])]
    for (x0, y0), (x, y), (x1, y1) in zip(route, route[1:], route[2:], strict=False):
        before = x + _CORNER * _sign(x0 - x), y + _CORNER * _sign(y0 - y)
        after = x + _CORNER * _sign(x1 - x), y + _CORNER * _sign(y1 - y)
        parts.append("L{} {}Q{} {} {} {}".format(*before, x, y, *after))
    return "".join(parts) + "L{} {}".format(*route[-1])


def _head(centre: Point, block: Statement, weight: float) -> str:
    tip = centre[1] - HALF_HEIGHT - (3 if shape_of(block.verb).pointed else -1)
    half = round(4 + 3.5 * weight, 1)
    return f"M{centre[0]} {tip}l{-half}-10h{2 * half}Z"
