"""One ship loads job by job while the next one's trucks come: the time to list a crane's jobs and to confirm one."""

import time
from argparse import ArgumentParser, Namespace

from .client import Client, Json
from .driving import Timed, percentile_ms, verdict
from .servers import fresh_host
from .traffic import make_call

TARGET_MS = 50
BATCH = 100
JOBS_A_TRUCK = 4


def add_flags(flags: ArgumentParser) -> None:
    flags.add_argument("--boxes", type=int, default=1000, help="to load, all from one block")


def timed(client: Client, times: list[Timed], method: str, path: str, body: Json | None = None) -> Json:
    started = time.monotonic()
    reply = client.send(method, path, body)
    times.append(Timed(time.monotonic() - started, reply.retries, {}))
    return reply.body


def run(options: Namespace) -> bool:
    ship = make_call("A1", options.boxes, str(options.seed), rows=10, tiers=6)
    following = make_call("A1", options.boxes // JOBS_A_TRUCK, f"{options.seed}/next", week=1)
    ship.layout["bays"] += 2 * (ship.layout["bays"] // 8)
    following.layout = {**ship.layout, "confirm_jobs": True}
    listings: list[Timed] = []
    confirmations: list[Timed] = []
    with fresh_host() as host:
        client = Client([host])
        ship.register(client, options.strategy)
        for batch in (ship.trucks[at : at + BATCH] for at in range(0, options.boxes, BATCH)):
            client.arrive({**batch[-1], "containers": [truck["containers"][0] for truck in batch]})
        following.register(client, options.strategy)
        client.send("PUT", f"/calls/{ship.name}/stow-plan", ship.stow_plan())
        client.send("POST", f"/calls/{ship.name}/load-out", {})
        while jobs := timed(client, listings, "GET", "/blocks/A1/jobs")["jobs"]:
            timed(client, confirmations, "POST", f"/jobs/{jobs[0]['id']}/done", {})
            if following.trucks and len(confirmations) % JOBS_A_TRUCK == 0:
                client.arrive(following.trucks.pop(0))
        status = client.get(f"/calls/{ship.name}")["status"]
    for name, times in [("listings", listings), ("confirmations", confirmations)]:
        print(f"{len(times)} {name}, p50 {percentile_ms(times, 50):.0f} ms, p99 {percentile_ms(times, 99):.0f} ms")
    is_quick = max(percentile_ms(listings, 99), percentile_ms(confirmations, 99)) <= TARGET_MS
    return verdict(f"the ship loads, with each p99 within {TARGET_MS} ms", is_quick and status == "loaded")
