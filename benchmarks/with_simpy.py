"""The workloads in SimPy: a process for each customer, and the statistics that GPSS keeps."""

import random
from collections.abc import Callable, Generator
from itertools import count
from math import ceil
from typing import Any

import simpy

Figures = dict[str, float]
Steps = Generator[simpy.Event, Any, None]


class Model(simpy.Environment):
    """Runs until `terminate` has been called `size` times."""

    def __init__(self, size: int) -> None:
        super().__init__()
        random.seed(1)
        self.left = size
        self.done = self.event()

    def generate(self, interval: Callable[[], float], customer: Callable[[], Steps]) -> None:
        def source() -> Steps:
            while True:
                yield self.timeout(interval())
                self.process(customer())

        self.process(source())

    def terminate(self) -> None:
        self.left -= 1
        if self.left == 0:
            self.done.succeed()


class Level:
    """The statistics of a queue, a facility or a storage."""

    def __init__(self) -> None:
        self.entries = self.zero_entries = self.current = self.maximum = 0
        self.area = 0.0  # times of leaving, less times of entering

    def enter(self, now: float) -> float:
        self.entries += 1
        self.current += 1
        if self.current > self.maximum:
            self.maximum = self.current
        self.area -= now
        return now

    def leave(self, now: float, entered: float = -1.0) -> None:
        self.current -= 1
        self.area += now
        if now == entered:
            self.zero_entries += 1

    def figures(self, path: str, now: float) -> Figures:
        area = self.area + self.current * now
        return {
            f"{path}/entries": self.entries,
            f"{path}/current": self.current,
            f"{path}/maximum": self.maximum,
            f"{path}/average_contents": area / now,
            f"{path}/utilization": area / now,
            f"{path}/average_time": area / max(self.entries, 1),
        }


class Table:
    def __init__(self, first: float, width: float, classes: int) -> None:
        self.first, self.width, self.last = first, width, classes - 1
        self.counts = [0] * classes
        self.sum = self.squares = 0.0

    def tabulate(self, value: float) -> None:
        self.sum += value
        self.squares += value * value
        self.counts[min(max(ceil((value - self.first) / self.width), 0), self.last)] += 1

    def figures(self, path: str) -> Figures:
        entries = sum(self.counts)
        return {f"{path}/entries": entries, f"{path}/mean": self.sum / entries}


def mm1(size: int) -> Figures:
    env = Model(size)
    desk, line, busy = simpy.Resource(env), Level(), Level()

    def customer() -> Steps:
        arrived = line.enter(env.now)
        with desk.request() as turn:
            yield turn
            line.leave(busy.enter(env.now), arrived)
            yield env.timeout(random.expovariate(1 / 80))
            busy.leave(env.now)
        env.terminate()

    env.generate(lambda: random.expovariate(1 / 100), customer)
    env.run(env.done)
    return line.figures("queues/LINE", env.now) | busy.figures("facilities/DESK", env.now)


def conveyor(size: int) -> Figures:
    env = Model(size)
    stations = [(simpy.Resource(env), Level()) for _ in range(3)]
    transit = Table(5, 5, 10)

    def part() -> Steps:
        arrived = env.now
        for inspector, busy in stations:
            yield env.timeout(2)
            if inspector.count == 0:
                with inspector.request() as turn:
                    yield turn
                    busy.enter(env.now)
                    yield env.timeout(random.randint(3, 21))
                    busy.leave(env.now)
                transit.tabulate(env.now - arrived)
                env.terminate()
                return

    env.generate(lambda: 5, part)
    env.run(env.done)
    figures = transit.figures("tables/1")
    for number, (_, busy) in enumerate(stations, 1):
        figures |= busy.figures(f"facilities/{number}", env.now)
    return figures


