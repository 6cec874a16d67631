"""HTTP as a gate should speak it: one connection, and the same request again until it is answered."""

import http.client
import json
import threading
import time
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import Any, Protocol, TypeVar

Json = dict[str, Any]
Item = TypeVar("Item")
Outcome = TypeVar("Outcome")

# Only ends a run that would otherwise never end.
GIVE_UP_S = 120
# Less than Retry-After asks for, which presses the service harder.
RETRY_PAUSE_S = 0.1


class Refused(Exception):
    """The run cannot go on."""


class Endpoint(Protocol):
    port: int
    key: str


@dataclass
class Reply:
    status: int
    etag: str
    body: Json
    retries: int


class Client:
    """For one thread. Each retry goes to the next replica."""

    def __init__(self, replicas: Sequence[Endpoint]) -> None:
        self.replicas = list(replicas)
        self.connection: http.client.HTTPConnection | None = None

    def send(
        self, method: str, path: str, body: Json | bytes | None = None, headers: dict[str, str] | None = None
    ) -> Reply:
        payload = json.dumps(body).encode() if isinstance(body, dict) else body
        deadline, retries = time.monotonic() + GIVE_UP_S, 0
        while time.monotonic() < deadline:
            replica = self.replicas[0]
            self.connection = self.connection or http.client.HTTPConnection("127.0.0.1", replica.port, GIVE_UP_S)
            try:
                self.connection.request(
                    method, path, payload, {"Authorization": f"Bearer {replica.key}", **(headers or {})}
                )
                response = self.connection.getresponse()
                text = response.read()
                if response.status < 400:
                    return Reply(response.status, response.getheader("ETag", ""), json.loads(text or "{}"), retries)
                if response.status not in (429, 503):
                    raise Refused(f"{method} {path} got {response.status}: {text.decode()}")
            except (OSError, http.client.HTTPException):
                pass
            self.connection.close()
            self.connection, self.replicas, retries = None, [*self.replicas[1:], replica], retries + 1
            time.sleep(RETRY_PAUSE_S)
        raise Refused(f"{method} {path} got no answer in {GIVE_UP_S} s")

    def get(self, path: str) -> Json:
        return self.send("GET", path).body

    def arrive(self, truck: Json) -> Reply:
        return self.send("POST", "/arrivals", truck, {"Idempotency-Key": truck["containers"][0]["number"]})


def together(work: Callable[[Item], Outcome], items: Iterable[Item]) -> list[Outcome]:
    """Runs `work` on each item in a thread of its own. They are daemons, so that an interrupt need not wait."""
    outcomes: dict[int, Outcome] = {}
    errors: list[Exception] = []

    def attempt(index: int, item: Item) -> None:
        try:
            outcomes[index] = work(item)
        except Exception as error:
            errors.append(error)

    threads = [threading.Thread(target=attempt, args=pair, daemon=True) for pair in enumerate(items)]
    for thread in threads:
        thread.start()
    for thread in threads:
        thread.join()
    if errors:
        raise errors[0]
    return [outcomes[index] for index in range(len(threads))]
