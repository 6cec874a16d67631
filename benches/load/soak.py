"""Calls are booked, received and loaded out, week after week: memory and latency over time."""

import itertools
import math
import threading
import time
from argparse import ArgumentParser, Namespace

from .client import Client, together
from .driving import Timed, percentile_ms, timed_arrival, verdict
from .servers import Host, fresh_host
from .traffic import make_call

STAGES = 10
# Pools, threads and the remembered history all fill early, so growth is judged on the second half.
FLAT_GROWTH = 1.1


def add_flags(flags: ArgumentParser) -> None:
    flags.add_argument("--arrivals", type=int, default=100_000, help="in all, rounded up to whole calls")
    flags.add_argument("--boxes", type=int, default=100, help="in each call")
    flags.add_argument("--gates", type=int, default=4, help="each with a block and a service of its own")
    flags.set_defaults(strategy="best_fit")


class Gauge:
    """Prints a row for each stage of the run."""

    def __init__(self, host: Host, arrivals: int) -> None:
        self.host, self.stage_size, self.lock = host, max(1, arrivals // STAGES), threading.Lock()
        self.began = time.monotonic()
        self.stage: list[Timed] = []
        self.resident_mib: list[float] = []
        print("arrivals  a second  p50 ms  p99 ms  resident MiB  database MiB")

    def add(self, arrival: Timed) -> None:
        with self.lock:
            self.stage.append(arrival)
            if len(self.stage) < self.stage_size:
                return
            self.resident_mib.append(self.host.resident_mib())
            rate = self.stage_size / (time.monotonic() - self.began)
            print(
                f"{self.stage_size * len(self.resident_mib):8} {rate:9.0f} {percentile_ms(self.stage, 50):7.0f} "
                f"{percentile_ms(self.stage, 99):7.0f} {self.resident_mib[-1]:13.1f} {self.host.data_mib():13.0f}"
            )
            self.stage, self.began = [], time.monotonic()


def run(options: Namespace) -> bool:
    calls, taken = math.ceil(options.arrivals / options.boxes), itertools.count()
    with fresh_host() as host:
        gauge = Gauge(host, calls * options.boxes)

        def gate(index: int) -> None:
            client, weeks = Client([host]), itertools.count()
            while (serial := next(taken)) < calls:
                call = make_call(f"A{index}", options.boxes, f"{options.seed}/{serial}", next(weeks))
                call.register(client, options.strategy)
                for truck in call.trucks:
                    gauge.add(timed_arrival(client, truck))
                client.send("POST", f"/calls/{call.name}/load-out", {})

        together(gate, range(options.gates))
        print(f"{calls} load-outs, peak memory {host.peak_mib():.1f} MiB")
    half = len(gauge.resident_mib) // 2
    growth = max(gauge.resident_mib[half:]) / max(gauge.resident_mib[:half])
    print(f"Memory in the second half reached {growth:.2f} times that of the first")
    return verdict(f"memory is flat, to within {FLAT_GROWTH - 1:.0%}", growth <= FLAT_GROWTH)
