"""Seeded imports: bills of a few boxes, of which every other one lets a truck take any."""

import random
from collections.abc import Iterator
from datetime import timedelta

from .client import Client, Json, Reply
from .traffic import CUSTOMERS, FIRST_DAY, new_number

LARGEST_BILL = 10


def stamp(hours: float) -> str:
    return (FIRST_DAY + timedelta(hours=hours)).isoformat(timespec="seconds")


def import_boxes(chance: random.Random, name: str) -> Iterator[Json]:
    """Without end, bill by bill."""
    bills = 0
    while True:
        bills += 1
        papers = {"bill": f"{name}-{bills}", "customer": f"C{chance.randrange(CUSTOMERS)}", "any_of_bill": bills % 2 == 0}
        for _ in range(chance.randint(1, LARGEST_BILL)):
            yield {"number": new_number(), "length_ft": 40, **papers}


def discharge(client: Client, call: str, box: Json, hours: float) -> Reply:
    body = {"call": call, "discharged_at": stamp(hours), "containers": [{"number": box["number"]}]}
    return client.send("POST", "/discharges", body, {"Idempotency-Key": box["number"]})


def pick_up(client: Client, box: Json, hours: float) -> Reply:
    """The truck that comes on account of this box, and may get another of its bill."""
    wanted = {"bill": box["bill"]} if box["any_of_bill"] else {"container": box["number"]}
    return client.send("POST", "/pickups", {**wanted, "arrived_at": stamp(hours)}, {"Idempotency-Key": box["number"]})
