"""Places blocks in columns and routes the arrows between them.

Think of a town. Columns of blocks stand side by side in bands. A street runs down between each
two columns, and one runs across above each band. A jump keeps to the streets, in a lane of its
own, so that it never crosses a block. Jumps to the same block share a lane.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection, Sequence
from itertools import accumulate
from math import ceil, sqrt
from typing import NamedTuple

from gpsspy.report.html.recording import Path
from gpsspy.report.html.symbols import HALF_HEIGHT

Point = tuple[int, int]

_ROW = 64
_LANE = 9
_LANES = 12
"""A street grows no wider than this many lanes; more of them move closer together."""
_COLUMNS = 7
_SLIDE = (7, 12)
"""The columns and rows that fill a wide screen."""
_JOIN = HALF_HEIGHT + 21
"""A jump joins the line into its block this far above the block's centre."""
_DROP = 8
"""Lines on a block's left run this much lower, clear of those of its neighbour over the street."""


class Layout(NamedTuple):
    """Each route runs from the centre of one block to the centre of another."""

    width: int
    height: int
    centres: dict[int, Point]
    routes: dict[Path, list[Point]]


class _Cell(NamedTuple):
    band: int
    column: int
    row: int


class _Street:
    """Gives each destination a lane that no other uses over the same stretch."""

    def __init__(self) -> None:
        self._stretches: dict[int, tuple[float, float]] = {}
        self._lanes: dict[int, int] = {}
        self._count = 0

    def reserve(self, target: int, *ends: float) -> None:
        ends += self._stretches.get(target, ())
        self._stretches[target] = min(ends), max(ends)

    def share_out(self) -> int:
        """Settles the lanes, and gives the street's width."""
        lanes: list[list[tuple[float, float]]] = []
        for target, (low, high) in sorted(self._stretches.items(), key=lambda s: s[1][1] - s[1][0]):
            free = (i for i, lane in enumerate(lanes) if all(b < low or high < a for a, b in lane))
            index = self._lanes[target] = next(free, len(lanes))
            if index == len(lanes):
                lanes.append([])
            lanes[index].append((low, high))
        self._count = len(lanes)
        return _LANE * min(self._count, _LANES) + 4

    def offset(self, target: int) -> int:
        pitch = _LANE * min(1, _LANES / self._count)
        return round(2 + pitch * (self._lanes[target] + 0.5))


def lay_out(
    numbers: Sequence[int], sources: Collection[int], paths: Collection[Path], left: int, right: int
) -> Layout:
    """`sources` are the GENERATE blocks. A block needs `left` and `right` beside its centre."""
    columns = _columns(numbers, sources, paths)
    across = ceil(len(columns) / ceil(len(columns) / _COLUMNS))
    cells = {
        number: _Cell(*divmod(index, across), row)
        for index, column in enumerate(columns)
        for row, number in enumerate(column)
    }
    depths = [max(map(len, columns[i : i + across])) for i in range(0, len(columns), across)]
    first_rows = [0, *accumulate(depth + 1 for depth in depths)]

    downs: defaultdict[int, _Street] = defaultdict(_Street)
    overs: defaultdict[int, _Street] = defaultdict(_Street)
    jumps: dict[Path, tuple[int, int]] = {}
    for path in paths:
        start, end = cells[path[0]], cells[path[1]]
        if end == start._replace(row=start.row + 1):
            continue
        leave = start.column + (end.column >= start.column)
        arrive = end.column + (end.column <= start.column)
        jumps[path] = leave, arrive
        rows = first_rows[start.band] + start.row, first_rows[end.band] + end.row - 0.5
        if leave == arrive:
            downs[leave].reserve(path[1], *rows)
        else:
            above = first_rows[end.band] - 1
            downs[leave].reserve(path[1], rows[0], above)
            overs[end.band].reserve(path[1], leave, arrive)
            downs[arrive].reserve(path[1], above, rows[1])

    widths = [downs[i].share_out() for i in range(across + 1)]
    heights = [overs[i].share_out() for i in range(len(depths))]
    xs = [0, *accumulate(width + left + right for width in widths)]
    ys = [0, *accumulate(h + depth * _ROW + 20 for h, depth in zip(heights, depths, strict=True))]
    centres = {
        number: (xs[column] + widths[column] + left, ys[band] + heights[band] + 46 + row * _ROW)
        for number, (band, column, row) in cells.items()
    }

    def route(path: Path) -> list[Point]:
        target = path[1]
        (x0, y0), (x1, y1) = centres[path[0]], centres[target]
        if path not in jumps:
            return [(x0, y0), (x1, y1)]
        out, back = (xs[street] + downs[street].offset(target) for street in jumps[path])
        points = [(x0, y0), (out, y0)]
        if out < x0:
            points[1:] = (x0, y0 + _DROP), (out, y0 + _DROP)
        join = y1 - _JOIN + (_DROP if back < x1 else 0)
        if out != back:
            band = cells[target].band
            over = ys[band] + overs[band].offset(target)
            points += [(out, over), (back, over)]
        return [*points, (back, join), (x1, join), (x1, y1)]

    width = xs[-1] - left - right
    return Layout(width, ys[-1] - 8, centres, {path: route(path) for path in paths})


def _columns(
    numbers: Sequence[int], sources: Collection[int], paths: Collection[Path]
) -> list[list[int]]:
    """Chooses the depth that shows the blocks largest and cuts the fewest sequences."""
    sequences: list[list[int]] = []
    for number in numbers:
        if sequences and (sequences[-1][-1], number) in paths:
            sequences[-1].append(number)
        else:
            sequences.append([number])
    # While there is room, each GENERATE heads a column, as in a textbook.
    heads = sources if len(sources) <= 4 and len(numbers) <= 40 else ()

    def cost(columns: list[list[int]]) -> float:
        bands = ceil(len(columns) / _COLUMNS)
        depth = bands * max(map(len, columns))
        size = max(min(len(columns), _COLUMNS) / _SLIDE[0], depth / _SLIDE[1], 0.92)
        cuts = sum((column[0] - 1, column[0]) in paths for column in columns)
        return size + 0.2 * cuts / sqrt(len(columns)) + 0.3 * bands

    return min((_pack(sequences, heads, depth) for depth in range(18, 5, -1)), key=cost)


def _pack(sequences: list[list[int]], heads: Collection[int], depth: int) -> list[list[int]]:
    columns: list[list[int]] = []
    for sequence in sequences:
        if columns and sequence[0] not in heads and len(columns[-1]) + len(sequence) <= depth:
            columns[-1] += sequence
        else:
            size = ceil(len(sequence) / ceil(len(sequence) / depth))
            columns += [sequence[i : i + size] for i in range(0, len(sequence), size)]
    return columns
