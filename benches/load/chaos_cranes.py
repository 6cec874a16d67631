"""Three cranes load a ship on two replicas while those and Postgres are killed. Each also tries to take the others' jobs."""

import itertools
import random
import threading
import time
from argparse import ArgumentParser, Namespace
from collections import Counter
from contextlib import closing

from .chaos import events, killing
from .client import Client, Json, Refused, together
from .cranes import GAP_BAYS, two_ships
from .driving import verdict
from .servers import fresh_host

PAUSE_S = 0.05
# The share of its turns in which a crane goes for another's first job.
POACHING = 0.4


def add_flags(flags: ArgumentParser) -> None:
    flags.add_argument("--boxes", type=int, default=400, help="to load, all from one block")
    flags.add_argument("--cranes", type=int, default=3, help="that share the block")
    flags.add_argument("--kills", type=int, default=100, help="at least; the cranes are paced to last that long")
    flags.add_argument("--kill-every", type=float, default=1.0, help="seconds")


def too_near(started: list[tuple[str, Json]], feed: list[Json], bays: dict[str, int]) -> int:
    """Replays the feed, in which a crane takes up all the bays of its job from its start to its end."""
    stops = {job["id"]: [job[end]["bay"] for end in ("from", "to") if end in job] for _, job in started}
    taken = {crane: [bay] for crane, bay in bays.items()}
    breaches = 0
    for event in feed:
        crane = event["detail"].get("crane")
        if event["kind"] == "job.started":
            taken[crane] += stops[event["detail"]["job"]]
            breaches += any(min(right) - max(left) < GAP_BAYS for left, right in itertools.pairwise(sorted(taken.values())))
        elif event["kind"] == "job.done":
            taken[crane] = taken[crane][-1:]
    return breaches


def run(options: Namespace) -> bool:
    started: list[tuple[str, Json]] = []
    refusals: list[Refused] = []
    is_loaded = threading.Event()
    lift_s = options.kills * options.kill_every * 1.2 / options.boxes
    with fresh_host() as host, closing(host.replica()) as first, closing(host.replica()) as second:
        auditor = Client([host])
        ship, _, _ = two_ships(auditor, options)
        bays = {crane["id"]: crane["bay"] for crane in auditor.get("/cranes")["cranes"]}

        def drive(crane: str) -> None:
            client = Client([first, second])
            chance = random.Random(f"{options.seed}/{crane}")
            while not is_loaded.is_set():
                whose = chance.choice(list(bays)) if chance.random() < POACHING else crane
                for job in client.get(f"/cranes/{whose}/jobs")["jobs"][:1]:
                    try:
                        started.append((crane, client.send("POST", f"/jobs/{job['id']}/start", {"crane": crane}).body))
                    except Refused as refusal:
                        if not any(f"got {status}" in str(refusal) for status in (404, 409)):
                            raise
                        refusals.append(refusal)
                        continue
                    time.sleep(lift_s * chance.uniform(1, 2))
                    client.send("POST", f"/jobs/{job['id']}/done", {"crane": crane})
                time.sleep(PAUSE_S)
                if client.get(f"/calls/{ship.name}")["status"] == "loaded":
                    is_loaded.set()

        with killing(host, [first, second], options.kill_every) as kills:
            together(drive, bays)
        feed = list(events(auditor))
    in_feed = {kind: Counter(one["detail"]["job"] for one in feed if one["kind"] == kind) for kind in ("job.started", "job.done")}
    answered = Counter(job["id"] for _, job in started)
    faults = {
        "jobs that two cranes were given": answered.total() - len(answered),
        "starts and ends that the feed has too often or too seldom": sum((own - answered).total() + (answered - own).total() for own in in_feed.values()),
        "starts within the gap of another crane": too_near(started, feed, bays),
        "boxes loaded too often or too seldom": abs(options.boxes - sum(job["kind"] == "load" for _, job in started)),
    }
    print(f"{len(started)} jobs were started and {len(refusals)} starts refused, through {kills.total()} kills")
    for fault, count in faults.items():
        print(count, fault)
    return verdict(f"through {options.kills} kills, no job is started by two cranes", kills.total() >= options.kills and not any(faults.values()))
