"""The stacks of a simple terminal system, which keeps like boxes together and knows nothing of what comes next."""

from collections.abc import Hashable, Iterator, Sequence
from typing import NamedTuple

ROWS = 6
TIERS = 5
# Every so many pairs of bays, one is for 20 ft boxes.
SHORT_EVERY = 6


class Spot(NamedTuple):
    block: str
    bay: int
    row: int


class Stacks:
    def __init__(self, blocks: Sequence[str], bays: int) -> None:
        self.spots: dict[tuple[str, int], list[Spot]] = {}
        for block in blocks:
            short = [bay for bay in range(1, bays + 1) if (bay - 1) // 2 % SHORT_EVERY == 0]
            long = [bay for bay in range(1, bays, 2) if bay not in short]
            for length, own in ((20, short), (40, long)):
                self.spots[block, length] = [Spot(block, bay, row) for bay in own for row in range(1, ROWS + 1)]
        self.boxes: dict[Spot, list[str]] = {spot: [] for spots in self.spots.values() for spot in spots}
        self.where: dict[str, Spot] = {}
        self.kinds: dict[str, tuple[int, Hashable]] = {}
        self.cranes = dict.fromkeys(blocks, 1)

    def put(self, number: str, length: int, kind: Hashable, blocks: Sequence[str], but: Spot | None = None) -> bool:
        """On a box of its kind, or else on the lowest stack, near the crane. False if the blocks are full."""

        def badness(spot: Spot) -> tuple[bool, bool, int, int]:
            stack = self.boxes[spot]
            is_like = bool(stack) and self.kinds[stack[-1]] == (length, kind)
            return bool(but and spot.bay != but.bay), not is_like, len(stack), abs(spot.bay - self.cranes[spot.block])

        spots = (spot for block in blocks for spot in self.spots[block, length])
        best = min((spot for spot in spots if len(self.boxes[spot]) < TIERS and spot != but), key=badness, default=None)
        if best:
            self.boxes[best].append(number)
            self.where[number] = best
            self.kinds[number] = (length, kind)
            self.cranes[best.block] = best.bay
        return best is not None

    def slot(self, number: str) -> tuple[str, int, int, int]:
        return (*self.where[number], self.boxes[self.where[number]].index(number) + 1)

    def above(self, number: str) -> int:
        return len(self.boxes[self.where[number]]) - self.slot(number)[3]

    def take(self, number: str) -> Iterator[str]:
        """Gives each box that it has just moved aside."""
        spot = self.where[number]
        while (top := self.boxes[spot].pop()) != number:
            if not (self.put(top, *self.kinds[top], [spot.block], spot) or self.put(top, *self.kinds[top], list(self.cranes), spot)):
                raise OverflowError("the yard has no room to dig; give it more blocks")
            yield top
        del self.where[number]
        self.cranes[spot.block] = spot.bay
