"""The future events chain against a sorted list, at sizes where it divides into periods."""

import random
from bisect import insort

import pytest

from gpsspy.engine.scanning import ScanningScheduler

DELAYS = {
    "spread": lambda r: r.uniform(0, 1000),
    "ties": lambda r: float(r.randrange(4)),
    "whole": lambda r: float(r.randrange(300)),
    "every scale": lambda r: 10.0 ** r.uniform(-9, 30),
}


@pytest.mark.parametrize("delays", DELAYS)
def test_events_come_in_order_of_time_then_of_scheduling(delays):
    r = random.Random(1)
    scheduler = ScanningScheduler(10**6)
    expected, now = [], 0.0
    for step in range(16_000):
        growing = step // 4000 % 2 == 0
        if not expected or r.random() < (0.8 if growing else 0.15):
            xact = scheduler.population.create(0.0, scheduler.nobody.parameters.layout)
            scheduler.fec.add(xact, now + DELAYS[delays](r))
            insort(expected, (xact.time, step, xact))
        elif r.random() < 0.3:
            xact = expected.pop(r.randrange(len(expected)))[2]
            scheduler.fec.cancel(xact)
            scheduler.population.destroy(xact, scheduler)
        else:
            now, _, xact = expected.pop(0)
            assert (scheduler.fec.next_time(), scheduler.fec.pop()) == (now, xact)
            scheduler.population.destroy(xact, scheduler)
        assert scheduler.fec.size() == len(expected)
        if step % 1000 == 0:
            assert scheduler.fec.members() == [event[2] for event in expected]
