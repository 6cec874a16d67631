#!/usr/bin/env python3
"""A terminal operating system: registers a call and its stow plan, and keeps its own record of the yard from the event feed.

    examples/tos.py register
    examples/tos.py follow STATE_FILE [--once]

It imports `stackplan_client`, which is generated from /openapi.json as docs/integration.md shows.
STACKPLAN_URL and STACKPLAN_KEY name the service and a key with the role planner.
"""

import argparse
import json
import os
import sys
import time
from datetime import datetime, timezone
from pathlib import Path
from typing import TypeVar

import httpx
from stackplan_client import Client
from stackplan_client.api.blocks import put_block
from stackplan_client.api.calls import put_call, put_stow_plan
from stackplan_client.api.integration import list_events
from stackplan_client.models import BlockRequest, BookingEntry, CallRequest, Costs, Event, Problem, StowPlan, StowSlot

POLL_S = 1
LEAVING = {"container.loaded", "container.gated_out", "container.voided"}

Answer = TypeVar("Answer")


def accepted(answer: Answer | Problem | None) -> Answer:
    if answer is None or isinstance(answer, Problem):
        sys.exit(answer.detail if answer else "the answer is not one of stackplan's; check STACKPLAN_URL")
    return answer


def register(client: Client) -> None:
    on_tyres = Costs(bay_s=3.5, start_s=40, loading_weight=2)
    block = BlockRequest(bays=8, rows=4, tiers=4, one_length_per_bay=True, confirm_jobs=True, costs=on_tyres)
    accepted(put_block.sync("E1", client=client, body=block))
    booking = BookingEntry(
        reference="K1000", customer="Cedar Foods", port="BEANR", size_type="22G1", weight_kg=14000, count=4
    )
    request = CallRequest(
        vessel="BALTIC TERN",
        voyage="021W",
        departs_at=datetime(2026, 5, 24, 18, tzinfo=timezone.utc),
        blocks=["E1"],
        ports=["BEANR", "GBFXT"],
        weight_class_limits_kg=[8000, 16000],
        bookings=[booking],
    )
    call = accepted(put_call.sync("TERN-021W", client=client, body=request))
    slots = [StowSlot(step=1, port="BEANR", length_ft=20, min_weight_kg=8001, max_weight_kg=16000, count=4)]
    accepted(put_stow_plan.sync(call.id, client=client, body=StowPlan(slots=slots)))
    print(f"call {call.id} expects {call.due} boxes")


def apply(event: Event, slots: dict[str, str]) -> None:
    """Kinds that it does not know are passed over, since new ones may appear."""
    if not isinstance(event.container, str):
        return
    if event.kind in LEAVING:
        slots.pop(event.container, None)
    elif "to" in event.detail:
        slots[event.container] = "{} bay {bay} row {row} tier {tier}".format(event.block, **event.detail["to"])
    print(event.id, event.kind, event.container, slots.get(event.container, "gone"), flush=True)


def follow(client: Client, path: Path, once: bool) -> None:
    """The cursor is saved with what the events did, so after a crash none is lost or applied twice."""
    state = json.loads(path.read_text()) if path.exists() else {"cursor": "0", "slots": {}}
    while True:
        try:
            answer = list_events.sync(client=client, after=state["cursor"])
        except httpx.TransportError:
            answer = None
        if not once and (answer is None or isinstance(answer, Problem) and answer.status in (429, 503)):
            time.sleep(POLL_S)
            continue
        page = accepted(answer)
        if not page.events:
            if once:
                return
            time.sleep(POLL_S)
            continue
        for event in page.events:
            apply(event, state["slots"])
        state["cursor"] = page.next_
        draft = path.with_name(path.name + ".new")
        draft.write_text(json.dumps(state))
        draft.replace(path)


def main() -> None:
    parser = argparse.ArgumentParser(description="An example terminal operating system.")
    commands = parser.add_subparsers(dest="command", required=True)
    commands.add_parser("register", help="create block E1 and call TERN-021W")
    follower = commands.add_parser("follow", help="keep each box's slot in a file")
    follower.add_argument("state", type=Path)
    follower.add_argument("--once", action="store_true", help="stop at the end of the feed")
    args = parser.parse_args()

    key = os.environ.get("STACKPLAN_KEY")
    client = Client(
        base_url=os.environ.get("STACKPLAN_URL", "http://127.0.0.1:8080"),
        headers={"Authorization": f"Bearer {key}"} if key else {},
        timeout=httpx.Timeout(30),
    )
    if args.command == "register":
        register(client)
    else:
        follow(client, args.state, args.once)


if __name__ == "__main__":
    main()
