"""Many blocks receive together: throughput, latency, and what the load does to the score."""

from argparse import ArgumentParser, Namespace
from collections.abc import Sequence

from .client import Client, Json
from .driving import drive, percentile_ms, summary, verdict
from .servers import fresh_host
from .traffic import Call, make_call

TARGET_RATE = 50
TARGET_P99_MS = 250


def add_flags(flags: ArgumentParser) -> None:
    flags.add_argument("--blocks", type=int, default=20, help="each with a call of its own")
    flags.add_argument("--boxes", type=int, default=400, help="in each block")
    flags.add_argument("--rate", type=float, default=TARGET_RATE, help="arrivals a second; 0 is flat out")
    flags.add_argument("--compare", type=int, default=4, help="blocks to play again on an unloaded service")


def reports(client: Client, calls: Sequence[Call]) -> list[Json]:
    return [client.get(f"/calls/{call.name}/report") for call in calls]


def crane_s(of: Sequence[Json], side: str = "cost") -> float:
    """At least 1, since a call that fits one bay costs nothing and ratios are taken."""
    return max(1.0, float(sum(report[side]["total_s"] for report in of)))


def compare_unloaded(calls: Sequence[Call], loaded: Sequence[Json], strategy: str) -> None:
    with fresh_host() as host:
        client, arrivals = Client([host]), []
        for call in calls:
            call.register(client, strategy)
            arrivals += drive(host, [call], rate=0)[0]
        unloaded = reports(client, calls)
    each = ", ".join(f"{crane_s([busy]) / crane_s([calm]):.2f}" for busy, calm in zip(loaded, unloaded, strict=True))
    print(f"Unloaded: {summary(arrivals)}")
    print(
        f"Score of {len(calls)} blocks: {crane_s(loaded):.0f} crane seconds under load and {crane_s(unloaded):.0f} "
        f"unloaded, a ratio of {crane_s(loaded) / crane_s(unloaded):.3f} (by block: {each})"
    )


def run(options: Namespace) -> bool:
    calls = [make_call(f"A{index}", options.boxes, f"{options.seed}/{index}") for index in range(options.blocks)]
    with fresh_host() as host:
        client = Client([host])
        for call in calls:
            call.register(client, options.strategy)
        processor_s = host.processor_s()
        arrivals, seconds = drive(host, calls, options.rate)
        processor_ms = 1000 * (host.processor_s() - processor_s) / len(arrivals)
        print(f"Under load: {len(arrivals) / seconds:.1f} a second, {summary(arrivals)}")
        print(f"The service: {processor_ms:.1f} ms of processor an arrival, peak memory {host.peak_mib():.0f} MiB")
        loaded = reports(client, calls)
    if replayed := [report for report in loaded if report["category"]]:
        print(f"Score of {len(replayed)} blocks: {crane_s(replayed) / crane_s(replayed, 'category'):.3f} of category's")
    if options.compare:
        compare_unloaded(calls[: options.compare], loaded[: options.compare], options.strategy)
    # Waits count from when a truck was due, so a service that falls behind a set rate fails on latency.
    rate = options.rate or len(arrivals) / seconds
    is_met = rate >= TARGET_RATE and percentile_ms(arrivals, 99) < TARGET_P99_MS
    return verdict(f"{TARGET_RATE} or more arrivals a second, with p99 under {TARGET_P99_MS} ms", is_met)
