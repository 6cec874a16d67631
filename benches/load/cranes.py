"""One ship loads job by job while the next one's trucks come: the time to list a crane's jobs, to start one and to confirm it."""

import time
from argparse import ArgumentParser, Namespace

from .client import Client, Json
from .driving import Timed, percentile_ms, verdict
from .servers import fresh_host
from .traffic import Call, make_call

TARGET_MS = 50
BATCH = 100
JOBS_A_TRUCK = 4
GAP_BAYS = 4


def add_flags(flags: ArgumentParser) -> None:
    flags.add_argument("--boxes", type=int, default=1000, help="to load, all from one block")
    flags.add_argument("--cranes", type=int, default=3, help="that share the block, or 0 for its own")


def timed(client: Client, times: list[Timed], method: str, path: str, body: Json | None = None) -> Json:
    started = time.monotonic()
    reply = client.send(method, path, body)
    times.append(Timed(time.monotonic() - started, reply.retries, {}))
    return reply.body


def two_ships(client: Client, options: Namespace) -> tuple[Call, Call, list[str | None]]:
    """The first begins to load from block A1. Also gives the names of that block's cranes."""
    ship = make_call("A1", options.boxes, str(options.seed), rows=10, tiers=6)
    following = make_call("A1", options.boxes // JOBS_A_TRUCK, f"{options.seed}/next", week=1)
    ship.layout["bays"] = max(ship.layout["bays"] + 2 * (ship.layout["bays"] // 8), GAP_BAYS * options.cranes)
    following.layout = {**ship.layout, "confirm_jobs": True, "own_crane": not options.cranes, "crane_gap_bays": GAP_BAYS}
    ship.register(client, options.strategy)
    for batch in (ship.trucks[at : at + BATCH] for at in range(0, options.boxes, BATCH)):
        client.arrive({**batch[-1], "containers": [truck["containers"][0] for truck in batch]})
    following.register(client, options.strategy)
    cranes: list[str | None] = [f"RTG{index}" for index in range(options.cranes)]
    for crane in cranes:
        client.send("PUT", f"/cranes/{crane}", {"block": "A1"})
    client.send("PUT", f"/calls/{ship.name}/stow-plan", ship.stow_plan())
    client.send("POST", f"/calls/{ship.name}/load-out", {})
    return ship, following, cranes or [None]


def run(options: Namespace) -> bool:
    times: dict[str, list[Timed]] = {"listings": [], "starts": [], "confirmations": []}
    with fresh_host() as host:
        client = Client([host])
        ship, following, cranes = two_ships(client, options)
        in_hand: dict[str | None, str] = {}
        while True:
            for crane in (crane for crane in cranes if crane not in in_hand):
                path = f"/cranes/{crane}/jobs" if crane else "/blocks/A1/jobs"
                for job in timed(client, times["listings"], "GET", path)["jobs"][:1]:
                    in_hand[crane] = timed(client, times["starts"], "POST", f"/jobs/{job['id']}/start", {"crane": crane})["id"]
            if not in_hand:
                break
            longest = next(iter(in_hand))
            timed(client, times["confirmations"], "POST", f"/jobs/{in_hand.pop(longest)}/done", {"crane": longest})
            if following.trucks and len(times["confirmations"]) % JOBS_A_TRUCK == 0:
                client.arrive(following.trucks.pop(0))
        status = client.get(f"/calls/{ship.name}")["status"]
    for name, own in times.items():
        print(f"{len(own)} {name}, p50 {percentile_ms(own, 50):.0f} ms, p99 {percentile_ms(own, 99):.0f} ms")
    is_quick = max(percentile_ms(own, 99) for own in times.values()) <= TARGET_MS
    return verdict(f"the ship loads, with each p99 within {TARGET_MS} ms", is_quick and status == "loaded")
