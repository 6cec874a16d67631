"""A whole yard of imports and exports, whose calls name no blocks: a list, discharges, pick-ups, trucks and restacks."""

import itertools
import math
import random
import time
from argparse import ArgumentParser, Namespace
from collections.abc import Callable
from functools import partial

from .client import Client, Json
from .driving import verdict
from .imports import discharge, import_boxes, pick_up, stamp
from .servers import fresh_host
from .traffic import PORTS, make_call, new_number

ROWS = 6
TIERS = 5
FILL = 0.7
IMPORT_SHARE = 0.6
# Of the calls whose exports are in the yard already.
BLOCKS_A_CALL = 3
PAST_VISITS = 20_000
RESTACKED_BLOCKS = 3
# For a yard of up to so many blocks. A larger one may take twice as long.
SMALL_YARD = 12
TARGETS_MS = {50: 25, 99: 100}
LIST_S = 5
RESTACK_S = 2
TARGET_MB = 500


def add_flags(flags: ArgumentParser) -> None:
    flags.add_argument("--blocks", type=int, default=60, help="in the yard")
    flags.add_argument("--boxes", type=int, default=40_000, help="that stand in it at first, all of 40 ft")
    flags.add_argument("--listed", type=int, default=3000, help="in the discharge list")
    flags.add_argument("--timed", type=int, default=400, help="discharges, and as many pick-ups and trucks")


def seconds(action: Callable[[], object]) -> float:
    started = time.monotonic()
    action()
    return time.monotonic() - started


def past_visits(chance: random.Random) -> list[Json]:
    visits = []
    for box in itertools.islice(import_boxes(chance, "PAST"), PAST_VISITS):
        came = chance.uniform(-1200, -500)
        stay = min(400, chance.lognormvariate(4, 0.7))
        visits.append({"customer": box["customer"], "discharged_at": stamp(came), "left_at": stamp(came + stay)})
    return visits


def fill(client: Client, options: Namespace, chance: random.Random) -> list[Json]:
    """Makes the blocks with their stock, and gives the imports among it."""
    each = math.ceil(options.boxes / options.blocks)
    pairs = math.ceil(each / FILL / (ROWS * TIERS))
    costs = {"bay_s": 3.5, "start_s": 40, "loading_weight": 2, "idle_weight": 0.3}
    layout = {"bays": 2 * pairs, "rows": ROWS, "tiers": TIERS, "costs": costs, "strategy": options.strategy}
    blocks = [f"Y{index:02}" for index in range(options.blocks)]
    for block in blocks:
        client.send("PUT", f"/blocks/{block}", {**layout, "one_length_per_bay": True})
    for_exports = blocks[: round((1 - IMPORT_SHARE) * len(blocks))]
    calls = {}
    for first in range(0, len(for_exports), BLOCKS_A_CALL):
        own = for_exports[first : first + BLOCKS_A_CALL]
        ship = {"vessel": "LOADER", "voyage": own[0], "departs_at": stamp(30 + 6 * first), "ports": PORTS}
        client.send("PUT", f"/calls/{own[0]}", {**ship, "blocks": own})
        calls |= dict.fromkeys(own, own[0])
    coming = import_boxes(chance, "HERE")
    imports = []
    for block in blocks:
        # Export blocks are filled from one end, and import blocks evenly.
        height = TIERS if block in calls else TIERS - 1
        slots = itertools.product(range(1, 2 * pairs, 2), range(1, ROWS + 1), range(1, height + 1))
        stock = []
        for bay, row, tier in itertools.islice(slots, each):
            export = {"length_ft": 40, "call": calls.get(block), "port": PORTS[bay % len(PORTS)], "weight_kg": 20_000}
            box = {**export, "number": new_number()} if block in calls else {**next(coming), "in_at": stamp(-bay)}
            stock.append({**box, "bay": bay, "row": row, "tier": tier})
        client.send("POST", f"/blocks/{block}/stock", {"containers": stock})
        imports += [] if block in calls else stock
    return imports


def run(options: Namespace) -> bool:
    chance = random.Random(options.seed)
    waits: dict[str, list[float]] = {"A discharge": [], "A pick-up": [], "A truck with an export": []}
    with fresh_host() as host:
        client = Client([host])
        here = fill(client, options, chance)
        client.send("POST", "/visits", {"visits": past_visits(chance)})
        call = make_call("NEW", options.timed, str(options.seed))
        register_s = seconds(lambda: client.send("PUT", f"/calls/{call.name}", {**call.body, "blocks": None}))
        client.send("PUT", "/calls/IN", {"vessel": "INBOUND", "voyage": "1", "departs_at": stamp(24), "quay_cranes": 4})
        listed = list(itertools.islice(import_boxes(chance, "NEW"), options.listed))
        list_s = seconds(lambda: client.send("PUT", "/calls/IN/discharge-list", {"containers": listed}))
        turns = zip(listed, chance.sample(here, options.timed), call.trucks, strict=False)
        for turn, (aboard, ashore, truck) in enumerate(turns):
            hours = 24 * turn / options.timed
            actions = [partial(discharge, client, "IN", aboard, hours), partial(pick_up, client, ashore, hours)]
            for own, action in zip(waits.values(), [*actions, partial(client.arrive, truck)], strict=True):
                own.append(seconds(action))
        inbound = client.get("/calls/IN")["blocks"]
        restack = partial(client.send, "POST", body={"budget_s": 3600, "at": stamp(28)})
        restack_s = max(seconds(partial(restack, f"/blocks/{block}/restack")) for block in inbound[:RESTACKED_BLOCKS])
        outbound = client.get(f"/calls/{call.name}")["blocks"]
        peak_mb = host.peak_mib() * 2**20 / 10**6
    print(f"A call got {len(outbound)} blocks and its plan in {register_s:.1f} s, and a discharge got {len(inbound)}")
    print(f"A list of {options.listed} boxes took {list_s:.1f} s, and the slowest restack {restack_s:.2f} s")
    slack = 1 if options.blocks <= SMALL_YARD else 2
    is_met = list_s <= slack * LIST_S and restack_s <= slack * RESTACK_S and peak_mb < TARGET_MB
    for name, own in waits.items():
        taken_ms = {percent: 1000 * sorted(own)[math.ceil(len(own) * percent / 100) - 1] for percent in TARGETS_MS}
        print(f"{name}: p50 {taken_ms[50]:.0f} ms, p99 {taken_ms[99]:.0f} ms")
        is_met &= all(taken_ms[percent] <= slack * most for percent, most in TARGETS_MS.items())
    print(f"Peak memory was {peak_mb:.0f} MB")
    return verdict(f"p50 is at most {slack * TARGETS_MS[50]} ms and p99 {slack * TARGETS_MS[99]} ms", is_met)
