#!/usr/bin/env python3
"""A gate system: posts each truck, and prints where its boxes go. It needs only the standard library.

    examples/gate.py examples/trucks.jsonl

STACKPLAN_URL and STACKPLAN_KEY name the service and a key with the role gate.
"""

import http.client
import json
import os
import sys
import time
import urllib.error
import urllib.request
from typing import Any

URL = os.environ.get("STACKPLAN_URL", "http://127.0.0.1:8080")
KEY = os.environ.get("STACKPLAN_KEY")
TRIES = 6
# A little over the service's own deadline for an arrival.
TIMEOUT_S = 10
# A proxy in front of a replica that has gone answers 502 or 504.
WORTH_A_RETRY = {429, 502, 503, 504}


class Refused(Exception):
    """The service will not take the truck as it is, so a person has to look at it."""


def post_arrival(visit: str, truck: dict[str, Any]) -> dict[str, Any]:
    """Every try has the visit's id as its key, so a truck whose answer was lost gets that answer, not a second slot."""
    headers = {"Content-Type": "application/json", "Idempotency-Key": visit}
    if KEY:
        headers["Authorization"] = f"Bearer {KEY}"
    request = urllib.request.Request(f"{URL}/arrivals", json.dumps(truck).encode(), headers)
    for attempt in range(TRIES):
        wait_s = 0.25 * 2**attempt
        try:
            with urllib.request.urlopen(request, timeout=TIMEOUT_S) as answer:
                return json.load(answer)
        except urllib.error.HTTPError as refusal:
            if refusal.code not in WORTH_A_RETRY:
                raise Refused(json.load(refusal)["detail"]) from None
            cause, wait_s = f"status {refusal.code}", float(refusal.headers.get("Retry-After", wait_s))
        except (OSError, http.client.HTTPException) as error:
            cause = f"no answer ({error})"
        print(f"{visit}: {cause}; waiting {wait_s} s", file=sys.stderr)
        time.sleep(wait_s)
    sys.exit(f"{URL} did not take visit {visit} in {TRIES} tries; check the service, and run this again")


def main(path: str) -> int:
    refused = False
    with open(path, encoding="utf-8") as trucks:
        for truck in map(json.loads, trucks):
            visit = truck.pop("visit")
            try:
                arrival = post_arrival(visit, truck)
            except Refused as refusal:
                print(f"{visit}: to the trouble desk: {refusal}")
                refused = True
                continue
            for placement in arrival["placements"]:
                print(f"{visit}: {placement['container']} to {placement['label']}")
            for warning in arrival["warnings"]:
                print(f"{visit}: warning: {warning}")
    return int(refused)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1]) if len(sys.argv) == 2 else __doc__)
