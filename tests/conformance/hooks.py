"""Points most of schemathesis's requests at things that exist, so that they get past 404 and reach the handlers."""

import itertools
import os
import random
from typing import Any

import requests
import schemathesis

# The rest keep their generated ids, which tests the refusals.
REAL_SHARE = 0.8
# Revoking it would end the run.
OWN_KEY = "admin-from-settings"
SERIALS = itertools.count(1)
CHANCE = random.Random(1)


def send(method: str, path: str, body: dict[str, Any]) -> Any:
    headers = {"Authorization": f"Bearer {os.environ['STACKPLAN_KEY']}"}
    reply = requests.request(method, os.environ["STACKPLAN_URL"] + path, json=body, headers=headers, timeout=120)
    assert reply.ok, f"{method} {path}: {reply.text}"
    return reply.json()


def new_number() -> str:
    return f"TSTU{next(SERIALS):07}"


class Yard:
    """A block with an open call and two of its boxes, an empty block, and a key. `ids` has them by parameter name."""

    def __init__(self, operation: str) -> None:
        self.operation = operation
        block, call, spare = (f"{kind}{next(SERIALS)}" for kind in "AVS")
        for each in (block, spare):
            send("PUT", f"/blocks/{each}", {"bays": 8, "rows": 3, "tiers": 4, "strategy": "best_fit"})
        booking = {"reference": "B001", "customer": "ACME", "port": "NLRTM", "length_ft": 20, "weight_kg": 9000}
        vessel = {"vessel": "NORDIC STAR", "voyage": call, "service": "AEX", "departs_at": "2026-03-09T18:00:00Z"}
        rest = {"blocks": [block], "ports": ["SGSIN", "NLRTM"], "bookings": [{**booking, "count": 6}]}
        send("PUT", f"/calls/{call}", vessel | rest)
        boxes = [{"number": new_number()}, {"number": new_number()}]
        arrival = send("POST", "/arrivals", {"call": call, "booking": "B001", "containers": boxes})
        self.ids = {
            "block": spare if operation == "DELETE /blocks/{block}" else block,
            "call": call,
            "booking": "B001",
            "service": "AEX",
            "arrival": arrival["id"],
            "number": boxes[0]["number"],
            "name": send("POST", "/keys", {"name": call, "role": "viewer"})["name"],
        }

    def real(self, value: Any, field: str = "") -> Any:
        """A generated body with this yard's names in it. A value of the wrong type stays wrong."""
        if isinstance(value, dict):
            return {key: self.real(inner, key) for key, inner in value.items()}
        if isinstance(value, list):
            whole = {"blocks": [self.ids["block"]], "ports": ["SGSIN", "NLRTM"]}
            return whole.get(field) or [self.real(inner) for inner in value]
        if not isinstance(value, str):
            return value
        names = {key: self.ids[key] for key in ("block", "call", "booking")}
        return (names | {"port": "NLRTM", "number": new_number()}).get(field, value)


yard: Yard | None = None


@schemathesis.hook
def before_call(context: schemathesis.HookContext, case: schemathesis.Case, kwargs: dict[str, Any]) -> None:
    global yard
    if yard is None or yard.operation != case.operation.label:
        yard = Yard(case.operation.label)
    path = case.path_parameters or {}
    if CHANCE.random() < REAL_SHARE or OWN_KEY in path.values():
        case.path_parameters = {name: yard.ids.get(name, value) for name, value in path.items()}
        case.body = yard.real(case.body)


@schemathesis.hook
def after_call(context: schemathesis.HookContext, case: schemathesis.Case, response: schemathesis.Response) -> None:
    global yard
    takes_away = case.method == "DELETE" or (case.method == "POST" and case.path.endswith("-out"))
    if takes_away and response.status_code < 300:
        yard = None