def jobshop(size: int) -> Figures:
    env = Model(size)
    routes = ((3, 1, 2, 5), (4, 1, 3), (2, 5, 1, 4, 3))
    base = {1: 50, 2: 120, 3: 50, 4: 80, 5: 120}
    machines = {number: (simpy.PreemptiveResource(env), Level(), Level()) for number in base}
    flow = Table(200, 200, 20)
    repair_first, interrupted_next = -2, -1

    def job() -> Steps:
        arrived = env.now
        for number in random.choices(routes, cum_weights=(0.3, 0.8, 1))[0]:
            machine, line, busy = machines[number]
            priority = base[number] + random.randrange(40)
            work = float(priority)
            joined = line.enter(env.now)
            while work > 0:
                with machine.request(priority, preempt=False) as turn:
                    yield turn
                    began = busy.enter(env.now)
                    if priority != interrupted_next:
                        line.leave(began, joined)
                    try:
                        yield env.timeout(work)
                        work = 0
                    except simpy.Interrupt:
                        work -= env.now - began
                        priority = interrupted_next
                    busy.leave(env.now)
        flow.tabulate(env.now - arrived)
        env.terminate()

    def breakdown() -> Steps:
        machine, _, busy = machines[random.randint(1, 5)]
        with machine.request(repair_first) as turn:
            yield turn
            busy.enter(env.now)
            yield env.timeout(random.uniform(50, 150))
            busy.leave(env.now)

    env.generate(lambda: random.expovariate(1 / 100), job)
    env.generate(lambda: random.expovariate(1 / 500), breakdown)
    env.run(env.done)
    return flow.figures("tables/FLOW") | machines[1][2].figures("facilities/1", env.now)


def storage(size: int) -> Figures:
    """A Container, since a Resource searches the list of its 100,000 users at each release."""
    env = Model(size)
    places, park = simpy.Container(env, 200_000, init=200_000), Level()

    def customer() -> Steps:
        yield places.get(1)
        park.enter(env.now)
        yield env.timeout(random.uniform(50_000, 150_000))
        places.put(1)
        park.leave(env.now)
        env.terminate()

    env.generate(lambda: random.uniform(0, 2), customer)
    env.run(env.done)
    return park.figures("storages/PARK", env.now)


def overload(size: int) -> Figures:
    """Customers are items in a PriorityStore: a PriorityResource sorts at every request."""
    env = Model(size)
    waiting, line, busy = simpy.PriorityStore(env), Level(), Level()

    def source() -> Steps:
        for number in count():
            yield env.timeout(random.uniform(0, 2))
            waiting.put((-random.randint(1, 5), number, line.enter(env.now)))

    def server() -> Steps:
        while True:
            _, _, arrived = yield waiting.get()
            line.leave(busy.enter(env.now), arrived)
            yield env.timeout(random.uniform(1, 5))
            busy.leave(env.now)
            env.terminate()

    env.process(source())
    env.process(server())
    env.run(env.done)
    return line.figures("queues/LINE", env.now)


def gate(size: int) -> Figures:
    env = Model(size)
    opened, line = env.event(), Level()

    def customer() -> Steps:
        arrived = line.enter(env.now)
        if not opened.triggered:
            yield opened
        line.leave(env.now, arrived)
        yield env.timeout(random.uniform(3, 7))
        env.terminate()

    def doorkeeper() -> Steps:
        nonlocal opened
        while True:
            yield env.timeout(4500)
            opened.succeed()
            yield env.timeout(500)
            opened = env.event()

    env.generate(lambda: random.uniform(0, 2), customer)
    env.process(doorkeeper())
    env.run(env.done)
    return line.figures("queues/LINE", env.now)


def test(size: int) -> Figures:
    """A Container wakes only those that it can serve, where a TEST has every waiter try again."""
    env = Model(size)
    stock, line = simpy.Container(env), Level()

    def customer() -> Steps:
        while True:
            yield env.timeout(random.uniform(100, 900))
            arrived = line.enter(env.now)
            yield stock.get(1)
            line.leave(env.now, arrived)

    def delivery() -> Steps:
        yield stock.put(500)
        env.terminate()

    for _ in range(3000):
        env.process(customer())
    env.generate(lambda: 500, delivery)
    env.run(env.done)
    return line.figures("queues/LINE", env.now)
