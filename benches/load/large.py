"""One very large call in one block or many: the slowest arrival, from empty to full, and peak memory."""

import math
import time
from argparse import ArgumentParser, Namespace

from .client import Client
from .driving import Timed, percentile_ms, summary, timed_arrival, verdict
from .servers import fresh_host
from .traffic import make_call

STAGES = 4
# The boxes between the timed trucks come in batches, which keeps the run short.
BATCH = 100
# One block takes a whole batch, so small blocks need small ones.
SMALL_BATCH = 8
QUAY_CRANES = 5
TARGET_MS = 1000
TARGET_MB = 500


def add_flags(flags: ArgumentParser) -> None:
    flags.add_argument("--boxes", type=int, default=4000, help="booked")
    flags.add_argument("--blocks", type=int, default=1, help="that it is spread over")
    flags.add_argument("--by-port", action="store_true", help="load strictly by port, not by a stow plan")
    flags.add_argument("--singles", type=int, default=25, help=f"trucks timed at each end of each of {STAGES} stages")


def run(options: Namespace) -> bool:
    call = make_call("A1", options.boxes, str(options.seed), rows=10, tiers=6)
    call.spread(options.blocks, QUAY_CRANES)
    call.body["loading_order"] = "by_port" if options.by_port else "stow_plan"
    batch_size = BATCH if options.blocks == 1 else SMALL_BATCH
    singles: list[Timed] = []
    batches: list[Timed] = []
    with fresh_host() as host:
        client, started = Client([host]), time.monotonic()
        call.register(client, options.strategy)
        print(f"{options.boxes} boxes booked and planned in {time.monotonic() - started:.1f} s, in {call.layout}")
        size = math.ceil(options.boxes / STAGES)
        for first in range(0, options.boxes, size):
            stage = call.trucks[first : first + size]
            head, rest = stage[: options.singles], stage[options.singles :]
            middle, tail = rest[: -options.singles], rest[-options.singles :]
            timed = [timed_arrival(client, truck) for truck in head]
            for batch in (middle[at : at + batch_size] for at in range(0, len(middle), batch_size)):
                boxes = [truck["containers"][0] for truck in batch]
                batches.append(timed_arrival(client, {**batch[-1], "containers": boxes}))
            timed += [timed_arrival(client, truck) for truck in tail]
            print(f"Up to {first + len(stage)} boxes: {summary(timed)}")
            singles += timed
        if batches:
            print(f"Batches of up to {batch_size}: {summary(batches)}")
        print(f"All trucks: {summary(singles)}")
        if not options.by_port:
            client.send("PUT", f"/calls/{call.name}/stow-plan", call.stow_plan())
        started = time.monotonic()
        relocations = client.send("POST", f"/calls/{call.name}/load-out", {}).body["relocations"]
        print(f"Loaded out in {time.monotonic() - started:.1f} s, with {relocations} relocations")
        slowest_ms, peak_mb = percentile_ms(singles, 100), host.peak_mib() * 2**20 / 10**6
    print(f"The slowest truck took {slowest_ms:.0f} ms, and peak memory was {peak_mb:.0f} MB")
    is_met = slowest_ms < TARGET_MS and peak_mb < TARGET_MB
    return verdict(f"every truck is answered in under {TARGET_MS} ms, in under {TARGET_MB} MB", is_met)
