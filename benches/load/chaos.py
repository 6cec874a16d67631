"""Gates and cranes use two replicas while a replica or Postgres is killed every second, and the yard is audited."""

import itertools
import threading
import time
from argparse import ArgumentParser, Namespace
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import closing, contextmanager

from .chaos_imports import Imports
from .client import Client, Json, Reply, together
from .driving import verdict
from .servers import Host, Server, fresh_host
from .traffic import Call, make_call

CRANE_PAUSE_S = 0.1
# That discharge imports, and then fetch them.
LANES = 3
Answer = tuple[Json, Reply]


def add_flags(flags: ArgumentParser) -> None:
    flags.add_argument("--arrivals", type=int, default=1000, help="in all")
    flags.add_argument("--imports", type=int, default=600, help="discharged, and then fetched")
    flags.add_argument("--gates", type=int, default=6, help="each sends to every block")
    flags.add_argument("--blocks", type=int, default=4, help="that share the arrivals; every other one confirms its jobs")
    flags.add_argument("--kills", type=int, default=100, help="at least; the trucks are paced to last that long")
    flags.add_argument("--kill-every", type=float, default=1.0, help="seconds")


@contextmanager
def killing(host: Host, replicas: Sequence[Server], every_s: float) -> Iterator[Counter[str]]:
    kills: Counter[str] = Counter()
    done = threading.Event()

    def kill_in_turn() -> None:
        for victim in itertools.cycle([*replicas, host]):
            if done.wait(every_s):
                return
            if victim is host:
                kills["Postgres"] += host.kill_postgres()
            else:
                victim.kill_and_restart()
                kills["replica"] += 1

    killer = threading.Thread(target=kill_in_turn)
    killer.start()
    try:
        yield kills
    finally:
        done.set()
        killer.join()


def slots(boxes: Iterable[Json], label: str = "label") -> Counter[tuple[str, str]]:
    return Counter((box["container"], box[label]) for box in boxes)


def events(client: Client) -> Iterator[Json]:
    cursor = "0"
    while (page := client.get(f"/events?after={cursor}"))["events"]:
        yield from page["events"]
        cursor = page["next"]


def audit_gates(client: Client, calls: Sequence[Call], answers: list[Answer], done: list[Json]) -> dict[str, int]:
    """How often each thing that must not happen has happened."""
    at_once = [box for _, reply in answers for box in reply.body["placements"] if "job" not in box]
    answered = slots(at_once) + slots(done, "to_label")
    standing = slots(box for call in calls for box in client.get(f"/blocks/{call.block}/state")["containers"])
    counted = sum(client.get(f"/calls/{call.name}/report")["arrivals"] for call in calls)
    return {
        "answered slots missing from the state": (answered - standing).total(),
        "boxes in the state that no answer put there": (standing - answered).total(),
        "slots answered twice": answered.total() - len({label for _, label in answered}),
        "arrivals counted too many or too few": abs(counted - len(answers)) + abs(standing.total() - len(answers)),
        "repeats that got another answer": sum(client.arrive(truck).body != reply.body for truck, reply in answers),
    }


def audit_cranes(client: Client, calls: Sequence[Call], done: list[Json]) -> dict[str, int]:
    confirmed = Counter(job["id"] for job in done)
    logged = Counter(event["detail"]["job"] for event in events(client) if event["kind"] == "job.done")
    return {
        "confirmations lost": (confirmed - logged).total(),
        "confirmations applied twice": (logged - confirmed).total() + confirmed.total() - len(confirmed),
        "ships that did not load": sum(client.get(f"/calls/{call.name}")["status"] != "loaded" for call in calls),
    }


def work(client: Client, call: Call, is_over: Callable[[], bool], pause_s: float) -> list[Json]:
    """A crane: does its first job, until it has none and no more can come."""
    done = []
    while True:
        was_over, jobs = is_over(), client.get(f"/blocks/{call.block}/jobs")["jobs"]
        if jobs:
            done.append(client.send("POST", f"/jobs/{jobs[0]['id']}/done", {"to": jobs[0].get("to")}).body)
        elif was_over:
            return done
        time.sleep(pause_s)


def run(options: Namespace) -> bool:
    sizes = [len(range(index, options.arrivals, options.blocks)) for index in range(options.blocks)]
    calls = [make_call(f"A{index}", size, f"{options.seed}/{index}") for index, size in enumerate(sizes)]
    trucks = sorted((truck for call in calls for truck in call.trucks), key=lambda truck: truck["arrived_at"])
    confirming = calls[::2]
    # Half of the kills come while the trucks do, and half while the ships load.
    half_s = options.kills * options.kill_every / 2
    # The host only keeps Postgres running. No request goes to it.
    with fresh_host() as host, closing(host.replica()) as first, closing(host.replica()) as second:
        replicas, answers = [first, second], list[Answer]()
        for call in calls:
            call.layout["confirm_jobs"] = call in confirming
            call.register(Client(replicas), options.strategy)

        imports = Imports(Client(replicas), options.imports, options.seed, options.strategy)
        lanes = [imports.boxes[lane::LANES] for lane in range(LANES)]

        def receive(who: int | Call | list[Json]) -> list[Json]:
            if isinstance(who, list):
                imports.land(Client(replicas), who, half_s)
                return []
            if isinstance(who, Call):
                return work(Client(replicas), who, lambda: len(answers) == len(trucks), CRANE_PAUSE_S)
            client, own = Client(replicas[::-1] if who % 2 else replicas), trucks[who :: options.gates]
            for truck in own:
                answers.append((truck, client.arrive(truck)))
                time.sleep(half_s / len(own))
            return []

        def load(who: Call | list[Json]) -> list[Json]:
            if isinstance(who, list):
                imports.fetch(Client(replicas[::-1]), who, half_s)
                return []
            return work(Client(replicas), who, lambda: True, half_s / len(who.trucks))

        with killing(host, replicas, options.kill_every) as kills:
            done = [job for own in together(receive, [*range(options.gates), *confirming, *lanes]) for job in own]
        faults = audit_gates(Client(replicas), calls, answers, done)
        for call in confirming:
            Client(replicas).send("PUT", f"/calls/{call.name}/stow-plan", call.stow_plan())
            Client(replicas).send("POST", f"/calls/{call.name}/load-out", {})
        with killing(host, replicas, options.kill_every) as more_kills:
            done += [job for own in together(load, [*confirming, *lanes]) for job in own]
        kills += more_kills
        faults |= audit_cranes(Client(replicas), confirming, done)
        faults |= imports.audit(Client(replicas), list(events(Client(replicas))))
    retried = sum(reply.retries > 0 for _, reply in answers)
    print(f"{len(answers)} arrivals answered, {retried} of them after a retry, and {len(done)} jobs confirmed")
    repeated = sum(reply.retries > 0 for _, reply in imports.discharges + imports.pickups)
    print(f"{len(imports.discharges)} discharges and {len(imports.pickups)} pick-ups, {repeated} of them after a retry")
    print(f"{kills['replica']} kills of a replica and {kills['Postgres']} of Postgres")
    for fault, count in faults.items():
        print(f"{count} {fault}")
    was_tried = kills["replica"] > 0 and kills["Postgres"] > 0 and kills.total() >= options.kills
    target = f"through {options.kills} kills of both kinds, each answer and each confirmation counts once"
    return verdict(target, was_tried and not any(faults.values()))
