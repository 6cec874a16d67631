"""Gates post to two replicas while a replica or Postgres is killed every second, and the yard is audited."""

import itertools
import threading
from argparse import ArgumentParser, Namespace
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from contextlib import closing, contextmanager

from .client import Client, Json, Reply, together
from .driving import verdict
from .servers import Host, Server, fresh_host
from .traffic import Call, make_call


def add_flags(flags: ArgumentParser) -> None:
    flags.add_argument("--arrivals", type=int, default=1000, help="in all")
    flags.add_argument("--gates", type=int, default=6, help="each sends to every block")
    flags.add_argument("--blocks", type=int, default=4, help="that share the arrivals")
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


def slots(boxes: Iterable[Json]) -> Counter[tuple[str, str]]:
    return Counter((box["container"], box["label"]) for box in boxes)


def audit(client: Client, calls: Sequence[Call], answers: Sequence[tuple[Json, Reply]]) -> dict[str, int]:
    """How often each thing that must not happen has happened."""
    answered = slots(box for _, reply in answers for box in reply.body["placements"])
    standing = slots(box for call in calls for box in client.get(f"/blocks/{call.block}/state")["containers"])
    counted = sum(client.get(f"/calls/{call.name}/report")["arrivals"] for call in calls)
    return {
        "answered slots missing from the state": (answered - standing).total(),
        "boxes in the state that no answer put there": (standing - answered).total(),
        "slots answered twice": answered.total() - len({label for _, label in answered}),
        "arrivals counted too many or too few": abs(counted - len(answers)),
        "repeats that got another answer": sum(client.arrive(truck).body != reply.body for truck, reply in answers),
    }


def run(options: Namespace) -> bool:
    sizes = [len(range(index, options.arrivals, options.blocks)) for index in range(options.blocks)]
    calls = [make_call(f"A{index}", size, f"{options.seed}/{index}") for index, size in enumerate(sizes)]
    trucks = sorted((truck for call in calls for truck in call.trucks), key=lambda truck: truck["arrived_at"])
    # The host only keeps Postgres running. No request goes to it.
    with fresh_host() as host, closing(host.replica()) as first, closing(host.replica()) as second:
        replicas = [first, second]
        for call in calls:
            call.register(Client(replicas), options.strategy)

        def gate(index: int) -> list[tuple[Json, Reply]]:
            client = Client(replicas[::-1] if index % 2 else replicas)
            return [(truck, client.arrive(truck)) for truck in trucks[index :: options.gates]]

        with killing(host, replicas, options.kill_every) as kills:
            answers = [answer for own in together(gate, range(options.gates)) for answer in own]
        faults = audit(Client(replicas), calls, answers)
    retried = sum(reply.retries > 0 for _, reply in answers)
    print(f"{len(answers)} arrivals answered, {retried} of them after a retry")
    print(f"{kills['replica']} kills of a replica and {kills['Postgres']} of Postgres")
    for fault, count in faults.items():
        print(f"{count} {fault}")
    was_tried = kills["replica"] > 0 and kills["Postgres"] > 0
    return verdict(
        "through kills of both kinds, each answered slot stands once", was_tried and not any(faults.values())
    )
