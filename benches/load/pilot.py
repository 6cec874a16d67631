"""A month of another system's moves, followed while trucks come to a live block. With kills, it is followed again."""

import heapq
import itertools
import random
import threading
import time
from argparse import ArgumentParser, Namespace
from collections.abc import Callable, Sequence

from .client import Client, Endpoint, Json, together
from .driving import Timed, percentile_ms, timed_arrival, verdict
from .imports import import_boxes, stamp
from .servers import Host, fresh_host
from .traffic import make_call

BAYS = 40
ROWS = 6
TIERS = 5
HOURS = 30 * 24
BOXES_A_SHIP = 600
BLOCKS_A_SHIP = 4
# With the relocations of a yard that stacks on the lowest of a few stacks.
MOVES_A_BOX = 2.6
STACKS_TRIED = 3
BATCH = 500
TRUCKS = 300
TRUCK_EVERY_S = 0.1
KILL_EVERY_S = 0.3
TARGETS = "following takes 500 moves a second and the twin 50, the report 2 s, a truck's p99 100 ms, and memory 500 MB"

Request = tuple[str, str, Json]


def add_flags(flags: ArgumentParser) -> None:
    flags.add_argument("--moves", type=int, default=70_000, help="in the month, roughly")
    flags.add_argument("--blocks", type=int, default=16, help="that are followed")
    flags.add_argument("--kills", type=int, default=0, help="of a replica or Postgres")


def month(options: Namespace) -> list[Request]:
    """All that a follower is sent: blocks, ships with their lists, and the moves of their imports."""
    chance = random.Random(options.seed)
    blocks = [f"P{index:02}" for index in range(options.blocks)]
    layout = {"bays": BAYS, "rows": ROWS, "tiers": TIERS, "costs": {"bay_s": 3.5, "start_s": 40}}
    requests: list[Request] = [("PUT", f"/blocks/{one}", {**layout, "strategy": options.strategy}) for one in blocks]
    spots = list(itertools.product(range(1, BAYS, 2), range(1, ROWS + 1)))
    stacks: dict[tuple[str, int, int], list[str]] = {(one, *spot): [] for one in blocks for spot in spots}
    where: dict[str, tuple[str, int, int]] = {}
    leaving: list[tuple[float, str]] = []

    def move(hours: float, kind: str, number: str, among: Sequence[tuple[str, int, int]] = ()) -> None:
        one: Json = {"at": stamp(hours), "kind": kind, "container": number}
        if number in where:
            stacks[where.pop(number)].pop()
        if among:
            free = [stack for stack in among if len(stacks[stack]) < TIERS]
            where[number] = min(chance.choices(free, k=STACKS_TRIED), key=lambda stack: len(stacks[stack]))
            stacks[where[number]].append(number)
            slot = (*where[number], len(stacks[where[number]]))
            one["to"] = dict(zip(("block", "bay", "row", "tier"), slot, strict=True))
        if requests[-1][1] != "/moves" or len(requests[-1][2]["moves"]) == BATCH:
            requests.append(("POST", "/moves", {"moves": []}))
        requests[-1][2]["moves"].append(one)

    ships = max(1, round(options.moves / MOVES_A_BOX / BOXES_A_SHIP))
    for ship in range(ships):
        boxes = list(itertools.islice(import_boxes(chance, f"S{ship}"), BOXES_A_SHIP))
        own = [blocks[(ship * BLOCKS_A_SHIP + turn) % len(blocks)] for turn in range(BLOCKS_A_SHIP)]
        call = {"vessel": "INBOUND", "voyage": str(ship), "departs_at": stamp((ship + 1) * HOURS / ships)}
        requests.append(("PUT", f"/calls/S{ship}", call))
        requests.append(("PUT", f"/calls/S{ship}/discharge-list", {"containers": boxes}))
        for turn, box in enumerate(boxes):
            now = (ship + turn / BOXES_A_SHIP) * HOURS / ships
            while leaving and leaving[0][0] < now:
                hours, number = heapq.heappop(leaving)
                stack = where[number]
                while stacks[stack][-1] != number:
                    others = [(stack[0], *spot) for spot in spots if spot != stack[1:]]
                    move(hours, "relocate", stacks[stack][-1], others)
                move(hours, "deliver", number)
            move(now, "discharge", box["number"], [(one, *spot) for one in own for spot in spots])
            heapq.heappush(leaving, (now + chance.lognormvariate(4, 0.6), box["number"]))
    return requests


