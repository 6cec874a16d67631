"""The largest requests that the limits allow, while another call's trucks come to one of the same blocks."""

import multiprocessing
import time
from argparse import ArgumentParser, Namespace
from collections.abc import Callable, Iterator
from multiprocessing.connection import Connection

from .client import Client, Endpoint, Json
from .driving import timed_arrival, verdict
from .servers import fresh_host
from .traffic import PORTS, new_number

USUAL = {"bays": 20, "rows": 6, "tiers": 5}
LARGEST = {"bays": 200, "rows": 16, "tiers": 10}
TRUCK_PAUSE_S = 0.25
TARGET_MS = 1000
TARGET_MB = 512
# For the calls that are far beyond one usual block.
OVERBOOKED_TARGET_MB = 256

# A method, a path and a body.
Request = tuple[str, str, Json | bytes]
Requests = Callable[[list[str]], Iterator[Request]]


def call(voyage: str, blocks: list[str], entries: int = 0, count: int = 1, order: str = "stow_plan") -> Request:
    def entry(index: int) -> Json:
        facts = {"port": PORTS[index % len(PORTS)], "length_ft": 20, "weight_kg": 4000 + index * 700 % 24000}
        return {"reference": f"{voyage}-{index}", "customer": f"C{index % 500}", "count": count, **facts}

    body = {"vessel": "NORDIC STAR", "voyage": voyage, "departs_at": "2026-03-09T18:00:00Z", "ports": PORTS}
    body_and_bookings: Json = {**body, "bookings": [entry(index) for index in range(entries)], "blocks": blocks}
    return "PUT", f"/calls/{voyage}", {**body_and_bookings, "loading_order": order, "weight_class_limits_kg": [15000]}


def truck(voyage: str, boxes: int = 1) -> Json:
    containers = [{"number": new_number()} for _ in range(boxes)]
    return {"call": voyage, "booking": f"{voyage}-0", "arrived_at": "2026-03-02T08:00:00Z", "containers": containers}


def booked(entries: int, count: int, order: str = "stow_plan") -> Requests:
    def requests(blocks: list[str]) -> Iterator[Request]:
        yield call("BIG", blocks, entries, count, order)
        yield "POST", "/arrivals", truck("BIG")
        yield "POST", "/arrivals", truck("BIG", min(count, 200 if len(blocks) == 1 else 500))
        yield "GET", "/calls/BIG/forecast", b""
        yield "GET", f"/blocks/{blocks[0]}/plan", b""
        yield "DELETE", "/calls/BIG", b""

    return requests


def booking_files(blocks: list[str]) -> Iterator[Request]:
    yield call("BIG", blocks)
    for turn in range(10):
        rows = (f"BIG-{row},C{row % 500},{PORTS[row % 5]},22G1,{5000 + row + turn},1" for row in range(20_000))
        yield "POST", "/calls/BIG/bookings", "\n".join(["Booking,Customer,POD,ISO,Weight (kg),Qty", *rows]).encode()


def messages(blocks: list[str]) -> Iterator[Request]:
    def coparn(index: int) -> str:
        head = f"UNH+{index}+COPARN:D:95B:UN'BGM+11+D{index}+9'TDT+20+BIG+1+++++:::NORDIC STAR'RFF+BN:K{index}'"
        return f"{head}EQD+CN++22G1++2+5'EQN+1'MEA+AAE+EGW+KGM:12000'LOC+11+NLRTM'UNT+9+{index}'"

    yield call("BIG", blocks)
    text = "".join(coparn(index) for index in range(20_000))
    yield "POST", "/edi", f"UNB+UNOC:3+LINE+TERMINAL+260301:0800+7'{text}UNZ+20000+7'".encode()


