"""What must hold in every model, tried on random ones."""

from __future__ import annotations

import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from generated_models import EFFORT, END, Model, models
from hypothesis import given, settings
from outcomes import outcome
from plain_schedulers import PlainHandOver, PlainScan

import gpsspy
from gpsspy.assembler.deck import assemble, parse_deck
from gpsspy.engine.inspector import Inspector
from gpsspy.engine.monitor import Monitor, Move
from gpsspy.engine.run import run
from gpsspy.results import Report

HERE = Path(__file__).parent
CHECKOUT = HERE.parent.parent
ALL = ("gpssv", "gpssh", "world")


def report_of(model: Model) -> Report:
    return gpsspy.parse(model.deck()).run().reports[-1]


def savevalue(report: Report, number: int) -> object:
    cell = report.savevalues.get(str(number))
    return cell.value if cell else 0


def assert_agrees(model: Model, plain: PlainScan | PlainHandOver) -> None:
    plain.run()
    report = report_of(model)
    assert [block.total for block in report.blocks] == plain.totals
    assert [block.current for block in report.blocks] == plain.currents
    assert savevalue(report, 9) == plain.state["X9"], "the order of events differs"


@settings(max_examples=200 * EFFORT)
@given(models(("gpssv", "gpssh")))
def test_the_classic_scheduler_agrees_with_a_plain_scan(model: Model) -> None:
    assert_agrees(model, PlainScan(model))


@settings(max_examples=200 * EFFORT)
@given(models(("world",)))
def test_the_world_scheduler_agrees_with_a_plain_one(model: Model) -> None:
    assert_agrees(model, PlainHandOver(model))


@settings(max_examples=100 * EFFORT)
@given(models(ALL, everything=True))
def test_transactions_are_conserved(model: Model) -> None:
    report = report_of(model)
    blocks = report.blocks
    created = sum(block.total for block in blocks if block.type == "GENERATE")
    ended = sum(block.total for block in blocks if block.type == "TERMINATE")
    merged = sum(
        block.total - block.current - following.total
        for block, following in zip(blocks, blocks[1:], strict=False)
        if block.type == "ASSEMBLE"
    )
    assert all(0 <= block.current <= block.total for block in blocks)
    copies = savevalue(report, 7)
    assert copies == ended + merged + sum(block.current for block in blocks) - created


class Watchman(Monitor):
    observing = True
    clock = 0.0

    def moved(self, run: Inspector, move: Move) -> None:
        assert self.clock <= move.clock <= END
        assert move.state != "delayed" or move.until >= move.clock
        self.clock = move.clock
        for (family, _), (current, _, capacity) in run.contents().items():
            assert current >= 0
            assert current <= capacity or family not in ("facility", "storage")


@settings(max_examples=60 * EFFORT)
@given(models(ALL, everything=True))
def test_the_clock_never_goes_back_and_contents_stay_within_capacity(model: Model) -> None:
    watchman = Watchman()
    watched = run(assemble(parse_deck(model.deck())), None, watchman)
    assert not watched.errors
    assert watchman.clock == END
    report = watched.reports[-1]
    assert report == report_of(model), "watching changed the run"
    for storage in report.storages.values():
        assert 0 <= storage.current <= storage.maximum <= storage.capacity
    for equipment in (*report.facilities.values(), *report.storages.values()):
        assert 0 <= equipment.utilization <= 1 + 1e-12


def test_both_builds_agree(tmp_path: Path, monkeypatch: pytest.MonkeyPatch) -> None:
    """The other build is GPSSPY_OTHER_PYTHON's, or else a copy of the checkout's pure source."""
    jobs: list[tuple[str, str]] = []

    @settings(max_examples=60 * EFFORT)
    @given(models(ALL, everything=True))
    def collect(model: Model) -> None:
        jobs.append((model.deck(), model.dialect))

    collect()
    for folder in ("random", "variables", "values", "functions", "tables"):
        for deck in sorted((HERE.parent / "decks" / folder).glob("*.gps")):
            text = deck.read_text("utf-8")
            jobs += [(text, dialect) for dialect in ALL if f" {dialect}" in text]

    python = os.environ.get("GPSSPY_OTHER_PYTHON")
    if not python:
        binaries = shutil.ignore_patterns("*.so", "*.pyd", "__pycache__")
        shutil.copytree(CHECKOUT / "gpsspy", tmp_path / "gpsspy", ignore=binaries)
        shutil.copytree(CHECKOUT / "grammar", tmp_path / "gpsspy" / "grammar", ignore=binaries)
    shutil.copy(HERE / "outcomes.py", tmp_path)
    monkeypatch.chdir(tmp_path)
    other = subprocess.run(
        [python or sys.executable, "outcomes.py"],
        input=json.dumps(jobs),
        capture_output=True,
        text=True,
        check=False,
    )
    assert other.returncode == 0, other.stderr
    for (text, dialect), theirs in zip(jobs, json.loads(other.stdout), strict=True):
        assert outcome(text, dialect) == theirs, text
