"""The same traffic at the gate, without and with dashboards that poll unchanged plans each second."""

import threading
import time
from argparse import ArgumentParser, Namespace
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager

from .client import Client, Endpoint, together
from .driving import drive, percentile_ms, summary, verdict
from .servers import fresh_host
from .traffic import make_call


def add_flags(flags: ArgumentParser) -> None:
    flags.add_argument("--pollers", type=int, default=200, help="each with a connection of its own")
    flags.add_argument("--blocks", type=int, default=5, help="that receive")
    flags.add_argument("--boxes", type=int, default=200, help="in each block")
    flags.add_argument("--rate", type=float, default=20, help="arrivals a second")


@contextmanager
def polling(server: Endpoint, path: str, pollers: int) -> Iterator[list[int]]:
    """Gives the statuses of the polls."""
    statuses: list[int] = []
    held = {"If-None-Match": Client([server]).send("GET", path).etag}
    started, done = time.monotonic(), threading.Event()

    def poll(index: int) -> None:
        client, due = Client([server]), started + index / pollers
        while not done.wait(max(0, due - time.monotonic())):
            statuses.append(client.send("GET", path, headers=held).status)
            due += 1

    crowd = threading.Thread(target=together, args=(poll, range(pollers)), daemon=True)
    crowd.start()
    try:
        yield statuses
    finally:
        done.set()
    crowd.join()


def run(options: Namespace) -> bool:
    p99_ms = []
    for pollers in (0, options.pollers):
        watched, *calls = (make_call(f"A{n}", options.boxes, f"{options.seed}/{n}") for n in range(options.blocks + 1))
        with fresh_host() as host:
            for call in (watched, *calls):
                call.register(Client([host]), options.strategy)
            with polling(host, f"/blocks/{watched.block}/plan", pollers) as statuses:
                arrivals, seconds = drive(host, calls, options.rate)
        p99_ms.append(percentile_ms(arrivals, 99))
        print(f"{pollers} dashboards: {summary(arrivals)}")
    print(f"{len(statuses) / seconds:.0f} polls a second, {Counter(statuses)[304]} of {len(statuses)} answered 304")
    print(f"The gate's p99 is {p99_ms[1] / p99_ms[0]:.2f} times what it is without them")
    return verdict("dashboards do not double the gate's p99", p99_ms[1] < 2 * p99_ms[0])