def whole_ship(boxes: int) -> Requests:
    def requests(blocks: list[str]) -> Iterator[Request]:
        def standing(index: int) -> Json:
            slot = {"bay": 200 - index // 160, "row": 1 + index // 10 % 16, "tier": 1 + index % 10}
            facts = {"port": PORTS[index // 7 % 5], "length_ft": 20, "weight_kg": 9000}
            return {"number": new_number(), "call": "BIG", **slot, **facts}

        yield call("BIG", blocks)
        yield "POST", f"/blocks/{blocks[0]}/stock", {"containers": [standing(index) for index in range(boxes)]}
        slots = [{"step": index // 30, "port": PORTS[index // 40 % 5]} for index in range(boxes)]
        yield "PUT", "/calls/BIG/stow-plan", {"slots": slots}
        yield "POST", "/calls/BIG/restack", {"budget_s": 3600}
        yield "POST", "/calls/BIG/load-out", {}

    return requests


# Each has a layout, a number of blocks, and its requests.
CASES: dict[str, tuple[Json, int, Requests]] = {
    "overbooked": (USUAL, 1, booked(40, 5000)),
    "overbooked-by-port": (USUAL, 1, booked(40, 5000, "by_port")),
    "most-boxes": (LARGEST, 8, booked(40, 5000)),
    "most-boxes-by-port": (LARGEST, 8, booked(40, 5000, "by_port")),
    "most-entries": (USUAL, 32, booked(20_000, 10)),
    "booking-files": (USUAL, 1, booking_files),
    "messages": (USUAL, 1, messages),
    "whole-ship": (LARGEST, 1, whole_ship(30_000)),
}


def add_flags(flags: ArgumentParser) -> None:
    flags.add_argument("--only", nargs="+", choices=CASES, default=list(CASES), help="the cases to run")


def send_trucks(host: Endpoint, trucks: list[Json], pipe: Connection) -> None:
    """Reports its slowest truck each time that it is asked. It is a process, so that a large body cannot hold it up."""
    client, slowest_s = Client([host]), 0.0
    while True:
        if pipe.poll(TRUCK_PAUSE_S):
            pipe.recv()
            pipe.send(slowest_s)
            slowest_s = 0.0
        elif trucks:
            slowest_s = max(slowest_s, timed_arrival(client, trucks.pop()).seconds)


def play(name: str, strategy: str) -> bool:
    layout, count, requests = CASES[name]
    blocks, slowest_ms = [f"A{index}" for index in range(count)], 0.0
    with fresh_host() as host:
        client = Client([host])
        for block in blocks:
            client.send("PUT", f"/blocks/{block}", {**layout, "strategy": strategy})
        client.send(*call("OTHER", blocks[:1], 1, 300, "by_port" if "by-port" in name else "stow_plan"))
        ours, theirs = multiprocessing.Pipe()
        trucks = [truck("OTHER") for _ in range(300)]
        gate = multiprocessing.get_context("fork").Process(target=send_trucks, args=(host, trucks, theirs), daemon=True)
        gate.start()
        print(name)
        try:
            for method, path, body in requests(blocks):
                started = time.monotonic()
                client.send(method, path, body)
                seconds = time.monotonic() - started
                ours.send(None)
                truck_ms = 1000 * ours.recv() if ours.poll(60) else float("inf")
                slowest_ms = max(slowest_ms, truck_ms)
                print(f"  {method} {path}: {seconds:.1f} s, and the other call's slowest truck {truck_ms:.0f} ms")
        finally:
            gate.terminate()
        peak_mb, resident_mb = (mib * 2**20 / 10**6 for mib in (host.peak_mib(), host.resident_mib()))
    print(f"  peak memory {peak_mb:.0f} MB, and {resident_mb:.0f} MB at the end")
    return slowest_ms <= TARGET_MS and peak_mb <= (OVERBOOKED_TARGET_MB if "overbooked" in name else TARGET_MB)


def run(options: Namespace) -> bool:
    missed = [name for name in options.only if not play(name, options.strategy)]
    target = f"no truck takes over {TARGET_MS} ms, in under {TARGET_MB} MB"
    return verdict(target + "".join(f"; not {name}" for name in missed), not missed)
