"""The command line: a scenario and its sizes."""

import argparse
import os
import signal
import sys
import time

from . import chaos, chaos_cranes, cranes, dashboards, gate, large, limits, pilot, soak, trial, yard
from .client import Refused

SCENARIOS = {
    "gate": gate,
    "chaos": chaos,
    "chaos-cranes": chaos_cranes,
    "dashboards": dashboards,
    "soak": soak,
    "large": large,
    "yard": yard,
    "pilot": pilot,
    "trial": trial,
    "cranes": cranes,
    "limits": limits,
}


def main() -> int:
    parser = argparse.ArgumentParser(prog="scripts/bench-load", epilog="The exit status is 1 if a target is missed.")
    scenarios = parser.add_subparsers(dest="scenario", help="the default is gate")
    for name, module in SCENARIOS.items():
        flags = scenarios.add_parser(
            name,
            help=module.__doc__,
            description=module.__doc__,
            formatter_class=argparse.ArgumentDefaultsHelpFormatter,
        )
        flags.add_argument("--seed", type=int, default=1, help="of the traffic")
        flags.add_argument("--strategy", default="lookahead", help="of every block")
        module.add_flags(flags)
    options = parser.parse_args(sys.argv[1:] or ["gate"])
    # Unwinds, so that the servers are stopped.
    signal.signal(signal.SIGTERM, lambda *_: sys.exit(143))

    print(", ".join(f"{name} {value}" for name, value in vars(options).items()))
    print(f"{os.cpu_count()} cores, with a load average of {os.getloadavg()[0]:.1f} before the run")
    started = time.monotonic()
    try:
        is_met = SCENARIOS[options.scenario].run(options)
    except Refused as error:
        sys.exit(f"bench-load: {error}")
    print(f"The run took {time.monotonic() - started:.0f} s, and this client {time.process_time():.0f} s of processor.")
    return 0 if is_met else 1


sys.exit(main())
