"""The workloads that are queueing networks, in Ciw. Its statistics come from its records."""

from statistics import fmean
from typing import Any

import ciw


def simulate(network: Any) -> Any:
    ciw.seed(1)
    return ciw.Simulation(network)


def mm1(size: int) -> dict[str, float]:
    simulation = simulate(
        ciw.create_network(
            arrival_distributions=[ciw.dists.Exponential(1 / 100)],
            service_distributions=[ciw.dists.Exponential(1 / 80)],
            number_of_servers=[1],
        )
    )
    simulation.simulate_until_max_customers(size)
    records = simulation.get_all_records()
    return {
        "queues/LINE/entries": len(records),
        "queues/LINE/average_time": fmean(record.waiting_time for record in records),
        "facilities/DESK/utilization": simulation.nodes[1].server_utilisation,
    }


class Belt(ciw.routing.NodeRouting):
    """Leads to an inspector who is free, or else onwards."""

    def __init__(self, inspector: int, onwards: int) -> None:
        self.inspector, self.onwards = inspector, onwards

    def next_node(self, part: Any) -> Any:
        inspector = self.simulation.nodes[self.inspector]
        if inspector.number_of_individuals == 0:
            return inspector
        return self.simulation.nodes[self.onwards]


def conveyor(size: int) -> dict[str, float]:
    """Nodes 1 to 3 are the inspectors, and 4 to 6 the stretches of belt before them."""
    # Ciw orders simultaneous events at random, and GPSS frees the inspector first.
    minutes = [whole - 1e-6 for whole in range(3, 22)]
    inspection, belt = ciw.dists.Empirical(minutes), ciw.dists.Deterministic(2)
    leave = [ciw.routing.Leave() for _ in range(3)]
    simulation = simulate(
        ciw.create_network(
            arrival_distributions=[None, None, None, ciw.dists.Deterministic(5), None, None],
            service_distributions=[inspection] * 3 + [belt] * 3,
            number_of_servers=[1] * 3 + [float("inf")] * 3,
            routing=ciw.routing.NetworkRouting([*leave, Belt(1, 5), Belt(2, 6), Belt(3, -1)]),
        )
    )
    # Ciw cannot count only the inspected parts, which are about nine in ten.
    simulation.simulate_until_max_customers(round(size / 0.89))
    inspected = [record for record in simulation.get_all_records() if record.node <= 3]
    return {
        "tables/1/entries": len(inspected),
        "tables/1/mean": fmean(2 * record.node + record.service_time for record in inspected),
        "facilities/1/utilization": simulation.nodes[1].server_utilisation,
        "facilities/3/utilization": simulation.nodes[3].server_utilisation,
    }
