"""The geometry of the plots over time and of the histograms."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import islice, pairwise
from math import ceil, floor, isfinite, log10
from typing import NamedTuple

from gpsspy.report.html.recording import UNLIMITED, EntityKey, Scene
from gpsspy.report.html.tables import figure
from gpsspy.results import Report, Table

LEFT, RIGHT, TOP, BOTTOM = 48, 408, 14, 130
MAX_CHARTS = 24
_STEPS = 120
"""A longer run is drawn as this many means."""
_EXACT = 360
"""A run with no more changes than this is drawn change by change."""
_BARS = 60


class Tick(NamedTuple):
    at: float
    text: str


class Axis(NamedTuple):
    """Maps values from `low` to `high` on to pixels from `start` to `end`."""

    low: float
    high: float
    start: int
    end: int

    def place(self, value: float) -> float:
        share = (value - self.low) / (self.high - self.low)
        return round(self.start + (self.end - self.start) * share, 1)

    def ticks(self, step: float, unit: str = "") -> list[Tick]:
        steps = range(ceil(self.low / step - 1e-9), floor(self.high / step + 1e-9) + 1)
        return [Tick(self.place(i * step), _short(i * step) + unit) for i in steps]


class Plot(NamedTuple):
    """`steps` and `average` are SVG path data. `reset` is the x of the last RESET, or 0."""

    title: str
    summary: str
    family: str
    x_ticks: list[Tick]
    y_ticks: list[Tick]
    steps: str
    average: str
    reset: float
    end: float


class Bar(NamedTuple):
    x: float
    y: float
    width: float
    text: str
    overflow: bool


class Histogram(NamedTuple):
    title: str
    summary: str
    x_ticks: list[Tick]
    y_ticks: list[Tick]
    bars: list[Bar]


def _round_step(span: float, parts: int) -> float:
    """The least of 1, 2 or 5 times a power of ten that cuts `span` into at most `parts`."""
    power = 10.0 ** floor(log10(span / parts))
    return next(k * power for k in (1, 2, 5, 10, 20) if k * power * parts >= span * (1 - 1e-7))


def _short(value: float) -> str:
    for least, size, suffix in ((1e9, 1e9, "G"), (1e6, 1e6, "M"), (1e4, 1e3, "k")):
        if least <= abs(value) < 1e12:
            return f"{value / size:.5g}{suffix}"
    return f"{value:.5g}"


def _upright(highest: float, least: float, unit: str = "") -> tuple[Axis, list[Tick]]:
    """An axis from 0, with ticks no closer than `least`."""
    highest = highest if highest > 1e-9 else 1.0
    step = max(least, 0 if unit else _round_step(highest, 5))
    axis = Axis(0, ceil(highest / step - 1e-6) * step, BOTTOM, TOP)
    return axis, axis.ticks(step, unit)


def plotted(report: Report) -> Iterator[tuple[EntityKey, str, str, bool]]:
    """Each entity that has a plot, with its title, its summary and whether it shows a share."""
    for family, title, lines in (
        ("queue", "Queue", report.queues),
        ("chain", "User chain", report.user_chains),
    ):
        for name, line in lines.items():
            summary = f"average length {figure(line.average_contents)}, maximum {line.maximum:,}"
            yield (family, name), f"{title} {name}", summary, False
    for name, facility in report.facilities.items():
        yield (
            ("facility", name),
            f"Facility {name}",
            f"utilisation {facility.utilization:.1%}",
            True,
        )
    for name, storage in report.storages.items():
        limited = storage.capacity < UNLIMITED
        summary = (
            f"utilisation {storage.utilization:.1%} of {storage.capacity:,}"
            if limited
            else f"average contents {figure(storage.average_contents)}"
        )
        yield ("storage", name), f"Storage {name}", summary, limited


def plots(scene: Scene) -> list[Plot]:
    samples = scene.samples
    if len(samples) < 2 or not 1e-300 < samples[-1].clock < 1e300:
        return []
    reset = scene.report.absolute_clock - scene.report.relative_clock
    # Queues come first, but must not crowd out the equipment.
    known = [entry for entry in plotted(scene.report) if entry[0] in samples[-1].areas]
    lengths, shares = ([e for e in known if e[3] is share] for share in (False, True))
    lengths = lengths[: max(MAX_CHARTS // 2, MAX_CHARTS - len(shares))]
    return [_plot(scene, reset, *entry) for entry in (lengths + shares)[:MAX_CHARTS]]


def _corners(scene: Scene, key: EntityKey, reset: float) -> list[tuple[float, float]]:
    """The (clock, area) points to draw: where the level changes, or evenly thinned."""
    points = [(sample.clock, sample.areas.get(key, 0.0)) for sample in scene.samples]
    levels = [(b - a) / (u - t) for (t, a), (u, b) in pairwise(points)]
    changes = [i + 1 for i, (a, b) in enumerate(pairwise(levels)) if abs(a - b) > 1e-7]
    if scene.thinned or len(changes) > _EXACT:
        end = points[-1][0]
        changes = list({ceil(t / end * _STEPS): i for i, (t, _) in enumerate(points)}.values())
    start = min(range(len(points)), key=lambda i: abs(points[i][0] - reset))
    return [points[i] for i in sorted({0, start, *changes, len(points) - 1})]


def _plot(
    scene: Scene, reset: float, key: EntityKey, title: str, summary: str, share: bool
) -> Plot:
    scale, samples = 100 if share else 1, scene.samples
    corners = _corners(scene, key, reset)
    levels = [(u, scale * (b - a) / (u - t)) for (t, a), (u, b) in pairwise(corners)]
    end = corners[-1][0]
    x = Axis(0, end, LEFT, RIGHT)
    peak = max(level for _, level in levels)
    y, y_ticks = _upright(100, 25, "%") if share else _upright(peak, float(peak > 0.999))
    steps = "".join(f"V{y.place(min(level, y.high)):g}H{x.place(t):g}" for t, level in levels)

    since, base = min(corners, key=lambda corner: abs(corner[0] - reset))
    means = {
        x.place(t): y.place(min(y.high, scale * (areas.get(key, 0.0) - base) / (t - since)))
        for t, areas in [*samples[:: ceil(len(samples) / _EXACT)], samples[-1]]
        if t > since
    }
    return Plot(
        title,
        summary,
        "use" if share else "length",
        x.ticks(_round_step(end, 6)),
        y_ticks,
        f"M{x.place(corners[0][0]):g} {BOTTOM}{steps}V{BOTTOM}",
        "M" + " ".join(f"{a:g} {b:g}" for a, b in means.items()) if means else "",
        x.place(reset) if reset > 0 else 0,
        end,
    )


def histograms(report: Report) -> list[Histogram]:
    filled = (t for t in report.tables.values() if any(c.count > 0 for c in t.classes))
    return [_histogram(table) for table in islice(filled, MAX_CHARTS)]


def _histogram(table: Table) -> Histogram:
    """Leaves out the empty classes at both ends, and joins neighbours where there are many."""
    classes = table.classes
    used = [i for i, each in enumerate(classes) if each.count > 0]
    first, stop = max(0, used[0] - 1), min(len(classes), used[-1] + 2)
    overflows = classes[stop - 1].upper is None
    size = ceil((stop - first) / _BARS)
    edges = sorted({*range(first, stop, size), stop - overflows, stop})
    groups = [
        (classes[a - 1].upper if a else None, classes[b - 1].upper, _total(table, a, b))
        for a, b in pairwise(edges)
    ]
    x = Axis(0, len(groups), LEFT, RIGHT)
    y, y_ticks = _upright(max(count for _, _, count in groups), 1)
    width = round((RIGHT - LEFT) / len(groups) - 1, 1)
    bars = [
        Bar(x.place(i) + 0.5, y.place(n), width, f"{_range(low, high)}: {figure(n)}", high is None)
        for i, (low, high, n) in enumerate(groups)
    ]
    limits = [Tick(x.place(i + 1), _short(g[1])) for i, g in enumerate(groups) if g[1] is not None]
    summary = (
        f"{figure(table.entries)} entries, mean {figure(table.mean)}, "
        f"deviation {figure(table.std_dev)}"
    )
    return Histogram(
        f"Table {table.name}", summary, limits[:: ceil(len(groups) / 9)], y_ticks, bars
    )


def _total(table: Table, start: int, stop: int) -> float:
    total = sum(each.count for each in table.classes[start:stop])
    return max(total, 0) if isfinite(total) else 0


def _range(low: float | None, high: float | None) -> str:
    ends = (("over", low), ("up to", high))
    return ", ".join(f"{word} {figure(end)}" for word, end in ends if end is not None) or "all"
