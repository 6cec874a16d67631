#!/usr/bin/env python3
"""A crane's terminal: shows each job of one block, and confirms it. It needs only the standard library.

    examples/crane.py BLOCK

It stops when no job can be done. A real one would wait for its driver before each confirmation, and ask again when idle.
STACKPLAN_URL and STACKPLAN_KEY name the service and a key with the role crane.
"""

import sys
from urllib.parse import quote

from retrying import Refused, send


def main(block: str) -> int:
    while True:
        # The list changes with every truck, so it is read again before each lift.
        listed = send("GET", f"/blocks/{quote(block, safe='')}/jobs")
        if not listed["jobs"]:
            print("\n".join(listed["held"]) or "There are no more jobs.")
            return 0
        job = listed["jobs"][0]
        leaves_by = "the ship" if job["kind"] == "load" else "its truck"
        print(f"{job['container']}: from {job.get('from_label', 'its truck')} to {job.get('to_label', leaves_by)}")
        # It says where the box went, since the planner may have changed its mind meanwhile. A repeat is harmless.
        for warning in send("POST", f"/jobs/{job['id']}/done", {"to": job.get("to")})["warnings"]:
            print(f"warning: {warning}")


if __name__ == "__main__":
    try:
        sys.exit(main(sys.argv[1]) if len(sys.argv) == 2 else __doc__)
    except Refused as refusal:
        sys.exit(f"call the controller: {refusal}")