def caught_up(client: Client) -> Json:
    while "behind" in (report := client.get("/report")):
        pass
    return report


def send_all(replicas: Sequence[Endpoint], requests: list[Request]) -> float:
    """Gives the seconds that the moves took."""
    client = Client(replicas)
    moves_s = 0.0
    for request in requests:
        started = time.monotonic()
        client.send(*request)
        moves_s += (time.monotonic() - started) * (request[1] == "/moves")
    return moves_s


def trucks(host: Host, options: Namespace) -> list[Timed]:
    """For a live block. They stop once the twin has caught up."""
    client = Client([host])
    call = make_call("LIVE", TRUCKS, str(options.seed))
    client.send("PUT", "/blocks/LIVE", {"bays": BAYS, "rows": ROWS, "tiers": TIERS, "strategy": options.strategy})
    client.send("PUT", f"/calls/{call.name}", {**call.body, "blocks": ["LIVE"]})
    timed = []
    for truck in call.trucks:
        timed.append(timed_arrival(client, truck, time.monotonic() + TRUCK_EVERY_S))
        if len(timed) % 100 == 0 and "behind" not in client.get("/report"):
            break
    return timed


def disturbed(requests: list[Request], options: Namespace) -> Json:
    chance = random.Random(options.seed)
    with fresh_host() as host:
        replica = host.replica()
        is_done = threading.Event()

        def kill() -> None:
            for _ in range(options.kills):
                time.sleep(chance.uniform(0, 2 * KILL_EVERY_S))
                if chance.random() < 0.2 and host.kill_postgres():
                    Client([host]).get("/blocks")
                else:
                    replica.kill_and_restart()
            is_done.set()

        def send() -> None:
            send_all([replica], requests)
            # Sending the moves again keeps the kills busy, and must change nothing.
            while not is_done.is_set():
                send_all([replica], [chance.choice([one for one in requests if one[1] == "/moves"])])

        try:
            jobs: list[Callable[[], None]] = [kill, send]
            together(lambda job: job(), jobs)
            return caught_up(Client([host]))
        finally:
            replica.close()


def run(options: Namespace) -> bool:
    requests = month(options)
    moves = sum(len(body["moves"]) for _, path, body in requests if path == "/moves")
    with fresh_host() as host:
        client = Client([host])
        started = time.monotonic()
        following_s = send_all([host], requests)
        timed = [] if options.kills else trucks(host, options)
        caught_up(client)
        twin_s = time.monotonic() - started
        report = client.get("/report")
        report_s = time.monotonic() - started - twin_s
        peak_mb = host.peak_mib() * 2**20 / 10**6
    print(f"{moves} moves were followed at {moves / following_s:.0f} a second, and played at {moves / twin_s:.0f}")
    print(f"The report took {report_s:.2f} s, and memory peaked at {peak_mb:.0f} MB. {report['findings'][0]}")
    if options.kills:
        again = disturbed(requests, options)
        is_same = all(again[part] == report[part] for part in ("actual", "stackplan", "played", "by_block"))
        return verdict(f"through {options.kills} kills, both yards' figures are those of an undisturbed run", is_same)
    p99_ms = percentile_ms(timed, 99)
    print(f"Meanwhile {len(timed)} trucks took {percentile_ms(timed, 50):.0f} ms at p50, and {p99_ms:.0f} ms at p99")
    is_quick = moves / following_s >= 500 and moves / twin_s >= 50 and report_s <= 2 and p99_ms < 100
    return verdict(TARGETS, is_quick and peak_mb < 500)
