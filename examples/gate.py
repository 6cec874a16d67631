#!/usr/bin/env python3
"""A gate system: posts each truck, and prints where its boxes go. It needs only the standard library.

    examples/gate.py examples/trucks.jsonl

STACKPLAN_URL and STACKPLAN_KEY name the service and a key with the role gate.
"""

import json
import sys

from retrying import Refused, send


def main(path: str) -> int:
    refused = False
    with open(path, encoding="utf-8") as trucks:
        for truck in map(json.loads, trucks):
            visit = truck.pop("visit")
            try:
                # With the visit as its key, a truck whose answer was lost gets that answer, not a second slot.
                arrival = send("POST", "/arrivals", truck, visit)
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
