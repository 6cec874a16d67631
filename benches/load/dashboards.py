"""Trucks for many calls, while dashboards are open, one call's report is made and its ship is loaded."""

import itertools
import json
import os
import subprocess
import threading
import time
from argparse import ArgumentParser, Namespace
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

from .client import Client, Endpoint
from .driving import drive, percentile_ms, summary, verdict
from .servers import fresh_host
from .traffic import Call, make_call

BLOCKS_PER_CALL = 2
QUAY_CRANES = 2
# The ship that loads is so many times the size of the others.
LARGE_SHIP = 4
# For the pages to open.
SETTLE_S = 5
TARGET_MS = 100


def add_flags(flags: ArgumentParser) -> None:
    flags.add_argument("--dashboards", type=int, default=20, help="on all kinds of screen")
    flags.add_argument("--calls", type=int, default=20, help=f"each with {BLOCKS_PER_CALL} blocks")
    flags.add_argument("--boxes", type=int, default=200, help="of each call")
    flags.add_argument("--timed", type=int, default=30, help="the last trucks of each call; the others come first")
    flags.add_argument("--rate", type=float, default=10, help="arrivals a second")


def addresses(calls: Sequence[Call], count: int) -> list[str]:
    screens = ["", "calls/{call}", "blocks/{block}", "blocks/{block}/crane", "gate", "calls/{call}/work-list"]
    pairs = zip(itertools.cycle(screens), itertools.cycle(calls), strict=False)
    return [
        screen.format(call=call.name, block=call.body["blocks"][0]) for screen, call in itertools.islice(pairs, count)
    ]


@contextmanager
def open_pages(server: Endpoint, pages: list[str]) -> Iterator[dict[str, int]]:
    """Gives their requests by route, once they are closed. They are niced, since browsers run on other machines."""
    requests: dict[str, int] = {}
    command = ["nice", "node", str(Path(__file__).with_name("pages.mjs")), f"http://127.0.0.1:{server.port}", *pages]
    environment = {**os.environ, "STACKPLAN_KEY": server.key}
    with subprocess.Popen(command, env=environment, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as node:
        time.sleep(SETTLE_S)
        yield requests
        requests.update(json.loads(node.communicate()[0]))


def report_and_load(server: Endpoint, ship: Call) -> None:
    client = Client([server])
    for method, path in (("GET", "report"), ("POST", "load-out")):
        started = time.monotonic()
        client.send(method, f"/calls/{ship.name}/{path}")
        print(f"The {path} of {len(ship.trucks)} boxes took {time.monotonic() - started:.1f} s")


def run(options: Namespace) -> bool:
    sizes = [LARGE_SHIP * options.boxes] + [options.boxes] * (options.calls - 1)
    ship, *calls = (make_call(f"A{n}", boxes, f"{options.seed}/{n}") for n, boxes in enumerate(sizes))
    early = [replace(call, trucks=call.trucks[: -options.timed]) for call in calls]
    timed = [replace(call, trucks=call.trucks[-options.timed :]) for call in calls]
    with fresh_host() as host:
        for call in (ship, *calls):
            call.spread(BLOCKS_PER_CALL, QUAY_CRANES)
            call.register(Client([host]), options.strategy)
        drive(host, [ship, *early], 0)
        Client([host]).send("PUT", f"/calls/{ship.name}/stow-plan", ship.stow_plan())
        with open_pages(host, addresses(calls, options.dashboards)) as requests:
            planner = threading.Thread(target=report_and_load, args=(host, ship), daemon=True)
            planner.start()
            arrivals, seconds = drive(host, timed, options.rate)
            planner.join()
        is_loaded = Client([host]).get(f"/calls/{ship.name}")["status"] == "loaded"
    print(summary(arrivals))
    print(f"The dashboards made {sum(requests.values()) / (seconds + SETTLE_S):.0f} requests a second: {requests}")
    is_served = is_loaded and not any(route.endswith("refused") for route in requests)
    is_prompt = percentile_ms(arrivals, 99) < TARGET_MS and not any(one.search["fallback"] for one in arrivals)
    return verdict(f"no refusal, no fallback, and a truck's p99 under {TARGET_MS} ms", is_served and is_prompt)
