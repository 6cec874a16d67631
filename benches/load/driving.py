"""Sending calls' trucks at a rate, and summing up how they fared."""

import math
import random
import statistics
import time
from collections.abc import Sequence
from dataclasses import dataclass

from .client import Client, Endpoint, Json, together
from .traffic import Call


@dataclass
class Timed:
    seconds: float
    retries: int
    search: Json


def timed_arrival(client: Client, truck: Json, due: float | None = None) -> Timed:
    """Counts from when the truck was due, so that a slow answer also charges those that it holds up."""
    due = due or time.monotonic()
    time.sleep(max(0, due - time.monotonic()))
    reply = client.arrive(truck)
    return Timed(time.monotonic() - due, reply.retries, reply.body["search"])


def drive(server: Endpoint, calls: Sequence[Call], rate: float) -> tuple[list[Timed], float]:
    """Sends each call's trucks in order, at random instants or with rate 0 flat out. Also gives the seconds taken."""
    started, total = time.monotonic(), sum(len(call.trucks) for call in calls)

    def lane(pair: tuple[int, Call]) -> list[Timed]:
        chance, trucks, client = random.Random(pair[0]), pair[1].trucks, Client([server])
        if not rate:
            return [timed_arrival(client, truck) for truck in trucks]
        dues = sorted(started + chance.uniform(0, total / rate) for _ in trucks)
        return [timed_arrival(client, truck, due) for truck, due in zip(trucks, dues, strict=True)]

    arrivals = [arrival for lane_arrivals in together(lane, enumerate(calls)) for arrival in lane_arrivals]
    return arrivals, time.monotonic() - started


def percentile_ms(arrivals: Sequence[Timed], percent: float) -> float:
    return 1000 * sorted(arrival.seconds for arrival in arrivals)[math.ceil(len(arrivals) * percent / 100) - 1]


def summary(arrivals: Sequence[Timed]) -> str:
    p50, p99, slowest = (percentile_ms(arrivals, percent) for percent in (50, 99, 100))
    effort = statistics.fmean(arrival.search["effort"] for arrival in arrivals)
    capped, fallbacks = (sum(arrival.search[flag] for arrival in arrivals) for flag in ("capped", "fallback"))
    retries = sum(arrival.retries for arrival in arrivals)
    return (
        f"{len(arrivals)} arrivals, p50 {p50:.0f} ms, p99 {p99:.0f} ms, slowest {slowest:.0f} ms, "
        f"mean effort {effort:.2f}, {capped} capped, {fallbacks} fallbacks, {retries} retries"
    )


def verdict(target: str, is_met: bool) -> bool:
    print(f"{'Met' if is_met else 'MISSED'}: {target}.")
    return is_met
