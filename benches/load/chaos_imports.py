"""The imports of the chaos run: lanes that discharge and fetch boxes through the kills, and their audit."""

import itertools
import math
import random
import time
from collections import Counter
from collections.abc import Sequence

from .client import Client, Json, Reply
from .imports import discharge, import_boxes, pick_up, stamp

CALL = "INBOUND"
BLOCKS = ["I0", "I1"]
FILL = 0.6
# One box in so many is held, and no truck comes on its account.
HELD_EVERY = 20


class Imports:
    def __init__(self, client: Client, count: int, seed: int, strategy: str) -> None:
        self.boxes = list(itertools.islice(import_boxes(random.Random(seed), "BL"), count))
        self.held = {box["number"] for box in self.boxes[::HELD_EVERY]}
        self.discharges: list[tuple[Json, Reply]] = []
        self.pickups: list[tuple[Json, Reply]] = []
        bays = 2 * math.ceil(count / FILL / len(BLOCKS) / 30) + 2
        for block in BLOCKS:
            client.send("PUT", f"/blocks/{block}", {"bays": bays, "rows": 6, "tiers": 5, "strategy": strategy})
        client.send("PUT", f"/calls/{CALL}", {"vessel": CALL, "voyage": "1", "departs_at": stamp(9), "blocks": BLOCKS})
        listed = [{**box, "holds": ["customs"] * (box["number"] in self.held)} for box in self.boxes]
        client.send("PUT", f"/calls/{CALL}/discharge-list", {"containers": listed})

    def land(self, client: Client, own: Sequence[Json], over_s: float) -> None:
        for box in own:
            self.discharges.append((box, discharge(client, CALL, box, 1)))
            client.send("POST", "/releases", {"bill": box["bill"], "at": stamp(2)})
            time.sleep(over_s / len(own))

    def fetch(self, client: Client, own: Sequence[Json], over_s: float) -> None:
        for box in random.Random(0).sample(own, len(own)):
            if box["number"] not in self.held:
                self.pickups.append((box, pick_up(client, box, 40)))
            time.sleep(over_s / len(own))

    def audit(self, client: Client, events: Sequence[Json]) -> dict[str, int]:
        """How often each thing that must not happen has happened."""
        listed = Counter(box["number"] for box in self.boxes)
        given = Counter(reply.body["container"] for _, reply in self.pickups)
        standing = Counter(box["container"] for id in BLOCKS for box in client.get(f"/blocks/{id}/state")["containers"])
        bills = {box["number"]: box["bill"] for box in self.boxes}

        def may_have(box: Json, number: str) -> bool:
            is_its_own = number == box["number"] or (box["any_of_bill"] and bills[number] == box["bill"])
            return bool(is_its_own) and number not in self.held

        def misrecorded(kind: str, answered: Counter[str]) -> int:
            logged = Counter(event["container"] for event in events if event["kind"] == kind)
            return (logged - answered).total() + (answered - logged).total()

        repeats = [discharge(client, CALL, box, 1).body != reply.body for box, reply in self.discharges]
        repeats += [pick_up(client, box, 40).body != reply.body for box, reply in self.pickups]
        return {
            "imports lost": (listed - given - standing).total(),
            "imports delivered twice, or delivered and still there": (given + standing - listed).total(),
            "trucks given a box that they may not have": sum(
                not may_have(box, reply.body["container"]) for box, reply in self.pickups
            ),
            "discharges and gate-outs that the feed has too often or too seldom": (
                misrecorded("container.discharged", listed) + misrecorded("container.gated_out", given)
            ),
            "repeated discharges and pick-ups that got another answer": sum(repeats),
        }
