"""Workloads in cimba, which compiles its models with Numba.

As in its own queue example, a customer is only an item or a scheduled event, which is cimba's
fast way. The conveyor alone spawns a process for each part, because a part chooses its own route.
"""

from math import ceil
from typing import Any

import cimba as cb


class Counted(cb.Model):
    size: cb.Param[int] = 1
    finished: int = 0

    @cb.function
    def terminate(self) -> None:
        self.finished += 1
        if self.finished == self.size:
            cb.end_trial()


class SingleServer(Counted):
    line: cb.Container
    arrived: int = 0
    zero_entries: int = 0
    serving: bool = False
    busy: float = 0.0
    entries: cb.Output[float]
    wait: cb.Output[float]
    utilization: cb.Output[float]

    @cb.process
    def arrivals(self) -> None:
        while True:
            cb.hold(cb.random.exponential(100.0))
            self.arrived += 1
            if not self.serving:
                self.zero_entries += 1
            self.line.put(1)

    @cb.process
    def server(self) -> None:
        while True:
            self.line.get(1)
            self.serving = True
            service = cb.random.exponential(80.0)
            cb.hold(service)
            self.serving = False
            self.busy += service
            self.terminate()

    @cb.on_end
    def measure(self) -> None:
        self.entries = self.arrived
        self.wait = self.line.mean_level() * cb.now() / self.arrived
        self.utilization = self.busy / cb.now()


class Conveyor(Counted):
    free_at: cb.Array[float] = cb.Array(3)
    busy: cb.Array[float] = cb.Array(3)
    classes: cb.Array[int] = cb.Array(10)
    transit: cb.Dataset
    entries: cb.Output[float]
    mean: cb.Output[float]
    first: cb.Output[float]
    third: cb.Output[float]

    @cb.process
    def arrivals(self) -> None:
        while True:
            cb.hold(5.0)
            cb.spawn(Part, shop=self)

    @cb.on_end
    def measure(self) -> None:
        self.entries = self.transit.sample_count()
        self.mean = self.transit.sample_mean()
        self.first = self.busy[0] / cb.now()
        self.third = self.busy[2] / cb.now()


class Part(cb.Model):
    shop: cb.Ref[Conveyor]

    @cb.process
    def ride(self) -> None:
        shop, arrived = self.shop, cb.now()
        for station in range(3):
            cb.hold(2.0)
            if shop.free_at[station] <= cb.now():
                minutes = float(cb.random.dice(3, 21))
                shop.free_at[station] = cb.now() + minutes
                cb.hold(minutes)
                shop.busy[station] += minutes
                shop.transit.record(cb.now() - arrived)
                shop.classes[min(ceil((cb.now() - arrived) / 5) - 1, 9)] += 1
                shop.terminate()
                break
        cb.release(self)


class Park(Counted):
    inside: cb.Container
    entries: cb.Output[float]
    current: cb.Output[float]
    contents: cb.Output[float]

    @cb.process
    def arrivals(self) -> None:
        while True:
            cb.hold(cb.random.uniform(0.0, 2.0))
            self.inside.put(1)
            cb.schedule(self.leave, cb.random.uniform(50_000.0, 150_000.0))

    @cb.event
    def leave(self) -> None:
        self.inside.get(1)
        self.terminate()

    @cb.on_end
    def measure(self) -> None:
        self.current = self.inside.level()
        self.entries = self.finished + self.inside.level()
        self.contents = self.inside.mean_level()


class Overloaded(Counted):
    waiting: cb.PriorityStore[float]
    arrived: int = 0
    zero_entries: int = 0
    area: float = 0.0
    entries: cb.Output[float]
    current: cb.Output[float]
    contents: cb.Output[float]

    @cb.process
    def arrivals(self) -> None:
        while True:
            cb.hold(cb.random.uniform(0.0, 2.0))
            self.arrived += 1
            self.area -= cb.now()
            self.waiting.put(cb.now(), cb.random.dice(1, 5))

    @cb.process
    def server(self) -> None:
        while True:
            if self.waiting.get() == cb.now():
                self.zero_entries += 1
            self.area += cb.now()
            cb.hold(cb.random.uniform(1.0, 5.0))
            self.terminate()

    @cb.on_end
    def measure(self) -> None:
        self.entries = self.arrived
        self.current = self.arrived - self.finished
        self.contents = self.area / cb.now() + self.arrived - self.finished


def simulate(model: Any, size: int, **paths: str) -> dict[str, float]:
    model.size = size
    results = cb.Experiment(model, seed=1).run(workers=1, on_failure="raise")[model]
    return {path: float(getattr(results, output)[0, 0]) for output, path in paths.items()}


def mm1(size: int) -> dict[str, float]:
    return simulate(
        SingleServer(),
        size,
        entries="queues/LINE/entries",
        wait="queues/LINE/average_time",
        utilization="facilities/DESK/utilization",
    )


def conveyor(size: int) -> dict[str, float]:
    return simulate(
        Conveyor(),
        size,
        entries="tables/1/entries",
        mean="tables/1/mean",
        first="facilities/1/utilization",
        third="facilities/3/utilization",
    )


def storage(size: int) -> dict[str, float]:
    return simulate(
        Park(),
        size,
        entries="storages/PARK/entries",
        current="storages/PARK/current",
        contents="storages/PARK/average_contents",
    )


def overload(size: int) -> dict[str, float]:
    return simulate(
        Overloaded(),
        size,
        entries="queues/LINE/entries",
        current="queues/LINE/current",
        contents="queues/LINE/average_contents",
    )
