"""Writes a simple terminal system's move history, one file a week, and times `stackplan simulate` on it."""

import bisect
import csv
import itertools
import math
import os
import random
import resource
import subprocess
import tempfile
import time
from argparse import ArgumentParser, Namespace
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import timedelta
from pathlib import Path

from .driving import verdict
from .imports import import_boxes
from .stacks import ROWS, TIERS, Stacks
from .traffic import FIRST_DAY, PORTS, new_number

WEEK = 7 * 24
LONGEST_BLOCK = 24
FEWEST_BLOCKS = 4
# A box comes and goes, and most imports are moved aside once.
MOVES_A_BOX = 2.38
# The boxes that a ship discharges and loads, unless that leaves fewer ships a week than this.
BOXES_A_SHIP = 1_200
FEWEST_SHIPS = 2
BOXES_AN_HOUR = 45
SHORT_SHARE = 0.2
# 20 ft slots for each box of a week, which makes the yard about three quarters full at its peak.
SLOTS_A_BOX = 1.75
BLOCKS_A_SHIP = 4
WEIGHT_LIMITS_KG = [8_000, 12_000, 16_000, 20_000, 24_000]
HEADERS = ["Time Completed", "Move Kind", "Container", "Category", "Size", "Voyage", "POD", "Weight (kg)", "Bill", "To Position"]


@dataclass
class Box:
    number: str
    length: int
    voyage: str
    blocks: list[str]
    port: str = ""
    weight_kg: int = 0
    bill: str = ""

    def kind(self) -> tuple[str, str, int, int, str]:
        return self.voyage, self.port, self.length, -bisect.bisect_left(WEIGHT_LIMITS_KG, self.weight_kg), self.bill


def add_flags(flags: ArgumentParser) -> None:
    flags.add_argument("--weeks", type=int, default=8)
    flags.add_argument("--moves", type=int, default=17_000, help="in a week, roughly")
    flags.add_argument("--no-slots", action="store_true", help="give only each move's block, and its time to the hour")
    flags.add_argument("--write", type=Path, metavar="DIR", help="only write the files, into this folder")


def traffic(options: Namespace, blocks: list[str]) -> Iterator[tuple[float, str, Box]]:
    """Each ship discharges, and then loads port by port from heavy to light. The first load in the second week."""
    chance = random.Random(options.seed)
    boxes_a_week = options.moves / MOVES_A_BOX
    ships_a_week = max(FEWEST_SHIPS, round(boxes_a_week / BOXES_A_SHIP))
    halves = [blocks[: len(blocks) // 2], blocks[len(blocks) // 2 :]]
    for ship in range(ships_a_week * (options.weeks + 1)):
        voyage = f"{'ABCDEFGH'[ship % ships_a_week % 8]}EX{ship:03}W"
        at = (ship + chance.uniform(0.1, 0.4)) * WEEK / ships_a_week
        own = [[half[(ship * BLOCKS_A_SHIP + turn) % len(half)] for turn in range(BLOCKS_A_SHIP)] for half in halves]
        counts = [round(boxes_a_week / ships_a_week / 2 * chance.uniform(0.75, 1.25)) for _ in halves]
        done = at + counts[0] / BOXES_AN_HOUR
        bills = itertools.groupby(itertools.islice(import_boxes(chance, f"BL{ship}"), counts[0]), lambda one: one["bill"])
        for bill, listed in bills:
            length = 20 if chance.random() < SHORT_SHARE else 40
            leaves = done + 6 + chance.lognormvariate(3.7, 0.6)
            for one in listed:
                box = Box(one["number"], length, voyage, own[0], bill=bill)
                yield chance.uniform(at, done), "DSCH", box
                yield leaves + chance.expovariate(1 / 8), "DLVR", box
        exports = []
        for _ in range(counts[1] if at > WEEK else 0):
            length = 20 if chance.random() < SHORT_SHARE else 40
            exports.append(Box(new_number(), length, voyage, own[1], chance.choice(PORTS), 100 * chance.randint(60, 290)))
            yield at - chance.triangular(6, WEEK, 60), "RECV", exports[-1]
        for turn, box in enumerate(sorted(exports, key=Box.kind)):
            yield done + turn / BOXES_AN_HOUR, "LOAD", box


def history(options: Namespace) -> Iterator[tuple[float, list[str]]]:
    bays = options.moves / MOVES_A_BOX * SLOTS_A_BOX / (ROWS * TIERS)
    count = max(FEWEST_BLOCKS, math.ceil(bays / LONGEST_BLOCK))
    blocks = [f"{'ABCDEFGH'[index // 9 % 8]}{index % 9 + 1}" for index in range(count)]
    stacks = Stacks(blocks, 2 * math.ceil(bays / count / 2))
    boxes: dict[str, Box] = {}
    to_load: dict[object, list[str]] = defaultdict(list)

    def row(hours: float, move: str, box: Box) -> tuple[float, list[str]]:
        at = FIRST_DAY + timedelta(hours=int(hours) if options.no_slots else hours)
        block, bay, row, tier = stacks.slot(box.number) if box.number in stacks.where else ("", 0, 0, 0)
        position = block if options.no_slots or not block else f"{block}-{bay:02}-{row:02}-{tier}"
        category = "EXPRT" if box.port else "IMPRT"
        facts = [category, str(box.length), box.voyage, box.port, str(box.weight_kg or ""), box.bill]
        return hours, [f"{at:%Y-%m-%d %H:%M:%S}", move, box.number, *facts, position]

    for hours, move, box in sorted(traffic(options, blocks), key=lambda event: event[0]):
        if hours >= options.weeks * WEEK:
            return
        if move in ("DSCH", "RECV"):
            if not any(stacks.put(box.number, box.length, box.kind(), among) for among in (box.blocks, blocks)):
                raise OverflowError("the yard is full; try another seed")
            boxes[box.number] = box
            to_load[box.kind()].append(box.number)
        else:
            if move == "LOAD":
                box = boxes[min(to_load[box.kind()], key=lambda number: (stacks.above(number), stacks.where[number]))]
            to_load[box.kind()].remove(box.number)
            yield from (row(hours, "YARD", boxes[number]) for number in stacks.take(box.number))
        yield row(hours, move, box)


def write(options: Namespace, folder: Path) -> list[Path]:
    folder.mkdir(parents=True, exist_ok=True)
    paths = []
    for week, rows in itertools.groupby(history(options), lambda one: int(one[0] // WEEK)):
        paths.append(folder / f"week-{week + 1}.csv")
        cells = [row for _, row in rows]
        with paths[-1].open("w", newline="") as file:
            csv.writer(file, lineterminator="\n").writerows([HEADERS, *cells])
        print(f"{paths[-1].name} has {len(cells)} moves")
    return paths


def run(options: Namespace) -> bool:
    if options.write:
        return bool(write(options, options.write))
    with tempfile.TemporaryDirectory(prefix="stackplan-load-") as scratch:
        paths = write(options, Path(scratch))
        flags = ["--include", "imports", "--strategy", options.strategy]
        started = time.monotonic()
        played = subprocess.run([os.environ["STACKPLAN_BIN"], "simulate", *paths, *flags], stdout=subprocess.PIPE, text=True, check=True)
    took_s = time.monotonic() - started
    peak_mb = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss * 1024 / 10**6
    print(*played.stdout.splitlines()[:3], f"It took {took_s:.0f} s, and {peak_mb:.0f} MB", sep="\n")
    return verdict("the trial takes at most 5 minutes and 1 GB", took_s <= 300 and peak_mb <= 1000)
