"""Sends a request until it is answered. The gate and the crane share it, since each may repeat what it sends."""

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
# A little over the service's own deadline for a gate or a crane.
TIMEOUT_S = 10
# A proxy in front of a replica that has gone answers 502 or 504.
WORTH_A_RETRY = {429, 502, 503, 504}


class Refused(Exception):
    """The service will not take the request as it is, so a person has to look at it."""


def send(method: str, path: str, body: dict[str, Any] | None = None, key: str | None = None) -> dict[str, Any]:
    """`key` is the Idempotency-Key of every try."""
    headers = {"Content-Type": "application/json"} | ({"Idempotency-Key": key} if key else {})
    if KEY:
        headers["Authorization"] = f"Bearer {KEY}"
    data = None if body is None else json.dumps(body).encode()
    request = urllib.request.Request(URL + path, data, headers, method=method)
    for attempt in range(TRIES):
        wait_s = 0.25 * 2**attempt
        try:
            with urllib.request.urlopen(request, timeout=TIMEOUT_S) as answer:
                return dict(json.load(answer))
        except urllib.error.HTTPError as refusal:
            if refusal.code not in WORTH_A_RETRY:
                raise Refused(json.load(refusal)["detail"]) from None
            cause, wait_s = f"status {refusal.code}", float(refusal.headers.get("Retry-After", wait_s))
        except (OSError, http.client.HTTPException) as error:
            cause = f"no answer ({error})"
        print(f"{key or path}: {cause}; waiting {wait_s} s", file=sys.stderr)
        time.sleep(wait_s)
    sys.exit(f"{URL} did not take {key or path} in {TRIES} tries; check the service, and run this again")
