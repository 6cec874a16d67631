"""Seeded calls: bookings with windows, and single trucks that come more or less on time."""

import itertools
import math
import random
from dataclasses import dataclass
from datetime import datetime, timedelta, timezone

from .client import Client, Json

PORTS = ["SGSIN", "AEJEA", "GRPIR", "NLRTM", "DEHAM"]
FIRST_DAY = datetime(2026, 3, 2, tzinfo=timezone.utc)
RECEIVING_HOURS = 120
WINDOW_HOURS = 8
LATENESS_HOURS = 4
CUSTOMERS = 30
LARGEST_BOOKING = 12
FORTY_FOOT_SHARE = 0.4
# Of the block's slots, once every box has come.
FILL = 0.72
SERIALS = itertools.count()


def new_number() -> str:
    """Never the same twice, and with its ISO 6346 check digit."""
    owner, serial = divmod(next(SERIALS), 10**6)
    text = f"LD{chr(ord('A') + owner)}U{serial:06}"
    values = (int(sign, 36) + (int(sign, 36) - 1) // 10 * sign.isalpha() for sign in text)
    return f"{text}{sum(value << place for place, value in enumerate(values)) % 11 % 10}"


@dataclass
class Call:
    name: str
    block: str
    layout: Json
    body: Json
    trucks: list[Json]

    def register(self, client: Client, strategy: str) -> None:
        for block in self.body["blocks"]:
            client.send("PUT", f"/blocks/{block}", {**self.layout, "strategy": strategy})
        client.send("PUT", f"/calls/{self.name}", self.body)

    def spread(self, blocks: int, quay_cranes: int) -> None:
        """Cuts its block into several."""
        if blocks > 1:
            self.layout["bays"] = 2 * math.ceil(self.layout["bays"] / blocks / 2)
            self.body |= {"blocks": [f"{self.block}-{index}" for index in range(blocks)], "quay_cranes": quay_cranes}

    def stow_plan(self) -> Json:
        """The bookings in a random order, eight boxes a step. Each slot takes any box of its port and length."""
        bookings = random.Random(self.name).sample(self.body["bookings"], len(self.body["bookings"]))
        boxes = [booking for booking in bookings for _ in range(booking["count"])]
        slots = [{"step": at // 8, "port": box["port"], "length_ft": box["length_ft"]} for at, box in enumerate(boxes)]
        return {"step_s": 1200, "slots": slots}


def make_call(block: str, boxes: int, seed: str, week: int = 0, rows: int = 6, tiers: int = 5) -> Call:
    """A call that has a block to itself. Equal seeds give equal traffic, but for the container numbers."""
    chance, name = random.Random(seed), f"{block}-{week}"

    def stamp(hours: float) -> str:
        return (FIRST_DAY + timedelta(weeks=week, hours=hours)).isoformat(timespec="seconds")

    bookings: list[Json] = []
    trucks: list[Json] = []
    while len(trucks) < boxes:
        count = min(chance.randint(1, LARGEST_BOOKING), boxes - len(trucks))
        opens = chance.uniform(0, RECEIVING_HOURS - WINDOW_HOURS)
        booking = {
            "reference": f"B{len(bookings)}",
            "customer": f"C{chance.randrange(CUSTOMERS)}",
            "port": chance.choice(PORTS),
            "length_ft": 40 if chance.random() < FORTY_FOOT_SHARE else 20,
            "weight_kg": chance.randrange(4000, 28000, 100),
            "count": count,
            "expected_at": stamp(opens),
            "expected_until": stamp(opens + WINDOW_HOURS),
        }
        bookings.append(booking)
        begins = opens + chance.gauss(0, LATENESS_HOURS)
        for _ in range(count):
            box = {"number": new_number(), "booking": booking["reference"]}
            trucks.append(
                {"call": name, "arrived_at": stamp(begins + chance.uniform(0, WINDOW_HOURS)), "containers": [box]}
            )

    teu = sum(booking["count"] * booking["length_ft"] // 20 for booking in bookings)
    layout = {"bays": max(4, 2 * math.ceil(teu / FILL / (rows * tiers) / 2)), "rows": rows, "tiers": tiers}
    body = {
        "vessel": "NORDIC STAR",
        "voyage": name,
        "service": block,
        "departs_at": stamp(RECEIVING_HOURS + 24),
        "blocks": [block],
        "ports": PORTS,
        "weight_class_limits_kg": [10000, 20000],
        "bookings": bookings,
    }
    return Call(name, block, layout, body, sorted(trucks, key=lambda truck: truck["arrived_at"]))
