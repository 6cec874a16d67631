#!/usr/bin/env python3
"""Passes a terminal system's moves on to stackplan, and prints the report. It needs only the standard library.

    examples/follower.py examples/moves.jsonl

STACKPLAN_URL and STACKPLAN_KEY name the service and a key with the role gate.
"""

import json
import sys
import time

from retrying import send

# A request costs much the same for one move as for a hundred.
BATCH = 100


def main(path: str) -> int:
    with open(path, encoding="utf-8") as lines:
        moves = [json.loads(line) for line in lines]
    refused = False
    # A move that comes twice counts once, so this needs no key, and no memory of how far it got.
    for first in range(0, len(moves), BATCH):
        taken = send("POST", "/moves", {"moves": moves[first : first + BATCH]})
        for error in taken["errors"]:
            print(f"line {first + error['index'] + 1}: not recorded: {error['detail']}")
            refused = True
        for warning in taken["warnings"]:
            print(f"warning: {warning}")
    while "behind" in (report := send("GET", "/report")):
        time.sleep(1)
    print(*report["findings"], sep="\n")
    return int(refused)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1]) if len(sys.argv) == 2 else __doc__)
